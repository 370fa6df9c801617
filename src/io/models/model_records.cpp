#include "io/models/records.hpp"

namespace hypercircle::detail {
namespace {

network_record record_of(const network& net) {
  network_record record{
      {}, net.weight_rounding(), net.rows().may_be_negative, net.stated_conditions()};
  for (index i = 0; i < net.size(); ++i) {
    net.rows().neighbours(i, [&](index j, double weight) {
      if (j > i) record.edges.add_arc(j, weight);
    });
    record.edges.end_row();
  }
  return record;
}

network network_of(const network_record& record, const vertex_namer& name) {
  const adjacency& edges = record.edges;
  require_sound(edges.offsets.size() > 1 && edges.offsets[0] == 0 &&
                    std::is_sorted(edges.offsets.begin(), edges.offsets.end()) &&
                    edges.offsets.back() == edges.targets.size() &&
                    edges.weights.size() == edges.targets.size() && record.weight_rounding >= 0,
                "edges");
  const index size = edges.size();
  array<arc> arcs;
  for (index i = 0; i < size; ++i) {
    index last = i;
    edges.neighbours(i, [&](index j, double weight) {
      require_sound(std::exchange(last, j) < j && j < size, "edges");
      arcs.push_back({i, j, weight});
    });
  }
  const numbered_boundary& conditions = record.conditions;
  for (const vertex_values* listed :
       {&conditions.fixed, &conditions.leaks, &conditions.dirichlet_rows}) {
    for (const auto& entry : *listed) require_sound(entry.first < size, "conditions");
  }
  for (const auto& [i, j] : conditions.shorts) require_sound(i < size && j < size, "conditions");
  const compact_graph graph =
      assemble(rows_of(size, std::move(arcs)), symmetrize::refuse, name, nullptr,
               record.may_be_negative ? signs::any : signs::positive);
  return network(from_tidy_rows(data_of(graph), record.weight_rounding, record.may_be_negative),
                 conditions, name);
}

load_map load_map_of(model_record& record, const vertex_namer& name) {
  const network stated = network_of(record.large, name);
  numbered_boundary conditions = stated.conditions();
  require_sound(record.fixed_values.size() == conditions.fixed.size(), "conditions");
  for (std::size_t k = 0; k < conditions.fixed.size(); ++k)
    conditions.fixed[k].second = record.fixed_values[k];

  const indices& kept = record.kept;
  std::size_t whole = 0;
  std::vector<char> is_kept(stated.components().count, 0);
  for (std::size_t k = 0; k < kept.size(); ++k) {
    require_sound(kept[k] < stated.size() && (k == 0 || kept[k - 1] < kept[k]), "components");
    const index c = stated.components().of[kept[k]];
    if (std::exchange(is_kept[c], 1) == 0) whole += stated.component_size(c);
  }
  require_sound(whole == kept.size(), "components");
  return {stated, stated.translates_loads() ? stated.with(stated.graph(), conditions) : stated,
          std::move(record.kept)};
}

void check_zoning(const zoning& zones, index size) {
  require_sound(zones.weight.size() == size, "aggregates");
  for (const partition* parts : {&zones.aggregates, &zones.regions}) {
    require_sound(parts->of.size() == size && parts->count <= size, "aggregates");
    for (const index a : parts->of) require_sound(a < parts->count, "aggregates");
  }
  std::vector<char> has_share(zones.aggregates.count, 0);
  for (index i = 0; i < size; ++i) {
    require_sound(zones.weight[i] >= 0 && zones.weight[i] < infinity, "shares");
    if (zones.weight[i] > 0) has_share[zones.aggregates.of[i]] = 1;
  }
  require_sound(std::count(has_share.begin(), has_share.end(), 0) == 0, "shares");
}

response_record record_of(const measured_response& measured) {
  const node_tree& tree = measured.tree;
  response_record record{
      tree.node, tree.parent, {tree.scale.begin(), tree.scale.end()}, {}, measured};
  for (index c = 0; c < tree.size(); ++c) {
    for (index r = c; r < tree.size(); ++r) record.factor.push_back(measured.factor(r, c));
  }
  return record;
}

measured_response response_of(response_record record, index nodes) {
  require_sound(record.nodes.size() == nodes && record.parents.size() == nodes &&
                    record.scales.size() == nodes &&
                    record.factor.size() == std::size_t{nodes} * (std::size_t{nodes} + 1) / 2,
                "response");
  measured_response measured = std::move(record.numbers);
  node_tree& tree = measured.tree;
  tree.node = std::move(record.nodes);
  tree.parent = std::move(record.parents);
  tree.place = tree.root = tree.end = indices(nodes, none);
  tree.scale = Eigen::Map<dense_vector>(record.scales.data(), nodes);
  measured.factor = dense_matrix::Zero(nodes, nodes);
  const double* next = record.factor.data();
  for (index p = 0; p < nodes; ++p) {
    require_sound(tree.node[p] < nodes && tree.place[tree.node[p]] == none &&
                      (tree.is_root(p) || tree.parent[p] < p),
                  "response");
    tree.place[tree.node[p]] = p;
    tree.root[p] = tree.is_root(p) ? p : tree.root[tree.parent[p]];
    for (index above = p; above != none; above = tree.parent[above]) tree.end[above] = p + 1;
    for (index r = p; r < nodes; ++r) measured.factor(r, p) = *next++;
  }
  return measured;
}

std::shared_ptr<const sparse_basis> basis_of(basis_record record, values entries,
                                             const partition& aggregates) {
  require_sound(
      record.columns.size() == aggregates.count && record.bounds.reach.size() == aggregates.count,
      "basis");
  for (index a = 0; a < aggregates.count; ++a) {
    const indices& own = record.columns[a];
    require_sound(!own.empty() && own[0] == a &&
                      *std::max_element(own.begin(), own.end()) <= aggregates.count,
                  "basis");
  }
  sparse_basis basis{{aggregates, std::move(record.columns)}, std::move(record.bounds)};
  require_sound(entries.size() == basis.starts.back(), "basis");
  basis.entries = std::move(entries);
  return std::make_shared<const sparse_basis>(std::move(basis));
}

}  // namespace

model_record record_of(const model_parts& parts, const network& stated) {
  model_record record;
  record.large = record_of(stated);
  for (const auto& fixed : parts.large.plain().conditions().fixed)
    record.fixed_values.push_back(fixed.second);
  record.kept = parts.large.kept();
  record.zones = parts.zones;
  record.reduced =
      record_of(make_network(numbering(parts.reduced.graph), parts.reduced.weight(), signs::any));
  record.response = parts.response;
  record.response_risk = parts.response_risk;
  if (parts.measured) record.measured = record_of(*parts.measured);
  record.gap = parts.gap;
  record.terminal_count = parts.terminal_count;
  record.format = parts.format;
  record.offsets = parts.offsets;
  if (parts.basis) record.basis = {parts.basis->columns, parts.basis->bounds};
  return record;
}

model_parts parts_of(model_record record, values basis_entries, const vertex_namer& name) {
  model_parts parts{load_map_of(record, name), std::move(record.zones)};
  const network& net = parts.large.net();
  const partition& aggregates = parts.zones.aggregates;
  check_zoning(parts.zones, net.size());
  const network reduced = network_of(record.reduced, name_by_number);
  const vertex_values fixed = fixed_aggregates(net, aggregates);
  parts.reduced.graph = reduced.graph();
  parts.reduced.conditions.fixed.assign(fixed.begin(), fixed.end());
  const vertex_values& leaks = record.reduced.conditions.leaks;
  parts.reduced.conditions.leaks.assign(leaks.begin(), leaks.end());
  require_sound(reduced.size() == aggregates.count && record.terminal_count <= aggregates.count &&
                    (net.has_leaks() || !reduced.has_leaks()) &&
                    record.format <= reduced_format::any &&
                    (!record.offsets || record.offsets->size() == reduced.rows().edge_count()),
                "reduced graph");
  parts.response = record.response;
  parts.response_risk = record.response_risk;
  if (record.measured)
    parts.measured =
        response_of(std::move(*record.measured), aggregates.count + (net.has_leaks() ? 1 : 0));
  parts.gap = record.gap;
  parts.terminal_count = record.terminal_count;
  parts.format = record.format;
  parts.offsets = std::move(record.offsets);
  if (record.basis)
    parts.basis = basis_of(std::move(*record.basis), std::move(basis_entries), aggregates);
  return parts;
}

void complete_result(reduction& found, const model_parts& parts) {
  static_cast<grounded_graph&>(found) = parts.reduced;
  const std::size_t count = parts.zones.aggregates.count;
  const auto are_within = [count](const auto& edges) {
    return std::all_of(edges.begin(), edges.end(),
                       [count](const auto& e) { return e.source < count && e.target < count; });
  };
  require_sound(found.shares.size() == parts.large.stated().size() &&
                    found.stopped_by <= stop_reason::nothing_to_split &&
                    (found.capacities.empty() || found.capacities.size() == count) &&
                    found.basis.has_value() == (parts.basis != nullptr) &&
                    are_within(found.transfers) && are_within(found.equivalent_edges) &&
                    (!found.flows || (found.flows->interfaces.size() == num_edges(found.graph) &&
                                      are_within(found.flows->interfaces))),
                "results");
}

}  // namespace hypercircle::detail
