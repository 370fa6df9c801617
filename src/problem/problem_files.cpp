#include "problem/problem_files.hpp"

#include <cmath>
#include <filesystem>
#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/operators.hpp>
#include <hypercircle/io/reduction_file.hpp>

#include "io/circuits/netlist.hpp"
#include "io/rasters/raster_formats.hpp"

namespace hypercircle::detail {

namespace {

graph_file open_source(const problem_sources& sources) {
  graph_file file = open_graph(sources.graph, sources.reading);
  const bool takes_part = file.netlist && !is_passive_part(file) &&
                          sources.passive != passive_use::never &&
                          (sources.passive == passive_use::always || file.netlist->is_beyond_dc);
  return takes_part ? passive_part(file) : std::move(file);
}

}  // namespace

load_recipe::load_recipe(const std::string& text, const vertex_names& names)
    : where("the load " + text) {
  const std::string word = text.substr(0, text.find(':'));
  const std::string rest = text.substr(std::min(text.size(), word.size() + 1));
  if (word == "smooth" || word == "random") {
    const auto number = word == text ? 1 : parse_digits(rest);
    if (!number) throw input_error(where + ": the seed must be a whole number");
    kind = noise;
    steps = word == "smooth" ? smooth_load_steps : 0;
    seed = static_cast<std::uint64_t>(*number);
  } else if (word == "dipole") {
    std::size_t comma = rest.find(',');
    if (comma == std::string::npos) throw input_error(where + ": expected dipole:S,T");
    // A name may hold commas too.
    for (std::size_t k = comma; k != std::string::npos; k = rest.find(',', k + 1)) {
      if (names.find(rest.substr(0, k)) && names.find(rest.substr(k + 1))) comma = k;
    }
    kind = dipole;
    source = rest.substr(0, comma);
    target = rest.substr(comma + 1);
  } else if (word == "indicator") {
    kind = indicator;
    source = rest;
  }
}

void add_grounds(numbered_boundary& conditions, const vertex_values& resistances) {
  for (const auto& [i, resistance] : resistances) {
    if (resistance == 0) {
      conditions.fixed.emplace_back(i, 0);
    } else {
      conditions.leaks.emplace_back(i, 1 / resistance);
    }
  }
}

stated_problem::stated_problem(const problem_sources& sources)
    : saved(sources.is_model ? std::optional(read_model(sources.graph,
                                                        {{sources.threads, sources.method}, true}))
                             : std::nullopt),
      file(saved ? std::move(saved->source) : open_source(sources)),
      sources_(sources),
      conditions_(conditions_of(numbering(file.graph), file.weight())) {
  read_regions();
  if (!sources.across.empty()) fix_faces();
  if (!sources.fixed.empty()) read_fixed();
  for (const auto& leak : read_listed(sources.leaks, table_kind::sparse, {"leak", "conductance"}))
    conditions_.leaks.push_back(leak);
  add_grounds(conditions_,
              read_listed(sources.grounds, table_kind::labelled, {"resistance", "ground"}));
}

// These come first, since on a raster they may add vertices.
void stated_problem::read_regions() {
  named_regions groups;
  if (!sources_.merge.empty()) groups = read_groups(sources_.merge, files());
  add_region_cells(file, groups);
  if (!sources_.terminals.empty()) terminals = read_terminals(sources_.terminals, files());
  add_region_cells(file, terminals);
  const auto merge = [&](const named_regions& regions) {
    for (const indices& region : regions.members) conditions_.merge(region);
  };
  keep_vertices(file.names, groups);
  keep_vertices(file.names, terminals);
  merge(groups);
  if (sources_.merges_terminals) merge(terminals);

  const auto is_off_map = [](const indices& region) { return region.empty(); };
  const auto& all = terminals.members;
  const auto off = static_cast<std::size_t>(std::count_if(all.begin(), all.end(), is_off_map));
  if (off == 0) return;
  const auto first = std::find_if(all.begin(), all.end(), is_off_map) - all.begin();
  const std::string text = sources_.terminals + ": " +
                           counted(off, "terminal has", "terminals have") +
                           " no cell where the map conducts, such as " +
                           quote(terminals.names[static_cast<std::size_t>(first)]);
  if (sources_.merges_terminals) throw input_error(text);
  file.notes.push_back({note_code::dropped, text});
}

void stated_problem::fix_faces() {
  const cell_map* const cells = file.names.cells();
  if (cells == nullptr)
    throw input_error("only a raster or a grid has faces to fix", error_code::needs_raster);
  for (const auto& [v, value] : across(*cells, axis_named(sources_.across, cells->frame())).fixed)
    conditions_.fixed.emplace_back(static_cast<index>(v), value);
}

void stated_problem::read_fixed() {
  vertex_table table = files().read_values(sources_.fixed, table_kind::labelled);
  for (const auto& [i, value] : conditions_.fixed) {
    for (values& column : table.columns) column[i] = table.is_listed[i] ? column[i] : value;
  }
  if (saved) take_new_values(table);
  for (index i = 0; !saved && i < table.is_listed.size(); ++i) {
    if (table.is_listed[i]) conditions_.fixed.emplace_back(i, table.columns[0][i]);
  }
  if (table.columns.size() > 1) boundaries_ = std::move(table.columns);
}

void stated_problem::take_new_values(const vertex_table& table) {
  auto is_new = table.is_listed;
  for (auto& [i, value] : conditions_.fixed) {
    value = table.columns[0][i];
    is_new[i] = false;
  }
  const auto first = std::find(is_new.begin(), is_new.end(), true);
  if (first == is_new.end()) return;
  throw input_error(sources_.fixed +
                    ": the model takes new values only where a vertex was fixed, " + "and vertex " +
                    file.names[static_cast<std::size_t>(first - is_new.begin())] + " was not");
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

const std::vector<std::size_t>* stated_problem::own_zones(const std::string& name) const {
  std::error_code ignored;
  for (const auto& [kind, zones] : file.zones) {
    if ((name == kind || name == kind + "s") && !std::filesystem::is_regular_file(name, ignored))
      return &zones;
  }
  return nullptr;
}

partition stated_problem::read_aggregates(const std::string& path) {
  std::vector<std::size_t> labels;
  for (const double label :
       read_column(path, table_kind::zones, {"aggregate", "zone", "area", "part", "cluster"})) {
    if (!is_whole_number(label)) {
      throw input_error(path + ": vertex " + file.names[labels.size()] + " has the aggregate " +
                        to_text(label) + ", but they are whole numbers from 0");
    }
    labels.push_back(static_cast<std::size_t>(label));
  }
  return compress_labels(labels);
}

network stated_problem::make_network() {
  network net(file.graph, conditions_, [known = file.names](index i) { return known[i]; });
  note_floating(net, file.notes);
  return net.translates_loads() ? net.with(net.graph(), net.conditions_with_drops()) : net;
}

network stated_problem::as_stated(const network& net) const {
  numbered_boundary conditions = net.conditions_with_drops();
  conditions.is_negated = conditions_.is_negated;
  conditions.dirichlet_rows = conditions_.dirichlet_rows;
  std::vector<char> has_row(net.size(), 0);
  for (const auto& row : conditions.dirichlet_rows) has_row[row.first] = 1;
  vertex_values& fixed = conditions.fixed;
  fixed.erase(std::remove_if(fixed.begin(), fixed.end(),
                             [&](const auto& entry) { return has_row[entry.first] != 0; }),
              fixed.end());
  return net.with(net.graph(), conditions);
}

void stated_problem::read_loads(network& net) {
  for (const std::string& source : sources_.loads) add_load(net, source);
  if (!sources_.dispatch.empty()) read_dispatch();
  if (loads.empty() && has_own_load()) loads.emplace_back(file.load.begin(), file.load.end());
  if (loads.empty() && sources_.is_driven(net.has_fixed())) loads.emplace_back(net.size(), 0.0);
  is_from_file_.resize(loads.size(), 0);
  if (!has_own_load() && !file.load.empty()) file.notes.push_back(replaced_load_note(file));
  if (loads.empty() && sources_.needs_load)
    throw input_error("there is no load, and no fixed vertex", error_code::no_load);
  pair_loads_with_boundaries();
  // A file's right-hand side belongs to the matrix. A generated load belongs to the graph.
  for (std::size_t k = 0; k < loads.size(); ++k) {
    if (is_from_file_[k] == 0) continue;
    if (!conditions_.dirichlet_rows.empty() && boundaries_.empty()) {
      boundaries_.assign(loads.size(), values(net.size(), 0.0));
      for (values& column : boundaries_) net.impose(column);
    }
    for (const auto& [i, value] : conditions_.take_fixed_values(loads[k]))
      boundaries_[k][i] = value;
  }
  if (!boundaries_.empty() && !loads.empty()) net = network_for(net, 0);
  if (std::all_of(boundaries_.begin(), boundaries_.end(),
                  [&](const values& column) { return column == boundaries_[0]; }))
    boundaries_.clear();
  for (std::size_t k = 0; k < loads.size(); ++k)
    check_given_load(net, loads[k], sources_.balance, load_prefix(k + 1, loads.size()), file.notes);
}

void stated_problem::read_dispatch() {
  if (!loads.empty()) throw input_error("a dispatch goes with no other load");
  if (file.units.base_power == 0)
    throw input_error("a dispatch needs a MATPOWER case", error_code::needs_case);
  for (const values& hour : files().read_values(sources_.dispatch, table_kind::complete).columns) {
    const std::vector<double> load = dispatch_load(file, {hour.begin(), hour.end()});
    loads.emplace_back(load.begin(), load.end());
  }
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
  numbered_boundary conditions = net.conditions_with_drops();
  for (auto& [i, value] : conditions.fixed) value = boundaries_[load][i];
  return net.with(net.graph(), conditions);
}

index stated_problem::vertex_named(const std::string& name, const std::string& where) const {
  const auto vertex = file.names.find(name);
  if (!vertex)
    throw input_error(
        where + ": the graph has no vertex " + quote(name) +
            (file.names.cells() != nullptr
                 ? "; its vertices are the cells that conduct, numbered from 1 along the rows"
                 : ""),
        error_code::unknown_vertex);
  return static_cast<index>(*vertex);
}

void stated_problem::add_load(const network& net, const std::string& source) {
  const load_recipe recipe(source, file.names);
  if (recipe.kind == load_recipe::noise) {
    loads.push_back(smoothed_noise(net, recipe.steps, recipe.seed));
  } else if (recipe.kind == load_recipe::dipole) {
    values& load = loads.emplace_back(net.size(), 0.0);
    load[vertex_named(recipe.source, recipe.where)] += 1;
    load[vertex_named(recipe.target, recipe.where)] -= 1;
  } else if (recipe.kind == load_recipe::indicator) {
    values potential(net.size(), 0.0);
    potential[vertex_named(recipe.source, recipe.where)] = 1;
    loads.push_back(laplacian_of(net, potential));
  } else {
    for (values& column : files().read_values(source, table_kind::sparse).columns)
      loads.push_back(std::move(column));
    is_from_file_.resize(loads.size(), 1);
  }
  is_from_file_.resize(loads.size(), 0);
}

}  // namespace hypercircle::detail
