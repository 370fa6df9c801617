#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/reduce/coarsen.hpp>

#include "adapt/estimator.hpp"
#include "cli/aggregating.hpp"
#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "cli/reduction_outputs.hpp"
#include "reduce/aggregates/coarse_space.hpp"

namespace hypercircle::cli {
namespace {

void check_summed_output(const std::string& path) {
  detail::check_reduced_output(path);
  if (reduced_format_of(path) == reduced_format::circuit)
    throw input_error(
        path + ": summed weights make no equivalent circuit; 'hypercircle reduce' makes one");
}

void declare_coarsen(flag_group& flags) {
  arguments& a = flags.args;
  flags.count("max-aggregates", a.max_aggregates, 1,
              "match, guided by smooth potentials, down to this many");
  flags.count("levels", a.levels, 0, "instead, so many rounds of the paper's matching");
  flags.output("output,o", a.output, detail::check_vertex_output, "write each vertex's aggregate");
  flags.output(
      "reduced", a.reduced, check_summed_output,
      "write the graph of summed weights; it conducts too well, and has no other guarantee");
  declare_reduced_problem(flags);
  declare_loads(flags);
  declare_estimator(flags);
  declare_picture(flags);
}

void check_coarsen(arguments& a) {
  demand(a, a.levels.has_value() != a.max_aggregates.has_value(),
         "give either --levels or --max-aggregates");
  if (a.exact || !a.reduced_rhs.empty()) demand_load(a);
}

detail::partition guided_aggregates(job& j) {
  std::vector<const double*> loads;
  for (const values& load : j.loads) loads.push_back(load.data());
  detail::partition parts{detail::indices(j.net().size()), 0};
  const coarsening coarse =
      coarsen(j.net().graph(), detail::network_weights(j.net()), loads, parts.of.data(),
              {j.args.max_aggregates.value_or(1), j.args.balance, j.args.threads, j.args.method});
  j.notes.insert(j.notes.end(), coarse.notes.begin(), coarse.notes.end());
  parts.count = detail::count_of(coarse.sizes);
  return parts;
}

void run_coarsen(job& j) {
  const arguments& args = j.args;
  const reshape_options options = reshaping_for(j);
  j.start_computing();
  detail::aggregation_state state;
  state.parts =
      args.levels ? matching_level(j, match_repeatedly(j), *args.levels) : guided_aggregates(j);
  const bool writes_problem =
      !(args.reduced.empty() && args.reduced_fixed.empty() && args.reduced_rhs.empty());
  const grounded_graph summed =
      writes_problem ? summed_graph(j.net(), state.parts) : grounded_graph{};
  if (!args.reduced.empty())
    j.notes.push_back({note_code::information,
                       "summed weights are an upper bound on conductance, and have no other "
                       "guarantee; 'hypercircle reduce' makes a graph that answers loads"});
  if (!j.loads.empty())
    detail::galerkin_estimator(j.engine(detail::needs_solver(options)), j.loads, options)
        .estimate(state);
  report_state(j, state);
  j.stop_computing();
  write_aggregates(j, args.output, state.parts);
  std::vector<values> totals;
  for (const values& load : j.loads) totals.push_back(coarse_load(j.net(), state.parts, load));
  write_reduced(j, args.reduced, summed, totals);
  write_picture(j, state.parts, j.loads.empty() ? values() : state.potentials[0], state.indicators);
}

}  // namespace

const command coarsen_command{
    "coarsen",
    "Aggregate by matching, to any size.",
    "GRAPH (--levels K | --max-aggregates N) [--rhs F] [-o AGGREGATES] [--reduced FILE]",
    "grid:200x200 --max-aggregates 4000 -o aggregates.txt --reduced coarse.mtx",
    declare_coarsen,
    check_coarsen,
    run_coarsen};

}  // namespace hypercircle::cli
