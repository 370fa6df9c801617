// A graph with one positive edge for each interface, fitted to its flow.

#include "reduce/flows/flow_bounds.hpp"
#include "reduce/flows/flow_fit.hpp"
#include "reduce/problem.hpp"

namespace hypercircle::detail {
namespace {

// With this many loads, the last fifth is left out of a first fit, and judges it.
constexpr std::size_t enough_to_leave_out = 10;

// With its fixed values, and with offsets that suit the first `count` loads.
struct flow_graph {
  network net;
  values offsets;
};

flow_graph fitted_graph(const reduction_problem& problem, const coarse_space& space,
                        const true_flows& flows, const std::vector<flow_sample>& samples,
                        std::size_t count) {
  const index size = space.aggregates.count;
  const auto beat = [&] {
    if (problem.request.visitor && problem.responses().is_sampled(size))
      call_out(problem.request.visitor, reduction_progress{reduction_stage::flow_fit, size, 0, 1});
  };
  const network free = network_of_edges(
      size, fit_flows(*problem.solver, space, samples, {false, beat}).edges, signs::positive);
  network net(free.graph(),
              {fixed_aggregates(problem.net(), space.aggregates), free.conditions().leaks});
  values offsets = problem.options.offsets.value_or(false) ? flows.mean_offsets(net, 0, count)
                                                           : flows.line_offsets();
  return {std::move(net), std::move(offsets)};
}

reduced_network flow_model(const reduction_problem& problem, const coarse_space& space,
                           const true_flows& flows, const flow_graph& small,
                           const std::vector<load_solution>& solutions) {
  model_parts parts(model_kind::flows, problem.large, space, small.net,
                    judge_response(*problem.solver, space, edges_and_leaks(small.net),
                                   problem.edge_goal(small.net.size()).tolerance,
                                   problem.responses(), most_rounds_of_splitting));
  parts.offsets = small.offsets;
  reduced_network reduced = make_model(problem, std::move(parts), solutions);
  const auto drift = [&](const values& y, const values& load) {
    return reduced.answers->format().flux_drift(y, load);
  };
  reduced.result.flows = flows.judge(small.net, small.offsets, drift, 0, solutions.size());
  return reduced;
}

}  // namespace

reduced_network reduce_to_flows(const reduction_problem& problem) {
  coarse_space space = problem.first_space();
  const std::vector<values>& loads = problem.loads;
  const std::vector<load_solution> solutions = rough_solutions(problem.solver->held(), loads);
  const engine solver = problem.solver->held();
  const std::size_t count = loads.size();
  const std::size_t seen = count >= enough_to_leave_out ? count - count / 5 : count;
  const auto samples_of = [&](std::size_t end) {
    return flow_samples(solver, loads.data(), loads.data() + end, problem.options);
  };
  const std::vector<flow_sample> first = samples_of(seen);
  const std::vector<flow_sample> all =
      seen < count ? samples_of(count) : std::vector<flow_sample>{};
  adaptation_goal goal = problem.adaptation();
  goal.tolerance = problem.options.tolerance;
  for (int round = 1;; ++round) {
    const stop_reason reason = problem.adapts()
                                   ? adapt_to_flows(*problem.solver, first, space, goal)
                                   : stop_reason::nothing_to_split;
    const true_flows flows(solver, space.aggregates, loads, problem.options.line_offsets,
                           problem.request.visitor);
    reduced_network reduced = flow_model(
        problem, space, flows,
        fitted_graph(problem, space, flows, seen < count ? all : first, count), solutions);
    flow_report& report = reduced.result.flows.value();
    const bool stopped_early =
        reason == stop_reason::tolerance && !(report.relative_error_upper <= problem.tolerance());
    if (stopped_early && round < most_rounds_of_splitting) {
      goal.tolerance = goal.tolerance.value_or(0) *
                       std::clamp(problem.tolerance() / report.relative_error_upper, 0.3, 0.9);
      continue;
    }
    if (!stopped_early) reduced.result.stopped_by = reason;
    if (seen < count) {
      const flow_graph trial = fitted_graph(problem, space, flows, first, seen);
      report.relative_error_estimate =
          flows.judge(trial.net, trial.offsets, {}, seen, count).relative_error_upper;
    }
    if (problem.request.indicators != nullptr)
      write_indicators(problem, reduced, flow_indicators(*problem.solver, first, space));
    return reduced;
  }
}

}  // namespace hypercircle::detail
