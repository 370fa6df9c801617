#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "io/vertex_tables.hpp"

namespace hypercircle::cli {
namespace {

void declare_solve(flag_group& flags) {
  arguments& a = flags.args;
  flags.number("tol", a.tolerance, 0,
               "the guaranteed error, relative to the solution's energy norm (1e-8)");
  flags.count("max-iterations", a.max_iterations, 0, "give up after so many (1000)");
  flags.input("guess", a.guess, "a potential to start from");
  flags.output("output,o", a.output, "write the potential");
  flags.output("flux", a.flux, "write a flux that meets the load at every vertex");
  declare_loads(flags);
  declare_picture(flags);
}

void check_solve(const arguments& a) {
  demand_load(a);
}

void run_solve(job& j) {
  const arguments& args = j.args;
  std::vector<values> potentials =
      args.guess.empty() ? std::vector<values>{} : j.read_potentials(args.guess);
  solve_options options;
  options.tolerance = args.tolerance.value_or(options.tolerance);
  options.max_iterations = args.max_iterations;
  options.balance = args.balance;

  j.start_computing();
  const auto show = [&](const solve_progress& now) {
    j.show_progress("iteration " + std::to_string(now.iterations) + ": relative error about " +
                    detail::to_text(now.relative_error_estimate, 2));
    return true;
  };
  for (const solve_result& solved : j.engine().solve(j.loads, potentials, options, show)) {
    load_report& load = j.result.loads.emplace_back();
    load.bounds = solved.error;
    load.solved = solved;
    j.result.reached_tolerance = j.result.reached_tolerance && solved.converged;
  }
  std::vector<values> fluxes;
  for (std::size_t k = 0; k < j.loads.size() && !args.flux.empty(); ++k)
    fluxes.push_back(j.engine().conservative_flux(j.loads[k], potentials[k]));
  j.measure_true_errors(potentials);
  j.stop_computing();

  if (!args.output.empty()) write_vertex_table(args.output, j.names, potentials, "potential");
  if (!args.flux.empty()) write_edge_values(j, args.flux, fluxes, "flux");
  write_picture(j, {}, potentials[0], {});
}

}  // namespace

const command solve_command{"solve",
                            "Solve A u = f to a guaranteed error.",
                            "GRAPH --rhs F [--tol T] [-o POTENTIAL] [--flux FILE]",
                            "grid:200x200 --rhs dipole:1,40000 -o potential.csv",
                            declare_solve,
                            check_solve,
                            run_solve};

}  // namespace hypercircle::cli
