#include <hypercircle/aggregation/galerkin.hpp>

#include "adapt/estimator.hpp"
#include "cli/aggregating.hpp"
#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "cli/reduction_outputs.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::cli {
namespace {

void declare_adapt(flag_group& flags) {
  arguments& a = flags.args;
  flags.count("max-aggregates", a.max_aggregates, 1,
              "never exceed this many (100, unless --tol is given)");
  flags.number("tol", a.tolerance, 0, "stop when the bound on the relative error meets this");
  flags.count("start-level", a.reshaping.start_level, 0,
              "start from so many rounds of matching, not from the components");
  flags.input("start", a.aggregates, "start from these aggregates");
  declare_split_disconnected(flags);
  flags.input("keep", a.keep, "vertices, one a line, that stay aggregates of their own");
  flags.choice("mark", a.reshaping.mark, detail::marking_words(), "which aggregates to split");
  flags.choice("split", a.reshaping.split, detail::splitting_words(), "how to split them");
  flags.output("output,o", a.output, detail::check_vertex_output, "write each vertex's aggregate");
  flags.output("reduced", a.reduced, detail::check_reduced_output,
               "write a reduced graph for these loads only; 'hypercircle reduce' serves all");
  flags.choice<reduced_weights>(
      "reduced-weights", a.weighting,
      {{"fitted", reduced_weights::fitted}, {"sum", reduced_weights::sum}}, "its weights");
  declare_reduced_problem(flags);
  declare_loads(flags);
  declare_estimator(flags);
  declare_picture(flags);
}

void check_adapt(arguments& a) {
  demand_load(a);
  demand(a, a.aggregates.empty() || !a.reshaping.start_level,
         "give either --start or --start-level");
}

// The run's bounds, beside those of plain matching with up to 200 times the aggregates.
std::vector<picture::curve> error_curves(job& j, const reshape_options& options) {
  std::vector<picture::curve> curves{{"adaptive", {}}, {"plain matching", {}}};
  for (const step_report& step : j.result.steps)
    curves[0].points.push_back({static_cast<double>(step.aggregates), step.bounds.relative_upper});
  const hierarchy matchings = match_repeatedly(j);
  detail::galerkin_estimator judge(j.engine(), j.loads, options);
  for (std::size_t level = matchings.height();
       level > 0 && matchings.aggregate_count(level) <= 200 * *j.result.aggregates; --level) {
    detail::aggregation_state state;
    state.parts = matching_level(j, matchings, level);
    judge.estimate(state);
    curves[1].points.push_back({static_cast<double>(state.aggregates), state.error.relative_upper});
  }
  return curves;
}

void run_adapt(job& j) {
  const arguments& args = j.args;
  reshape_options options = reshaping_for(j);
  // For other sources, these extensions get Matrix Market like any unknown one.
  const bool is_equivalent = !j.problem.file.load.empty() && wants_circuit(j, args.reduced);
  options.start_from_map = !args.aggregates.empty();
  detail::partition start =
      options.start_from_map ? j.read_aggregates(args.aggregates) : detail::partition{};
  if (!args.keep.empty()) options.keep = j.read_positions(args.keep);
  if (args.max_aggregates || !args.tolerance)
    options.max_aggregates = args.max_aggregates.value_or(100);
  if (!args.max_aggregates && !args.tolerance)
    j.notes.push_back({note_code::information,
                       "with neither --max-aggregates nor --tol, the limit is 100 aggregates"});

  j.start_computing();
  const detail::engine& engine = j.engine(detail::needs_solver(options));
  const detail::aggregation_state state =
      reshape_network(engine, j.loads, std::move(start), options, [&](const reshape_state& now) {
        j.result.steps.push_back({now.aggregates, now.error});
        j.show_progress("step " + std::to_string(now.steps) + ": " +
                        std::to_string(now.aggregates) + " aggregates, relative error at most " +
                        detail::to_text(now.error.relative_upper, 3));
        return true;
      });
  j.result.stopped_by = detail::name_of(state.stopped_by);
  j.result.reached_tolerance = !args.tolerance || state.stopped_by == stop_reason::tolerance;
  report_state(j, state);
  reduced_graph reduced;
  if (!args.reduced.empty() || !args.reduced_fixed.empty()) {
    j.show_progress("building the reduced graph");
    reduced = reduce_network(engine, j.loads, state.parts, {args.weighting, args.balance});
    for (std::size_t k = 0; k < j.loads.size(); ++k) j.result.loads[k].misfit = reduced.misfit[k];
    if (!reduced.converged) j.miss("the solves behind the reduced graph's misfit did not converge");
  }
  j.stop_computing();

  write_aggregates(j, args.output, state.parts);
  std::vector<values> totals;
  for (const values& load : j.loads) totals.push_back(coarse_load(j.net(), state.parts, load));
  if (is_equivalent) write_circuit(j, args.reduced, reduced, state.parts);
  write_reduced(j, is_equivalent ? "" : args.reduced, reduced, totals);
  if (!args.svg.empty())
    write_picture(j, state.parts, state.potentials[0], state.indicators, error_curves(j, options));
}

}  // namespace

const command adapt_command{
    "adapt",
    "Fit aggregates to the load, with a bound on their error.",
    "GRAPH --rhs F [--max-aggregates N] [--tol T] [-o AGGREGATES] [--reduced FILE]",
    "grid:200x200 --rhs smooth --max-aggregates 100 --svg aggregates.svg",
    declare_adapt,
    check_adapt,
    run_adapt};

}  // namespace hypercircle::cli
