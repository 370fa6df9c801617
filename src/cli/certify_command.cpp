#include <hypercircle/aggregation/galerkin.hpp>

#include "adapt/estimator.hpp"
#include "cli/aggregating.hpp"
#include "cli/command.hpp"
#include "cli/intervals.hpp"
#include "cli/outputs.hpp"
#include "solve/parts.hpp"

namespace hypercircle::cli {
namespace {

void declare_certify(flag_group& flags) {
  arguments& a = flags.args;
  flags.input("solution", a.solution, "the potential to certify");
  flags.input("aggregates", a.aggregates, "certify the Galerkin solution on these aggregates");
  declare_split_disconnected(flags);
  flags.toggle("one-sweep", a.one_sweep, "a quick bound, not tightened");
  flags.output("indicators", a.indicators, detail::check_vertex_output,
               "write the local parts of the squared error");
  flags.choice<indicator_place>("indicators-on", a.indicators_on,
                                {{"vertex", indicator_place::vertex},
                                 {"edge", indicator_place::edge},
                                 {"aggregate", indicator_place::aggregate}},
                                "their place; with --aggregates the default is the last");
  declare_intervals(flags);
  declare_loads(flags);
  declare_estimator(flags);
  declare_picture(flags);
}

bool indicates_aggregates(const arguments& a) {
  return a.indicators_on == indicator_place::aggregate ||
         (a.indicators_on == indicator_place::unset && a.solution.empty());
}

void check_certify(arguments& a) {
  const bool is_equilibrated = detail::needs_solver(a.reshaping);
  const bool per_aggregate = a.indicators_on == indicator_place::aggregate;
  demand_load(a);
  if (indicates_aggregates(a) || a.indicators_on == indicator_place::edge)
    detail::check_values_output(a.indicators);
  demand(a, !a.reading.keep_lines || a.indicators_on != indicator_place::edge,
         "indicators on edges do not go with --flux-rows input");
  demand(a, !a.solution.empty() || !a.aggregates.empty(), "--solution or --aggregates is needed");
  demand(a, a.solution.empty() || a.aggregates.empty() || per_aggregate || !is_equilibrated,
         "give either --solution or --aggregates");
  demand(a, !per_aggregate || !a.aggregates.empty(), "indicators on aggregates need --aggregates");
  demand(a, is_equilibrated || (!a.one_sweep && a.indicators_on != indicator_place::edge),
         "--one-sweep and indicators on edges need the equilibrated estimator");
}

void write_indicators(const job& j, const detail::partition& parts,
                      const std::vector<detail::error_map>& maps) {
  const arguments& args = j.args;
  const bool on_aggregates = indicates_aggregates(args);
  std::vector<values> columns;
  columns.reserve(maps.size());
  for (const detail::error_map& map : maps) {
    columns.push_back(args.indicators_on == indicator_place::edge ? map.on_edges
                      : on_aggregates ? restrict_sums(parts, map.on_vertices)
                                      : map.on_vertices);
  }
  if (args.indicators_on == indicator_place::edge)
    return detail::write_line_values(args.indicators, j.names, edges_of(j.problem.file, j.net()),
                                     {columns, {"indicator"}});
  detail::write_vertex_values(args.indicators, on_aggregates ? vertex_names(parts.count) : j.names,
                              {columns, {"indicator"}});
}

void certify_by_paper(job& j, const detail::partition& parts, const std::vector<values>& candidates,
                      std::vector<detail::error_map>& maps) {
  const reshape_options& options = j.args.reshaping;
  const detail::paper_estimator estimator(j.engine(), options.poincare);
  const detail::edge_basis basis(
      j.net(), parts, parts.of.empty() ? flux_space::whole : detail::space_of(options.estimator));
  if (parts.of.empty())
    j.notes.push_back({note_code::information,
                       "with no --aggregates, the paper's bound is minimised over all fluxes"});
  for (std::size_t k = 0; k < j.loads.size(); ++k) {
    j.result.loads.emplace_back().bounds =
        estimator.bounds(j.loads[k], candidates[k], basis, maps[k].on_vertices);
  }
}

void certify_equilibrated(job& j, const std::vector<values>& candidates,
                          std::vector<detail::error_map>& maps) {
  const arguments& args = j.args;
  const certify_options options{args.reshaping.efficiency, args.one_sweep, args.balance};
  for (std::size_t k = 0; k < j.loads.size(); ++k) {
    j.show_progress("certifying load " + std::to_string(k + 1));
    const bool wants_map = !args.indicators.empty() || !args.svg.empty();
    const error_bounds bounds =
        j.engine_for(k).certify(j.loads[k], candidates[k], options, wants_map ? &maps[k] : nullptr);
    j.result.loads.emplace_back().bounds = bounds;
    if (!args.one_sweep && !detail::meets_efficiency(bounds, options.efficiency))
      j.result.reached_tolerance = false;
  }
}

void run_certify(job& j) {
  const arguments& args = j.args;
  const detail::partition parts =
      args.aggregates.empty() ? detail::partition{} : j.read_aggregates(args.aggregates);
  std::vector<values> candidates =
      args.solution.empty() ? std::vector<values>{} : j.read_potentials(args.solution);

  const bool is_equilibrated = detail::needs_solver(args.reshaping);
  if (!is_equilibrated || !parts.of.empty()) {
    j.require_one_boundary();
    const std::string task = is_equilibrated ? "the Galerkin solution" : "the paper's bound";
    j.net().require_positive(task);
    j.net().require_no_drops(task);
  }
  j.start_computing();
  j.engine(is_equilibrated && !args.one_sweep);
  if (candidates.empty())
    candidates = galerkin_potentials(j.net(), parts, balanced_copies(j.net(), j.loads));
  if (!parts.of.empty()) j.result.aggregates = parts.count;
  std::vector<detail::error_map> maps(j.loads.size());
  if (is_equilibrated) {
    certify_equilibrated(j, candidates, maps);
  } else {
    certify_by_paper(j, parts, candidates, maps);
  }
  interval_files intervals(j);
  for (const values& candidate : candidates)
    intervals.add(candidate, enclose_options{}.tolerance, false);
  qualify_bounds(j, args.solution.empty() ? candidates : std::vector<values>{});
  j.measure_true_errors(candidates);
  j.stop_computing();

  intervals.write();
  if (!args.indicators.empty()) write_indicators(j, parts, maps);
  write_picture(j, args.solution.empty() ? parts : detail::partition{}, candidates[0],
                maps[0].on_vertices);
}

}  // namespace

const command certify_command{"certify",
                              "Bound the error of any potential, from above and below.",
                              "GRAPH --rhs F (--solution V | --aggregates FILE)",
                              "mesh.mtx --rhs load.txt --solution potential.txt",
                              declare_certify,
                              check_certify,
                              run_certify};

}  // namespace hypercircle::cli
