#include "io/formats/problem_files.hpp"

#include <cmath>
#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/operators.hpp>
#include <map>

namespace hypercircle::detail {

stated_problem::stated_problem(const problem_sources& sources)
    : file(open_graph(sources.graph, sources.reading)),
      sources_(sources),
      conditions_(numbered_conditions(numbering(file.graph), file.conditions)) {
  if (!sources.fixed.empty()) {
    vertex_table table = files().read_values(sources.fixed, table_kind::labelled);
    for (index i = 0; i < table.is_listed.size(); ++i) {
      if (table.is_listed[i]) conditions_.fixed.emplace_back(i, table.columns[0][i]);
    }
    for (const auto& [i, value] : file.conditions.fixed) {
      for (values& column : table.columns) column[i] = table.is_listed[i] ? column[i] : value;
    }
    if (table.columns.size() > 1) boundaries_ = std::move(table.columns);
  }
  for (const auto& leak : read_listed(sources.leaks, table_kind::sparse, {"leak", "conductance"}))
    conditions_.leaks.push_back(leak);
  std::map<double, index> first;
  for (const auto& [i, group] : read_listed(sources.merge, table_kind::groups, {"group"})) {
    if (const auto [entry, is_new] = first.emplace(group, i); !is_new)
      conditions_.shorts.emplace_back(entry->second, i);
  }
}

vertex_values stated_problem::read_listed(const std::string& path, table_kind kind,
                                          const table_row& usual) {
  vertex_values listed;
  if (path.empty()) return listed;
  const vertex_table table = files().read_values(path, kind, usual);
  if (table.columns.size() != 1)
    throw input_error(path + ": each row must be a vertex and one " + usual[0]);
  for (index i = 0; i < table.is_listed.size(); ++i) {
    if (table.is_listed[i]) listed.emplace_back(i, table.columns[0][i]);
  }
  return listed;
}

values stated_problem::read_column(const std::string& path, table_kind kind,
                                   const table_row& usual) {
  values column(file.names.size(), 0.0);
  for (const auto& [i, value] : read_listed(path, kind, usual)) column[i] = value;
  return column;
}

partition stated_problem::read_aggregates(const std::string& path) {
  std::vector<std::size_t> labels;
  for (const double label :
       read_column(path, table_kind::complete, {"aggregate", "zone", "area", "part", "cluster"})) {
    if (!(label >= 0 && label < 1e15 && label == std::floor(label))) {
      throw input_error(path + ": vertex " + file.names[labels.size()] + " has the aggregate " +
                        to_text(label) + ", but they are whole numbers from 0");
    }
    labels.push_back(static_cast<std::size_t>(label));
  }
  return compress_labels(labels);
}

network stated_problem::make_network() {
  network net(file.graph, conditions_, [known = file.names](index i) { return known[i]; });
  const partition& components = net.components();
  std::size_t floating = 0;
  for (index c = 0; c < components.count; ++c) floating += net.floats(c) ? 1U : 0U;
  if (floating > 0 && floating < components.count) {
    const auto first = std::find_if(components.of.begin(), components.of.end(),
                                    [&](index c) { return net.floats(c); });
    file.notes.push_back(counted(floating, "component is", "components are") +
                         " floating, with no fixed vertex and no leak, such as that of vertex " +
                         net.name(static_cast<index>(first - components.of.begin())) +
                         "; potentials there have mean zero");
  }
  return net.translates_loads() ? net.with(net.graph(), net.conditions()) : net;
}

void stated_problem::read_loads(network& net) {
  for (const std::string& source : sources_.loads) add_load(net, source);
  if (loads.empty() && net.has_fixed()) add_load(net, "");
  pair_loads_with_boundaries();
  // A file's right-hand side belongs to the matrix. A generated load belongs to the graph.
  for (std::size_t k = 0; k < loads.size(); ++k) {
    if (is_from_file_[k] == 0) continue;
    if (!conditions_.dirichlet_rows.empty() && boundaries_.empty()) {
      boundaries_.assign(loads.size(), values(net.size(), 0.0));
      for (values& column : boundaries_) net.impose(column);
    }
    for (const auto& [i, scale] : conditions_.dirichlet_rows)
      boundaries_[k][i] = std::exchange(loads[k][i], 0) / scale;
    for (double& value : loads[k]) value = conditions_.is_negated ? -value : value;
  }
  if (!boundaries_.empty() && !loads.empty()) net = network_for(net, 0);
  if (std::all_of(boundaries_.begin(), boundaries_.end(),
                  [&](const values& column) { return column == boundaries_[0]; }))
    boundaries_.clear();
  check_loads(net);
}

void stated_problem::pair_loads_with_boundaries() {
  if (!has_several_boundaries()) return;
  if (loads.size() == 1) {
    loads.assign(boundaries_.size(), values(loads[0]));
    is_from_file_.assign(loads.size(), char{is_from_file_[0]});
  }
  if (loads.size() == boundaries_.size()) return;
  throw input_error(sources_.fixed + ": the file has " + counted(boundaries_.size(), "column") +
                    " of values, for " + counted(loads.size(), "load"));
}

network stated_problem::network_for(const network& net, std::size_t load) const {
  numbered_boundary conditions = net.conditions();
  for (auto& [i, value] : conditions.fixed) value = boundaries_[load][i];
  return net.with(net.graph(), conditions);
}

array<arc> stated_problem::lines(const network& net) const {
  array<arc> all;
  for (const weighted_edge& e : file.lines)
    all.push_back({static_cast<index>(e.source), static_cast<index>(e.target), e.weight});
  if (!all.empty()) return all;
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    all.push_back({i, j, weight});
  });
  for (const auto& [a, b] : file.conditions.merged)
    all.push_back({static_cast<index>(a), static_cast<index>(b), HUGE_VAL});
  return all;
}

index stated_problem::vertex_named(const std::string& name, const std::string& where) const {
  const auto vertex = file.names.find(name);
  if (!vertex) throw input_error(where + ": the graph has no vertex " + quote(name));
  return static_cast<index>(*vertex);
}

void stated_problem::add_load(const network& net, const std::string& source) {
  const std::string where = "--rhs " + source;
  const std::string kind = source.substr(0, source.find(':'));
  const std::string rest = source.substr(std::min(source.size(), kind.size() + 1));
  if (source.empty()) {
    loads.emplace_back(net.size(), 0.0);
  } else if (kind == "smooth" || kind == "random") {
    const auto seed = kind == source ? 1 : parse_digits(rest);
    if (!seed) throw input_error(where + ": the seed must be a whole number");
    loads.push_back(smoothed_noise(net, kind == "smooth" ? smooth_load_sweeps : 0,
                                   static_cast<std::uint64_t>(*seed)));
  } else if (kind == "dipole") {
    std::size_t comma = rest.find(',');
    if (comma == std::string::npos) throw input_error(where + ": expected dipole:S,T");
    // A name may hold commas too.
    for (std::size_t k = comma; k != std::string::npos; k = rest.find(',', k + 1)) {
      if (file.names.find(rest.substr(0, k)) && file.names.find(rest.substr(k + 1))) comma = k;
    }
    values& load = loads.emplace_back(net.size(), 0.0);
    load[vertex_named(rest.substr(0, comma), where)] += 1;
    load[vertex_named(rest.substr(comma + 1), where)] -= 1;
  } else if (kind == "indicator") {
    values potential(net.size(), 0.0);
    potential[vertex_named(rest, where)] = 1;
    loads.push_back(laplacian_of(net, potential));
  } else {
    for (values& column : files().read_values(source, table_kind::sparse).columns)
      loads.push_back(std::move(column));
    is_from_file_.resize(loads.size(), 1);
  }
  is_from_file_.resize(loads.size(), 0);
}

void stated_problem::check_loads(const network& net) {
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const std::string which = loads.size() > 1 ? "load " + std::to_string(k + 1) + ": " : "";
    try {
      const double share = net.check_load(loads[k], sources_.balance);
      if (share > 1e-15) {
        file.notes.push_back(
            which + "removed the load's mean on floating components, where its sum was up to " +
            to_text(share, 2) + " of its 1-norm" + (sources_.balance ? "" : ", which is rounding"));
      }
    } catch (const unbalanced_load& e) {
      throw input_error(which + e.what() + " (--balance removes each component's mean)");
    }
  }
}

}  // namespace hypercircle::detail
