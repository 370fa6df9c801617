// Solves, certificates, intervals and resistances.

#include <hypercircle/solve/terminals.hpp>

#include "bindings.hpp"
#include "problem/rule_words.hpp"
#include "solve/parts.hpp"

namespace hypercircle::python {
namespace {

prepared_handle prepare(const stated_handle& problem, unsigned threads, bool at_once) {
  return std::make_shared<prepared>(
      prepared{problem->origin, std::make_shared<const detail::engine>(
                                    problem->net, detail::solver_settings{threads}, at_once)});
}

prepared_handle updated(const prepared_handle& solver, const stated_handle& problem) {
  return std::make_shared<prepared>(
      prepared{problem->origin, solver->engine->updated(problem->net)});
}

prepared_handle with_fixed_values(const prepared_handle& solver, const stated_handle& problem) {
  return std::make_shared<prepared>(prepared{
      problem->origin, std::make_shared<const detail::engine>(*solver->engine, problem->net)});
}

detail::notes notes_on(const prepared_handle& solver, const std::vector<values>& loads,
                       bool balance) {
  return check_loads(solver->engine->net(), loads, balance);
}

auto solve_loads(const prepared_handle& solver, const std::vector<values>& loads,
                 std::vector<values> potentials, double tolerance,
                 std::optional<double> value_tolerance, std::size_t max_iterations, bool balance,
                 const std::string& method) {
  solve_options options;
  options.method = chosen("method", method, detail::method_words());
  options.tolerance = tolerance;
  options.value_tolerance = value_tolerance;
  options.max_iterations = max_iterations;
  options.balance = balance;
  options.use_guess = !potentials.empty();
  detail::notes notes = notes_on(solver, loads, balance);
  std::vector<solve_result> results = solver->engine->solve(loads, potentials, options);
  detail::note_lost_values(results, notes);
  return std::tuple(std::move(results), std::move(potentials), std::move(notes));
}

auto certify_candidate(const prepared_handle& solver, const values& load, const values& candidate,
                       double efficiency, bool one_sweep, bool balance, bool wants_map) {
  detail::error_map map;
  const error_bounds bounds = solver->engine->certify(
      load, candidate, {efficiency, one_sweep, balance}, wants_map ? &map : nullptr);
  return std::tuple(bounds, one_sweep || detail::meets_efficiency(bounds, efficiency),
                    std::move(map.on_vertices));
}

auto enclose_potential(const prepared_handle& solver, const values& load, const values& start,
                       double tolerance, bool balance) {
  values lower;
  values upper;
  const bool converged =
      solver->engine->enclose(load, start, {tolerance, balance}, lower, upper).converged;
  return std::tuple(converged, std::move(lower), std::move(upper));
}

auto enclose_flux(const prepared_handle& solver, const values& load, const values& start,
                  double tolerance, bool balance, bool is_own_load) {
  const graph_file& file = solver->origin->file;
  const detail::arc_list lines = lines_of(file, solver->engine->net());
  detail::line_fluxes found;
  const bool converged =
      solver->engine->enclose_flux(load, start, lines, {tolerance, balance}, found).converged;
  if (is_own_load) add_flux_offsets(file, found);
  return std::tuple(converged, as_arrays(lines), std::move(found.value), std::move(found.lower),
                    std::move(found.upper));
}

auto find_current(const prepared_handle& solver, const values& load, const values& start,
                  double tolerance, bool balance) {
  values current;
  const enclose_result found = solver->engine->current(load, start, {tolerance, balance}, current);
  return std::tuple(found.converged, std::move(current), found.max_error_upper);
}

auto drive(const stated_handle& problem, const std::vector<indices>& terminals,
           std::vector<std::pair<std::size_t, std::size_t>> pairs, bool one_to_all,
           bool wants_currents, double tolerance, unsigned threads, const std::string& method) {
  const detail::network& net = problem->net;
  for (const indices& region : terminals) check_vertices(region, net.size());
  detail::terminal_maps maps{wants_currents};
  terminal_result found = drive_terminals(net, terminals,
                                          {tolerance, std::move(pairs), one_to_all, threads,
                                           chosen("method", method, detail::method_words())},
                                          maps);
  return std::tuple(std::move(found), std::move(maps.summed), std::move(maps.largest));
}

}  // namespace

void bind_solving(py::module_& core) {
  py::class_<solve_result>(core, "Solved")
      .def_readonly("error", &solve_result::error)
      .def_readonly("energy", &solve_result::energy)
      .def_readonly("iterations", &solve_result::iterations)
      .def_readonly("converged", &solve_result::converged)
      .def_readonly("max_error_upper", &solve_result::max_error_upper)
      .def_readonly("worst_vertices", &solve_result::worst_vertices);
  py::class_<terminal_result>(core, "Driven")
      .def_readonly("resistances", &terminal_result::resistances)
      .def_readonly("summed_error_upper", &terminal_result::summed_error_upper)
      .def_readonly("largest_error_upper", &terminal_result::largest_error_upper)
      .def_readonly("converged", &terminal_result::converged);

  py::class_<prepared, prepared_handle> engine(core, "Engine");
  bind_embedding(core, engine);
  engine.def(py::init(background(&prepare)))
      .def("updated", background(&updated))
      .def("with_fixed_values", background(&with_fixed_values))
      .def("check", background(&notes_on))
      .def("solve", background(&solve_loads))
      .def("certify", background(&certify_candidate))
      .def("enclose", background(&enclose_potential))
      .def("enclose_flux", background(&enclose_flux))
      .def("current", background(&find_current));
  core.def("drive", background(&drive));
}

}  // namespace hypercircle::python
