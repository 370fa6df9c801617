#include <hypercircle/detail/reduce/record.hpp>

#include "reduce/model/reduced_model.hpp"

namespace hypercircle::detail {
namespace {

// The members that a record keeps, in its order.
const auto stored_space = [](auto& x) { return std::tie(x.aggregates, x.regions, x.weight); };
const auto stored_numbers = [](auto& x) {
  return std::tie(x.radius, x.inverse_norm, x.oscillation_factor, x.norm_factor, x.is_indefinite);
};
const auto stored_bounds = [](auto& x) {
  return std::tie(x.error, x.mean_error, x.of_oscillation, x.norm_factor, x.has_definite_matrix,
                  x.path_sums);
};
const auto stored_results = [](auto& x) {
  return std::tie(x.response, x.loads, x.converged, x.stopped_by, x.shares, x.transfers,
                  x.format_rounding, x.transfer_error_upper, x.flows, x.equivalent_edges,
                  x.variations, x.basis, x.capacities, x.response_risk);
};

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
  arc_list arcs;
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

void check_space(const coarse_space& space, index size) {
  require_sound(space.weight.size() == size, "aggregates");
  for (const partition* parts : {&space.aggregates, &space.regions}) {
    require_sound(parts->of.size() == size && parts->count <= size, "aggregates");
    for (const index a : parts->of) require_sound(a < parts->count, "aggregates");
  }
  std::vector<char> has_share(space.aggregates.count, 0);
  for (index i = 0; i < size; ++i) {
    require_sound(space.weight[i] >= 0 && space.weight[i] < infinity, "shares");
    if (space.weight[i] > 0) has_share[space.aggregates.of[i]] = 1;
  }
  require_sound(std::count(has_share.begin(), has_share.end(), 0) == 0, "shares");
}

response_record record_of(const measured_response& measured) {
  const node_tree& tree = measured.tree;
  response_record record{
      tree.node, tree.parent, {tree.scale.begin(), tree.scale.end()}, {}, stored_numbers(measured)};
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
  measured_response measured;
  stored_numbers(measured) = record.numbers;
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

std::shared_ptr<const prolongation> basis_of(basis_record record, values entries,
                                             const partition& aggregates) {
  basis_bounds bounds;
  stored_bounds(bounds) = std::move(record.bounds);
  require_sound(
      record.columns.size() == aggregates.count && bounds.path_sums.size() == aggregates.count,
      "basis");
  for (index a = 0; a < aggregates.count; ++a) {
    const indices& nodes = record.columns[a];
    require_sound(!nodes.empty() && nodes[0] == a &&
                      *std::max_element(nodes.begin(), nodes.end()) <= aggregates.count,
                  "basis");
  }
  prolongation basis{{aggregates, std::move(record.columns)}, std::move(bounds)};
  require_sound(entries.size() == basis.starts.back(), "basis");
  basis.entries = std::move(entries);
  return std::make_shared<const prolongation>(std::move(basis));
}

model_parts parts_of(model_record& record, values basis_entries, const vertex_namer& name) {
  load_map large = load_map_of(record, name);
  const bool has_leaks = large.net().has_leaks();
  coarse_space space;
  stored_space(space) = std::move(record.space);
  check_space(space, large.net().size());
  const index count = space.aggregates.count;
  const network reduced = network_of(record.reduced, name_by_number);
  require_sound(reduced.size() == count && record.terminal_count <= count &&
                    (has_leaks || !reduced.has_leaks()) && record.format <= reduced_format::any &&
                    (!record.offsets || record.offsets->size() == reduced.rows().edge_count()) &&
                    (record.later.offset_loads.empty() ||
                     (record.offsets && record.later.offset_loads.size() == count)),
                "reduced graph");
  const model_kind kind = record.terminal_count > 0 ? model_kind::terminals
                          : record.offsets          ? model_kind::flows
                                                    : model_kind::response;
  model_parts parts(kind, std::move(large), std::move(space), reduced,
                    {record.response, record.response_risk, {}, record.gap});
  if (record.measured)
    parts.response.measured = response_of(std::move(*record.measured), count + (has_leaks ? 1 : 0));
  parts.terminal_count = record.terminal_count;
  parts.format = record.format;
  parts.offsets = record.offsets.value_or(values{});
  parts.offset_loads = record.later.offset_loads;
  parts.monitored = checked_edges(parts.large.stated(), std::move(record.later.monitored));
  if (record.basis)
    parts.basis =
        basis_of(std::move(*record.basis), std::move(basis_entries), parts.space.aggregates);
  return parts;
}

void check_result(const reduction& result, const model_parts& parts) {
  const std::size_t count = parts.space.aggregates.count;
  const auto are_within = [count](const auto& edges) {
    return std::all_of(edges.begin(), edges.end(),
                       [count](const auto& e) { return e.source < count && e.target < count; });
  };
  require_sound(
      result.shares.size() == parts.large.stated().size() &&
          result.stopped_by <= stop_reason::nothing_to_split &&
          result.monitored_by <= monitor_rule::listed &&
          (result.capacities.empty() || result.capacities.size() == count) &&
          result.basis.has_value() == (parts.basis != nullptr) && are_within(result.transfers) &&
          are_within(result.equivalent_edges) && are_within(result.couplings) &&
          result.inner_vertices < std::max<index>(parts.terminal_count, 1) &&
          (!result.time || result.time->local.empty() ||
           result.time->local.size() == result.shares.size()) &&
          (!result.flows || (result.flows->interfaces.size() == num_edges(parts.reduced.graph) &&
                             are_within(result.flows->interfaces))),
      "results");
  if (const std::optional<transport_report>& transport = result.transport)
    require_sound(transport->time_of_flight.size() == result.shares.size() &&
                      transport->true_curve.size() == transport->times.size() &&
                      transport->reduced_curve.size() == transport->times.size(),
                  "results");
}

reduction result_of(model_record& record, const model_parts& parts) {
  reduction result;
  stored_results(result) = std::move(record.result);
  result.transport = std::move(record.later.transport);
  result.monitored_by = record.later.monitored_by;
  result.couplings = std::move(record.later.couplings);
  result.time = std::move(record.later.time);
  result.inner_vertices = record.later.inner_vertices;
  if (std::optional<flow_report>& flows = result.flows) {
    flows->relative_mean_error_upper = record.later.relative_mean_error_upper;
    flows->offset_loads.assign(parts.offset_loads.begin(), parts.offset_loads.end());
    flows->offset_loads.resize(parts.space.aggregates.count, 0.0);
  }
  check_result(result, parts);
  return result;
}

}  // namespace

void require_sound(bool holds, const char* part) {
  if (!holds)
    throw input_error(std::string("the model is damaged in its ") + part,
                      error_code::malformed_file);
}

model_record record_of(const reduced_network& model, const network* stated) {
  const model_parts& parts = model.answers->parts();
  parts.large.stated().require_no_drops("a saved model");
  model_record record;
  record.large = record_of(stated != nullptr ? *stated : parts.large.stated());
  for (const auto& fixed : parts.large.plain().conditions().fixed)
    record.fixed_values.push_back(fixed.second);
  record.kept = parts.large.kept();
  record.space = stored_space(parts.space);
  record.reduced = record_of(model.answers->reduced());
  record.response = parts.response.bounds;
  record.response_risk = parts.response.risk;
  if (parts.response.measured) record.measured = record_of(*parts.response.measured);
  record.gap = parts.response.gap;
  record.terminal_count = parts.terminal_count;
  record.format = parts.format;
  if (parts.kind == model_kind::flows) record.offsets = parts.offsets;
  if (parts.basis) record.basis = {parts.basis->columns, stored_bounds(parts.basis->bounds)};
  record.result = stored_results(model.result);
  const std::optional<flow_report>& flows = model.result.flows;
  record.later = {parts.offset_loads,        flows ? flows->relative_mean_error_upper : infinity,
                  model.result.transport,    parts.monitored,
                  model.result.monitored_by, model.result.couplings,
                  model.result.time,         static_cast<index>(model.result.inner_vertices)};
  return record;
}

const values& basis_entries(const reduced_model_data& model) {
  static const values no_entries;
  return model.parts().basis ? model.parts().basis->entries : no_entries;
}

restored_model model_of(model_record record, values basis_entries, const vertex_namer& name,
                        const solver_settings& settings, bool takes_plain_loads) {
  model_parts parts = parts_of(record, std::move(basis_entries), name);
  reduction result = result_of(record, parts);
  network stated = parts.large.stated();
  if (const load_map& large = parts.large; takes_plain_loads && stated.translates_loads())
    parts.large = {large.plain(), large.plain(), large.kept()};
  auto solver = std::make_shared<const large_solver>(parts.large.net(), settings);
  return {std::move(stated), network_of_model(std::make_shared<const reduced_model_data>(
                                                  std::move(parts), std::move(solver)),
                                              std::move(result), false)};
}

}  // namespace hypercircle::detail
