#include "cli/command.hpp"
#include "cli/intervals.hpp"
#include "cli/outputs.hpp"

namespace hypercircle::cli {
namespace {

// So many may go through a factor, and the iteration is then never set up.
constexpr std::size_t many_loads = 16;

void declare_solve(flag_group& flags) {
  arguments& a = flags.args;
  flags.number("tol", a.tolerance, 0,
               "the guaranteed error, relative to the solution's energy norm (1e-8)");
  flags.number(
      "value-tol", a.value_tolerance, 0,
      "the guaranteed error at each vertex, relative to the largest potential (100 times --tol)");
  flags.count("max-iterations", a.max_iterations, 0, "give up after so many (1000)");
  flags.input("guess", a.guess, "a potential to start from");
  flags.output("output,o", a.output, detail::check_vertex_output, "write the potential");
  flags.output("flux", a.flux, detail::check_values_output,
               "write a flux that meets the load at every vertex");
  flags.output("current", a.current, detail::check_vertex_output,
               "write the current through each vertex");
  declare_intervals(flags);
  declare_loads(flags);
  declare_picture(flags);
}

void check_solve(arguments& a) {
  demand_load(a);
}

std::vector<solve_result> solve_each(job& j, std::vector<values>& potentials,
                                     const solve_options& options) {
  const auto show = [&](const solve_progress& now) {
    j.show_progress("iteration " + std::to_string(now.iterations) + ": relative error about " +
                    detail::to_text(now.relative_error_estimate, 2));
    return true;
  };
  if (!j.problem.has_several_boundaries())
    return j.engine(j.loads.size() < many_loads).solve(j.loads, potentials, options, show);
  std::vector<solve_result> results;
  potentials.resize(j.loads.size());
  for (std::size_t k = 0; k < j.loads.size(); ++k) {
    std::vector<values> one{std::move(potentials[k])};
    results.push_back(j.engine_for(k).solve({j.loads[k]}, one, options, show)[0]);
    potentials[k] = std::move(one[0]);
  }
  return results;
}

std::vector<values> find_currents(job& j, const std::vector<values>& potentials, double tolerance) {
  std::vector<values> currents(j.args.current.empty() ? 0 : potentials.size());
  for (std::size_t k = 0; k < currents.size(); ++k) {
    const enclose_result found = j.engine_for(k).current(j.loads[k], potentials[k],
                                                         {std::sqrt(tolerance), true}, currents[k]);
    j.result.current_error = std::max(found.max_error_upper, j.result.current_error.value_or(0));
    j.result.reached_tolerance = j.result.reached_tolerance && found.converged;
  }
  return currents;
}

void run_solve(job& j) {
  const arguments& args = j.args;
  for (const std::string& path : {args.output, args.current})
    detail::check_cells_for(path, j.names, j.loads.size());
  std::vector<values> potentials =
      args.guess.empty() ? std::vector<values>{} : j.read_potentials(args.guess);
  solve_options options;
  options.tolerance = args.tolerance.value_or(options.tolerance);
  options.max_iterations = args.max_iterations;
  options.balance = args.balance;
  options.value_tolerance = args.value_tolerance.value_or(default_value_factor * options.tolerance);

  j.start_computing();
  interval_files intervals(j);
  const std::vector<solve_result> results = solve_each(j, potentials, options);
  for (std::size_t k = 0; k < results.size(); ++k) {
    load_report& load = j.result.loads.emplace_back();
    load.bounds = results[k].error;
    load.solved = results[k];
    load.max_error = results[k].max_error_upper;
    for (const std::size_t v : results[k].worst_vertices) load.worst_vertices.push_back(j.names[v]);
    j.result.reached_tolerance = j.result.reached_tolerance && results[k].converged;
    const bool was_cut_short =
        !results[k].converged && results[k].iterations >= args.max_iterations;
    intervals.add(potentials[k], was_cut_short ? HUGE_VAL : *options.value_tolerance, true);
  }
  detail::note_lost_values(results, j.notes);
  if (args.measures_conductance()) j.result.conductance = results[0].energy;
  const std::vector<values> currents = find_currents(j, potentials, options.tolerance);
  j.measure_true_errors(potentials);
  j.stop_computing();

  if (!args.output.empty())
    detail::write_vertex_values(args.output, j.names, {potentials, {"potential"}});
  intervals.write();
  if (!args.current.empty())
    detail::write_vertex_values(args.current, j.names, {currents, {"current"}});
  write_current_picture(j, potentials[0], currents.empty() ? values() : currents[0]);
}

}  // namespace

const command solve_command{"solve",
                            "Solve A u = f to a guaranteed error.",
                            "GRAPH [--rhs F] [--tol T] [-o POTENTIAL] [--flux FILE]",
                            "grid:200x200 --rhs dipole:1,40000 -o potential.csv",
                            declare_solve,
                            check_solve,
                            run_solve};

}  // namespace hypercircle::cli
