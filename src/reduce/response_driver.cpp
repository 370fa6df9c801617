// A graph with the response of its aggregates.

#include "reduce/aggregates/guided_start.hpp"
#include "reduce/problem.hpp"
#include "reduce/time/aggregate_times.hpp"

namespace hypercircle::detail {
namespace {

// Each round of merging removes the negative directions that were found, and seldom leaves others.
constexpr int most_rounds_of_merging = 20;

// On average. Among smaller aggregates, splitting does better and is quick.
constexpr index least_matched_size = 32;

measured_response definite_response(const reduction_problem& problem, coarse_space& space) {
  for (int round = 0;; ++round) {
    measured_response measured = measure_for(problem, space);
    const bool may_merge =
        measured.is_indefinite && problem.adapts() && round < most_rounds_of_merging;
    if (may_merge &&
        merge_negative_parts(problem.net(), measured.negative_loads, problem.options.keep, space))
      continue;
    require_definite(measured);
    return measured;
  }
}

fitted_edges fit_edges(const reduction_problem& problem, coarse_space& space) {
  const reduction_visitor& visitor = problem.request.visitor;
  if (problem.responses().is_sampled(space.aggregates.count)) {
    if (problem.adapts()) space.regions = space.aggregates = by_first_members(space.aggregates);
    return fit_to_samples(*problem.solver, space, problem.edge_goal(space.aggregates.count),
                          visitor, most_rounds_of_splitting);
  }
  measured_response measured = definite_response(problem, space);
  return fit_to_measured(std::move(measured), problem.edge_goal(space.aggregates.count), visitor);
}

model_parts fitted_parts(const reduction_problem& problem, coarse_space& space) {
  problem.check_edge_limit(space.aggregates);
  fitted_edges fitted = fit_edges(problem, space);
  model_parts parts(model_kind::response, problem.large, space,
                    network_of_edges(space.aggregates.count, fitted.edges),
                    std::move(fitted.response));
  if (problem.options.basis && parts.response.measured)
    parts.basis = basis_for(problem, space, *parts.response.measured);
  return parts;
}

adaptation_goal first_goal(const reduction_problem& problem, const coarse_space& space) {
  adaptation_goal goal = problem.adaptation();
  if (problem.adapts() && !problem.options.max_aggregates && is_large(goal.max_aggregates) &&
      !has_definite_matrix(*problem.solver, space))
    goal.max_aggregates = most_measured_aggregates;
  // With a response within e and |t| = s |u|, the bound is at most (e (1 - s) + s) / (1 - 2 s).
  if (const std::optional<double> wanted = problem.options.tolerance)
    goal.tolerance =
        (1 - problem.edge_goal(space.aggregates.count).tolerance / *wanted) / (2 + 1 / *wanted);
  return goal;
}

// Solves roughly for the loads. Then, as in Xu and Zikatanov 2018, matching comes before reshaping:
// it makes up to half of the aggregates.
std::vector<load_solution> solve_and_match(const reduction_problem& problem, coarse_space& space) {
  constexpr int sweeps = 3;
  if (problem.loads.empty()) return {};
  const index size = problem.net().size();
  const std::size_t half =
      std::min<std::size_t>(problem.most_aggregates / 2, size / least_matched_size);
  if (!problem.starts_from_matching() || half <= space.aggregates.count)
    return rough_solutions(problem.first_engine(), problem.loads);
  std::vector<load_solution> solutions;
  matching_guide guide{values(size, 1.0), {}};
  const engine for_noise = problem.first_engine();
  side_jobs::run(problem.solver->threads(), [&](side_jobs& jobs) {
    jobs.start([&] { guide.features = noise_features(for_noise, 1, sweeps); });
    solutions = rough_solutions(problem.first_engine(), problem.loads);
  });
  add_load_features(problem.loads, solutions, guide.features);
  match_within(network_to_split(*problem.solver, space.aggregates), std::move(guide), half,
               problem.solver->threads(), space);
  return solutions;
}

// A split for the loads may leave a piece slower than the whole was, so the frequency comes last.
stop_reason split(const reduction_problem& problem, const std::vector<load_solution>& solutions,
                  adaptation_goal goal, coarse_space& space) {
  if (!problem.adapts()) return stop_reason::nothing_to_split;
  stop_reason reason = stop_reason::tolerance;
  if (!problem.options.frequency || problem.options.tolerance)
    reason = adapt_to_loads(*problem.solver, problem.loads, solutions, space, goal);
  if (!problem.options.frequency || !problem.capacities || reason == stop_reason::visitor)
    return reason;
  goal.tolerance = longest_time(problem, goal.max_aggregates);
  return split_slow_aggregates(*problem.solver, problem.capacities->masses(2), space, goal);
}

}  // namespace

reduced_network reduce_to_response(const reduction_problem& problem) {
  coarse_space space = problem.first_space();
  const std::vector<load_solution> solutions = solve_and_match(problem, space);
  adaptation_goal goal = first_goal(problem, space);
  for (int round = 1;; ++round) {
    const stop_reason reason = split(problem, solutions, goal, space);
    reduced_network reduced = make_model(problem, fitted_parts(problem, space), solutions);
    // Only with negative weights can the local flux promise too much.
    const double ratio = problem.tolerance() / worst_error(reduced.result);
    const bool stopped_early = reason == stop_reason::tolerance && problem.net().is_signed() &&
                               worst_error(reduced.result) > problem.tolerance();
    if (stopped_early && round < most_rounds_of_splitting) {
      goal.tolerance = goal.tolerance.value_or(0) * std::clamp(ratio, 0.1, 0.7);
      continue;
    }
    if (!stopped_early) reduced.result.stopped_by = reason;
    if (problem.request.indicators != nullptr)
      write_indicators(problem, reduced,
                       oscillation_indicators(*problem.solver, problem.loads, solutions, space));
    add_time_bounds(problem, reduced);
    return reduced;
  }
}

}  // namespace hypercircle::detail
