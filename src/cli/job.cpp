#include "cli/job.hpp"

#include <unistd.h>

#include <hypercircle/graph/operators.hpp>
#include <iostream>

#include "io/tables/value_writers.hpp"
#include "linear/direct_solver.hpp"
#include "solve/parts.hpp"

namespace hypercircle::cli {

job::job(const arguments& given) : args(given), problem(given) {
  start_computing();
  net_.emplace(problem.make_network());
  if (detail::is_one_of(args.command, {"reduce", "adapt", "coarsen"}) || !args.aggregates.empty())
    net_ = net_->with_held_drops_fixed();
  stop_computing();
  if (!detail::is_one_of(args.command, {"info", "resistance", "spectrum"}))
    problem.read_loads(*net_);
  if (!args.svg.empty() && !args.coords.empty()) read_coordinates();
  const std::string& edge_values =
      args.indicators_on == indicator_place::edge ? args.indicators : args.flux;
  if (loads.size() > 1 && detail::is_one_of(detail::extension_of(edge_values), {".mtx", ".mm"}))
    throw input_error("a Matrix Market file holds edge values for only one load; write .csv");

  for (const std::string& path : args.outputs) {
    detail::check_cells_for(path, names, 1);
    if (detail::loses_coordinate_system(path, names))
      notes.push_back(
          {note_code::information,
           path + ": it gets the map's transform, but only .tif keeps its coordinate system"});
  }
  if (args.wants_edge_rows && !problem.file.load.empty())
    throw input_error(
        "the fluxes of a case or a netlist have one row for each of its lines, so "
        "--flux-rows edges does not apply");

  result.units = problem.file.units;
  result.vertices = names.size();
  result.edges = net().rows().edge_count();
  result.components = net().components().count;
  for (index c = 0; c < result.components; ++c)
    result.floating_components += net().floats(c) ? 1U : 0U;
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
  if (!engine_)
    engine_.emplace(std::move(*net_), detail::solver_settings{args.threads, args.method}, prepare);
  return *engine_;
}

void job::require_one_boundary() const {
  if (problem.has_several_boundaries())
    throw input_error(
        "aggregates take one column of fixed values, but these differ from load to load");
}

const detail::engine& job::engine_for(std::size_t load) {
  if (load == 0 || !problem.has_several_boundaries()) return engine();
  const detail::engine& first = engine();
  return other_engine_.emplace(first, problem.network_for(first.net(), load));
}

void job::read_coordinates() {
  const detail::vertex_table table =
      problem.files().read_values(args.coords, detail::table_kind::coordinates);
  if (table.columns.size() < 2) throw input_error(args.coords + ": each vertex needs an x and a y");
  problem.file.coordinates.clear();
  for (index i = 0; i < net().size(); ++i)
    problem.file.coordinates.push_back({table.columns[0][i], table.columns[1][i]});
}

std::vector<values> job::read_potentials(const std::string& path) {
  std::vector<values> columns =
      problem.files().read_values(path, detail::table_kind::complete).columns;
  if (columns.size() != loads.size()) {
    throw input_error(path + ": the file has " + detail::counted(columns.size(), "column") +
                      " of values, for " + detail::counted(loads.size(), "load"));
  }
  return columns;
}

detail::partition job::read_aggregates(const std::string& source, bool ignore_fixed) {
  // A grid's areas are drawn by ownership, and need not be connected.
  if (const auto* zones = problem.own_zones(source))
    return checked_aggregates(net(), detail::compress_labels(*zones), true, false, notes);
  detail::partition parts = problem.read_aggregates(source);
  return checked_aggregates(net(), std::move(parts), args.split_disconnected, ignore_fixed, notes);
}

detail::partition job::read_zones(const std::string& source) {
  const std::vector<std::size_t>* const own = problem.own_zones(source);
  if (own != nullptr) return detail::compress_labels(*own);
  return args.split_disconnected ? read_aggregates(source) : problem.read_aggregates(source);
}

std::vector<std::size_t> job::read_positions(const std::string& path) {
  detail::named_regions regions = read_terminals(path, problem.files());
  keep_vertices(names, regions);
  std::vector<std::size_t> listed;
  for (const detail::indices& region : regions.members)
    listed.insert(listed.end(), region.begin(), region.end());
  return listed;
}

detail::indices job::read_edges(const std::string& path) {
  const auto in = detail::open_input(path);
  detail::line_reader lines(*in, path, args.reading.encoding);
  return problem.files().read_vertices(lines, 2);
}

std::map<std::pair<std::size_t, std::size_t>, double> job::read_couplings() {
  read_options reading;
  reading.format = graph_format::edge_list;
  reading.opposite_arcs = symmetrize::sum;
  reading.overrides_names = true;
  reading.encoding = args.reading.encoding;
  reading.style.decimal = args.reading.style.decimal;
  graph_file listed = read_graph(args.couplings, reading);
  // An edge with no weight gets 1, which is no default for a capacity.
  if (const values& all = detail::data_of(listed.graph).weights;
      std::all_of(all.begin(), all.end(), [](double capacity) { return capacity == 1; })) {
    reading.weight_attribute = "3";
    listed = read_graph(args.couplings, reading);
  }
  notes.insert(notes.end(), listed.notes.begin(), listed.notes.end());
  std::map<std::pair<std::size_t, std::size_t>, double> couplings;
  for (const auto& [i, j, capacity] : edge_list(detail::data_of(listed.graph))) {
    couplings[{problem.vertex_named(listed.names[i], args.couplings),
               problem.vertex_named(listed.names[j], args.couplings)}] = capacity;
  }
  return couplings;
}

std::vector<double> job::read_capacities() {
  if (args.capacities.empty()) return {};
  const values given = problem.read_column(args.capacities, detail::table_kind::sparse,
                                           {"capacity", "capacities", "capacitance", "volume"});
  return {given.begin(), given.end()};
}

spectral_visitor job::solve_display() {
  return [this](const spectral_progress& now) {
    show_progress("solve " + std::to_string(now.solves) +
                  (now.total > 0 ? " of " + std::to_string(now.total) : ""));
    return true;
  };
}

void job::miss(const std::string& cause) {
  const auto is_same = [&](const note& told) { return told.text == cause; };
  if (std::none_of(notes.begin(), notes.end(), is_same))
    notes.push_back({note_code::imprecise, cause});
  result.reached_tolerance = false;
}

values job::accurate_solution(const values& load, solve_result* solved, std::size_t boundary) {
  std::vector<values> potentials;
  const solve_result found =
      engine_for(boundary).solve({load}, potentials, detail::inner_options(1e-11, 1e-6))[0];
  if (!found.worst_vertices.empty())
    notes.push_back({note_code::imprecise, "the true potential is known only to within " +
                                               detail::to_text(found.max_error_upper, 2)});
  if (solved != nullptr) *solved = found;
  return std::move(potentials[0]);
}

// Returns false if the factor cannot give them.
bool job::measure_directly(const std::vector<values>& potentials) {
  std::optional<detail::direct_solver> reference;
  bool converged = true;
  std::string cause = "the direct solve did not converge";
  try {
    for (std::size_t k = 0; k < loads.size() && converged; ++k) {
      if (k == 0 || problem.has_several_boundaries())
        reference.emplace(k == 0 ? net() : engine_for(k).net());
      result.loads[k].true_error =
          energy_norm_of(net(), reference->error_of(loads[k], potentials[k], &converged));
      result.loads[k].true_norm = energy_norm_of(net(), reference->solve(loads[k]));
    }
    if (converged) return true;
  } catch (const factor_too_large& e) {
    cause = e.what();
  }
  notes.push_back({note_code::information,
                   cause + ", so the multilevel solver found the true error, to four digits"});
  return false;
}

void job::measure_true_errors(const std::vector<values>& potentials) {
  const bool suits_a_factor = !net().is_signed() && !net().has_drops();
  if (!args.exact || (suits_a_factor && measure_directly(potentials))) return;
  certify_options sharp;
  sharp.efficiency = 1.0001;
  sharp.balance = true;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const error_bounds found = engine_for(k).certify(loads[k], potentials[k], sharp);
    result.loads[k].true_error = found.lower;
    result.loads[k].true_norm =
        engine_for(k).certify(loads[k], values(net().size(), 0.0), sharp).lower;
    if (!(found.upper <= 1.01 * found.lower))
      notes.push_back(
          {note_code::imprecise, "rounding hides the true error, which may be as large as " +
                                     detail::to_text(found.upper, 2)});
  }
}

}  // namespace hypercircle::cli
