#include "cli/mpi/distributed_commands.hpp"

#include "cli/mpi/distributed_job.hpp"
#include "petsc/distributed_solving.hpp"
#include "petsc/joining.hpp"

namespace hypercircle::cli {
namespace {

// With --exact, the true error is the lower of two bounds that lie this close together.
constexpr double exact_efficiency = 1.0001;

void describe_graph(distributed_job& j, report& result) {
  const detail::distributed_network& whole = j.whole();
  const indices& roots = whole.tree.roots();
  result.vertices = whole.domain.owners.total();
  result.edges = j.ranks.total(whole.net.rows().targets.size()) / 2;
  result.components = count_components(j.ranks, whole.domain);
  result.floating_components = j.ranks.total(roots.size());
  if (result.floating_components == 0 || result.floating_components == result.components) return;
  const double name = j.ranks.largest(roots.empty() ? 0 : whole.domain.names[roots[0]]);
  j.notes.push_back(
      detail::floating_note(result.floating_components, std::to_string(static_cast<index>(name))));
}

load_report solve_load(const arguments& args, detail::distributed_problem& posed,
                       const detail::ksp_solver& method, values& potential) {
  solve_options options;
  options.tolerance = args.tolerance.value_or(options.tolerance);
  options.value_tolerance = args.value_tolerance;
  options.max_iterations = args.max_iterations;
  load_report load;
  load.solved = solve_distributed(posed, method, potential, options);
  load.bounds = load.solved->error;
  load.max_error = load.solved->max_error_upper;
  return load;
}

load_report certify_load(const arguments& args, detail::distributed_problem& posed,
                         const detail::ksp_solver* method, const values& candidate) {
  const detail::distributed_certificate found = certify_distributed(
      posed, args.one_sweep ? nullptr : method, candidate, args.reshaping.efficiency);
  load_report load;
  load.bounds = found.error;
  if (!args.bounds.empty()) load.max_error = found.max_error_upper;
  return load;
}

// Fails where the rounding of the weights blurs an error of its own size.
bool find_true_error(detail::distributed_problem& posed, const detail::ksp_solver& method,
                     const values& potential, load_report& load) {
  const error_bounds found = certify_distributed(posed, &method, potential, exact_efficiency).error;
  if (!(found.upper <= exact_efficiency * found.lower)) return false;
  const values zero(potential.size(), 0.0);
  load.true_error = found.lower;
  load.true_norm = certify_distributed(posed, &method, zero, exact_efficiency).error.lower;
  return true;
}

void write_bounds(distributed_job& j, const std::vector<values>& potentials, const report& result) {
  std::vector<values> ends;
  for (std::size_t k = 0; k < potentials.size(); ++k) {
    const double error = *result.loads[k].max_error;
    for (double& x : ends.emplace_back(potentials[k])) x = detail::just_below(x - error);
    for (double& x : ends.emplace_back(potentials[k])) x = detail::just_above(x + error);
  }
  j.write(j.args.bounds, std::move(ends), {"lower", "upper"}, true);
}

}  // namespace

report run_distributed(const communicator& ranks, const arguments& args) {
  const detail::default_rounding guard;
  const double start = MPI_Wtime();
  const bool solves = args.command == "solve";
  distributed_job j(ranks, args);
  const std::string& given = solves ? args.guess : args.solution;
  std::vector<values> potentials =
      given.empty() ? std::vector(j.loads.size(), values(j.whole().domain.size(), 0.0))
                    : j.read_potentials(given);
  report result;
  describe_graph(j, result);
  result.read_seconds = MPI_Wtime() - start;

  std::optional<detail::ksp_solver> method;
  if (!args.one_sweep || args.exact) method.emplace(j.whole(), "");
  for (std::size_t k = 0; k < j.loads.size(); ++k) {
    detail::distributed_problem posed(j.whole(), std::move(j.loads[k].numbers),
                                      j.loads[k].is_right_hand_side);
    detail::note_imbalance([&] { return j.whole().check_load(posed.load(), args.balance); },
                           args.balance, detail::load_prefix(k + 1, j.loads.size()), j.notes);
    load_report& load = result.loads.emplace_back(
        solves ? solve_load(args, posed, *method, potentials[k])
               : certify_load(args, posed, method ? &*method : nullptr, potentials[k]));
    result.reached_tolerance &=
        solves ? load.solved->converged
               : args.one_sweep || detail::meets_efficiency(load.bounds, args.reshaping.efficiency);
    if (args.exact && !find_true_error(posed, *method, potentials[k], load))
      j.notes.push_back({note_code::information,
                         detail::load_prefix(k + 1, j.loads.size()) +
                             "the true error could not be resolved, so only its bounds are given"});
  }
  method.reset();
  if (solves && args.measures_conductance()) result.conductance = result.loads[0].solved->energy;
  result.compute_seconds = MPI_Wtime() - start - result.read_seconds;

  if (!args.output.empty()) j.write(args.output, potentials, {"potential"});
  if (!args.bounds.empty()) write_bounds(j, potentials, result);
  result.notes = std::move(j.notes);
  return result;
}

}  // namespace hypercircle::cli
