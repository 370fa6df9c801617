#include "adapt/estimator.hpp"
#include "cli/aggregating.hpp"
#include "cli/command.hpp"
#include "cli/outputs.hpp"

namespace hypercircle::cli {
namespace {

void declare_coarsen(flag_group& flags) {
  arguments& a = flags.args;
  flags.count("levels", a.levels, 0, "rounds of matching");
  flags.output("output,o", a.output, detail::check_vertex_output, "write each vertex's aggregate");
  declare_loads(flags);
  declare_estimator(flags);
  declare_picture(flags);
}

void check_coarsen(arguments& a) {
  demand(a, a.levels.has_value(), "--levels is needed");
  if (a.exact) demand_load(a);
}

void run_coarsen(job& j) {
  const reshape_options options = reshaping_for(j);
  j.start_computing();
  detail::aggregation_state state;
  state.parts = matching_level(j, match_repeatedly(j), *j.args.levels);
  if (!j.loads.empty())
    detail::galerkin_estimator(j.engine(detail::needs_solver(options)), j.loads, options)
        .estimate(state);
  report_state(j, state);
  j.stop_computing();
  write_aggregates(j, j.args.output, state.parts);
  write_picture(j, state.parts, j.loads.empty() ? values() : state.potentials[0], state.indicators);
}

}  // namespace

const command coarsen_command{"coarsen",
                              "Aggregate by rounds of matching.",
                              "GRAPH --levels K [--rhs F] [-o AGGREGATES]",
                              "grid:200x200 --levels 3 --rhs smooth",
                              declare_coarsen,
                              check_coarsen,
                              run_coarsen};

}  // namespace hypercircle::cli
