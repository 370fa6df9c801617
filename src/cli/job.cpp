#include "cli/job.hpp"

#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/operators.hpp>
#include <iostream>
#include <map>

#include "cli/outputs.hpp"
#include "io/text/tokens.hpp"
#include "io/formats/vertex_tables.hpp"
#include "linear/direct_solver.hpp"

namespace hypercircle::cli {
namespace {

bool is_generator(const std::string& graph) {
  std::error_code ignored;
  return detail::names_generator(graph) && !std::filesystem::exists(graph, ignored);
}

}  // namespace

job::job(const arguments& given) : args(given) {
  check_paths(args);
  read_network();
  for (const std::string& source : args.rhs) add_load(source);
  if (loads.empty() && net().has_fixed() && args.command != "info")
    loads.emplace_back(net().size(), 0.0);
  pair_loads_with_boundaries();
  check_loads();
  if (!args.svg.empty()) read_coordinates();
  if (loads.size() > 1 &&
      detail::extension_of(args.indicators_on == indicator_place::edge ? args.indicators
                                                                       : args.flux) == ".mtx") {
    throw input_error("a Matrix Market file holds edge values for only one load; write .csv");
  }
}

double job::lap() {
  const clock::time_point now = clock::now();
  return std::chrono::duration<double>(now - std::exchange(lap_start_, now)).count();
}

void job::start_computing() {
  result.read_seconds += lap();
}

void job::stop_computing() {
  result.compute_seconds += lap();
  if (std::exchange(has_shown_, false)) std::cerr << "\r\033[K";
}

void job::show_progress(const std::string& text) {
  if (clock::now() - last_shown_ < std::chrono::milliseconds(has_shown_ ? 200 : 1000) ||
      isatty(STDERR_FILENO) == 0)
    return;
  std::cerr << '\r' << text << "\033[K" << std::flush;
  last_shown_ = clock::now();
  has_shown_ = true;
}

const detail::engine& job::engine(bool prepare) {
  if (!engine_) engine_.emplace(std::move(*net_), args.threads, prepare);
  return *engine_;
}

void job::read_network() {
  graph_file file;
  if (is_generator(args.graph)) {
    file.graph = generate_graph(args.graph);
    file.names = vertex_names(num_vertices(file.graph));
    if (args.reading.weights != weight_meaning::conductance) {
      values weights = detail::edge_weights(detail::data_of(file.graph));
      for (double& w : weights) w = args.reading.weights == weight_meaning::unit ? 1 : 1 / w;
      file.graph = detail::reweighted(file.graph, weights);
    }
    if (args.reading.negative_weights)
      file.graph = detail::from_tidy_rows(detail::data_of(file.graph), 0, true);
  } else {
    file = read_graph(args.graph, args.reading);
  }
  names = file.names;
  result.notes = std::move(file.notes);
  lines_ = std::move(file.lines);
  const detail::numbered_boundary conditions = read_conditions(file);
  start_computing();
  net_.emplace(file.graph, conditions, [known = names](index i) { return known[i]; });
  stop_computing();

  const detail::partition& components = net().components();
  result.vertices = names.size();
  result.edges = num_edges(file.graph);
  result.components = components.count;
  for (index c = 0; c < components.count; ++c)
    result.floating_components += net().floats(c) ? 1U : 0U;
  if (result.floating_components > 0 && result.floating_components < result.components) {
    const auto first = std::find_if(components.of.begin(), components.of.end(),
                                    [&](index c) { return net().floats(c); });
    result.notes.push_back(
        detail::counted(result.floating_components, "component is", "components are") +
        " floating, with no fixed vertex and no leak, such as that of vertex " +
        names[static_cast<std::size_t>(first - components.of.begin())] +
        "; potentials there have mean zero");
  }
}

detail::numbered_boundary job::read_conditions(const graph_file& file) {
  detail::numbered_boundary conditions =
      numbered_conditions(detail::numbering(file.graph), file.conditions);
  listed_shorts_ = conditions.shorts.size();
  const auto read = [&](const std::string& path, detail::table_kind kind, const char* row) {
    detail::vertex_table table = read_vertex_table(path, names, kind, result.notes);
    if (row != nullptr && table.columns.size() != 1)
      throw input_error(path + ": each row must be a vertex and " + row);
    return table;
  };
  const auto append = [](const detail::vertex_table& table, detail::vertex_values& list) {
    for (index i = 0; i < table.is_listed.size(); ++i) {
      if (table.is_listed[i]) list.emplace_back(i, table.columns[0][i]);
    }
  };
  if (!args.fixed.empty()) {
    detail::vertex_table table = read(args.fixed, detail::table_kind::labelled, nullptr);
    append(table, conditions.fixed);
    if (table.columns.size() > 1) boundaries_ = std::move(table.columns);
  }
  if (!args.leaks.empty())
    append(read(args.leaks, detail::table_kind::sparse, "one conductance"), conditions.leaks);
  if (!args.merge.empty()) {
    detail::vertex_values members;
    append(read(args.merge, detail::table_kind::labelled, "its group"), members);
    std::map<double, index> first;
    for (const auto& [i, group] : members) {
      if (const auto [entry, is_new] = first.emplace(group, i); !is_new)
        conditions.shorts.emplace_back(entry->second, i);
    }
  }
  return conditions;
}

void job::pair_loads_with_boundaries() {
  if (!has_several_boundaries() || loads.empty()) return;
  if (loads.size() == 1) loads.assign(boundaries_.size(), values(loads[0]));
  if (loads.size() == boundaries_.size()) return;
  throw input_error(args.fixed + ": the file has " + detail::counted(boundaries_.size(), "column") +
                    " of values, for " + detail::counted(loads.size(), "load"));
}

void job::require_one_boundary() const {
  if (has_several_boundaries())
    throw input_error(args.fixed + ": aggregates take one column of fixed values, but there are " +
                      std::to_string(boundaries_.size()));
}

const detail::engine& job::engine_for(std::size_t load) {
  if (load == 0 || !has_several_boundaries()) return engine();
  detail::numbered_boundary conditions = net().conditions();
  for (auto& [i, value] : conditions.fixed) value = boundaries_[load][i];
  return other_engine_.emplace(engine(), net().with(net().graph(), conditions));
}

detail::array<detail::arc> job::flux_lines() const {
  detail::array<detail::arc> lines;
  for (const weighted_edge& e : lines_)
    lines.push_back({static_cast<index>(e.source), static_cast<index>(e.target), e.weight});
  if (!lines.empty()) return lines;
  net().rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    lines.push_back({i, j, weight});
  });
  for (std::size_t k = 0; k < listed_shorts_; ++k)
    lines.push_back({net().shorts()[k].first, net().shorts()[k].second, HUGE_VAL});
  return lines;
}

index job::vertex_named(const std::string& name, const std::string& where) const {
  const auto vertex = names.find(name);
  if (!vertex) throw input_error(where + ": the graph has no vertex " + detail::quote(name));
  return static_cast<index>(*vertex);
}

void job::add_load(const std::string& source) {
  const std::string where = "--rhs " + source;
  const std::string kind = source.substr(0, source.find(':'));
  const std::string rest = source.substr(std::min(source.size(), kind.size() + 1));
  if (kind == "smooth" || kind == "random") {
    const auto seed = kind == source ? 1 : detail::parse_digits(rest);
    if (!seed) throw input_error(where + ": the seed must be a whole number");
    loads.push_back(detail::smoothed_noise(net(), kind == "smooth" ? detail::smooth_load_sweeps : 0,
                                           static_cast<std::uint64_t>(*seed)));
  } else if (kind == "dipole") {
    std::size_t comma = rest.find(',');
    if (comma == std::string::npos) throw input_error(where + ": expected dipole:S,T");
    // A name may hold commas too.
    for (std::size_t k = comma; k != std::string::npos; k = rest.find(',', k + 1)) {
      if (names.find(rest.substr(0, k)) && names.find(rest.substr(k + 1))) comma = k;
    }
    values& load = loads.emplace_back(net().size(), 0.0);
    load[vertex_named(rest.substr(0, comma), where)] += 1;
    load[vertex_named(rest.substr(comma + 1), where)] -= 1;
  } else if (kind == "indicator") {
    values potential(net().size(), 0.0);
    potential[vertex_named(rest, where)] = 1;
    loads.push_back(laplacian_of(net(), potential));
  } else {
    for (values& column :
         read_vertex_table(source, names, detail::table_kind::sparse, result.notes).columns)
      loads.push_back(std::move(column));
  }
}

void job::check_loads() {
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const std::string which = loads.size() > 1 ? "load " + std::to_string(k + 1) + ": " : "";
    try {
      const double share = net().check_load(loads[k], args.balance);
      if (share > 1e-15) {
        result.notes.push_back(
            which + "removed the load's mean on floating components, where its sum was up to " +
            detail::to_text(share, 2) + " of its 1-norm" +
            (args.balance ? "" : ", which is rounding"));
      }
    } catch (const unbalanced_load& e) {
      throw input_error(which + e.what() + " (--balance removes each component's mean)");
    }
  }
}

void job::read_coordinates() {
  if (!args.coords.empty()) {
    const detail::vertex_table table =
        read_vertex_table(args.coords, names, detail::table_kind::coordinates, result.notes);
    if (table.columns.size() < 2)
      throw input_error(args.coords + ": each vertex needs an x and a y");
    for (index i = 0; i < net().size(); ++i)
      coordinates.push_back({table.columns[0][i], table.columns[1][i]});
  } else if (is_generator(args.graph) && detail::grid_sides(args.graph).size() == 2) {
    const index width = detail::grid_sides(args.graph)[0];
    for (index y = 0; y < net().size() / width; ++y) {
      for (index x = 0; x < width; ++x)
        coordinates.push_back({static_cast<double>(x), static_cast<double>(y)});
    }
  }
}

std::vector<values> job::read_potentials(const std::string& path) {
  std::vector<values> columns =
      read_vertex_table(path, names, detail::table_kind::complete, result.notes).columns;
  if (columns.size() != loads.size()) {
    throw input_error(path + ": the file has " + detail::counted(columns.size(), "column") +
                      " of values, for " + detail::counted(loads.size(), "load"));
  }
  return columns;
}

detail::partition job::read_aggregates(bool ignore_fixed) {
  const detail::vertex_table table =
      read_vertex_table(args.aggregates, names, detail::table_kind::complete, result.notes);
  if (table.columns.size() != 1)
    throw input_error(args.aggregates + ": each vertex needs one aggregate number");
  std::vector<std::size_t> labels;
  for (const double label : table.columns[0]) {
    if (!(label >= 0 && label < 1e15 && label == std::floor(label))) {
      throw input_error(args.aggregates + ": vertex " + names[labels.size()] +
                        " has the aggregate " + detail::to_text(label) +
                        ", but they are whole numbers from 0");
    }
    labels.push_back(static_cast<std::size_t>(label));
  }
  detail::partition parts = detail::compress_labels(labels);
  if (args.split_disconnected) {
    detail::partition pieces = parts_within(net().skeleton(), parts);
    if (pieces.count == parts.count) return parts;
    result.notes.push_back("split " + std::to_string(parts.count) + " aggregates into " +
                           std::to_string(pieces.count) + " connected ones, numbered anew");
    return pieces;
  }
  try {
    require_connected(net(), parts, ignore_fixed);
  } catch (const disconnected_aggregate& e) {
    throw input_error(args.aggregates + ": " + e.what() +
                      " (--split-disconnected makes each piece an aggregate)");
  }
  return parts;
}

detail::indices job::read_vertices(const std::string& path, std::size_t width) {
  const auto in = detail::open_input(path);
  detail::line_reader lines(*in, path);
  return read_vertex_rows(lines, names, width, result.notes);
}

std::vector<std::size_t> job::read_positions(const std::string& path) {
  const detail::indices listed = read_vertices(path, 1);
  return {listed.begin(), listed.end()};
}

values job::accurate_solution(const values& load) {
  solve_options options;
  options.tolerance = 1e-11;
  options.balance = true;
  std::vector<values> potentials;
  engine().solve({load}, potentials, options);
  return std::move(potentials[0]);
}

void job::measure_true_errors(const std::vector<values>& potentials) {
  if (!args.exact) return;
  try {
    std::optional<detail::direct_solver> reference;
    for (std::size_t k = 0; k < loads.size() && !net().is_signed(); ++k) {
      if (k == 0 || has_several_boundaries())
        reference.emplace(k == 0 ? net() : engine_for(k).net());
      result.loads[k].true_error =
          energy_norm_of(net(), reference->error_of(loads[k], potentials[k]));
      result.loads[k].true_norm = energy_norm_of(net(), reference->solve(loads[k]));
    }
    if (reference) return;
  } catch (const factor_too_large& e) {
    result.notes.push_back(
        e.what() + std::string(", so the multilevel solver found the true error, to four digits"));
  }
  certify_options sharp;
  sharp.efficiency = 1.0001;
  sharp.balance = true;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    result.loads[k].true_error = engine_for(k).certify(loads[k], potentials[k], sharp).lower;
    result.loads[k].true_norm =
        engine_for(k).certify(loads[k], values(net().size(), 0.0), sharp).lower;
  }
}

}  // namespace hypercircle::cli
