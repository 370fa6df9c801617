// The Kron equivalent on terminals, with Ward's loads for the loads that are given.

#include "reduce/kron/inner_vertices.hpp"
#include "reduce/kron/kron.hpp"
#include "reduce/problem.hpp"
#include "reduce/time/elmore_delays.hpp"

namespace hypercircle::detail {
namespace {

// About how many edges a fit takes for each node of a large piece.
element_costs costs_for(const reduction_problem& problem, std::size_t nodes) {
  const sparsity_goal goal = problem.edge_goal(static_cast<index>(nodes));
  return {problem.capacities ? 1.0 : 0.0, goal.is_exact ? infinity : 2 / std::sqrt(goal.tolerance)};
}

std::vector<std::size_t> needed_vertices(const reduction_problem& problem) {
  std::vector<std::size_t> needed = problem.options.terminals;
  if (problem.capacities) keep_each_component(problem.net(), needed);
  return needed;
}

// Adds the inner vertices. Branch points come before the frequency, since they
// shorten the delays too, and again after it, since there may be new ones.
std::vector<std::size_t> with_inner_vertices(const reduction_problem& problem,
                                             std::vector<std::size_t> kept, stop_reason& reason) {
  const network& net = problem.net();
  if (problem.options.inner_vertices == false) return kept;
  keep_branch_points(net, costs_for(problem, kept.size()), kept);
  if (!problem.options.frequency || !problem.capacities) return kept;
  const std::size_t before = kept.size();
  const adaptation_goal goal = problem.adaptation();
  reason = keep_slow_vertices(
      *problem.solver, problem.capacities->masses(1),
      {[&](std::size_t count) { return longest_time(problem, count); }, goal.max_aggregates,
       [&](std::size_t count, double ratio) {
         return goal.report(static_cast<index>(count), ratio);
       }},
      kept);
  if (kept.size() > before) keep_branch_points(net, costs_for(problem, kept.size()), kept);
  return kept;
}

template <class Numbers>
std::size_t nonzero_count(const Numbers& all) {
  return all.size() - static_cast<std::size_t>(std::count(all.begin(), all.end(), 0.0));
}

// By the edges, leaks, capacities, couplings, and the sources for the first load.
double relative_size(const reduction_problem& problem, const reduction& small) {
  const network& net = problem.net();
  std::size_t before = net.rows().edge_count() + net.conditions().leaks.size() +
                       (problem.capacities ? problem.capacities->element_count() : 0);
  std::size_t after = num_edges(small.graph) + small.conditions.leaks.size() +
                      small.couplings.size() + nonzero_count(small.capacities);
  if (!small.injections.empty()) {
    before += nonzero_count(problem.loads[0]);
    after += nonzero_count(small.injections[0].load);
  }
  return static_cast<double>(after) / static_cast<double>(std::max<std::size_t>(before, 1));
}

reduced_network reduce_to(const reduction_problem& problem, const std::vector<std::size_t>& kept) {
  const coarse_space space = terminal_space(problem.net(), kept);
  problem.check_count(space.aggregates.count);
  problem.check_edge_limit(space.aggregates);
  const index terminals = count_of(kept);
  kron_equivalent kron =
      eliminate_others(*problem.solver, space, terminals, problem.edge_goal(space.aggregates.count),
                       problem.responses());
  model_parts parts(model_kind::terminals, problem.large, space, kron.reduced,
                    std::move(kron.response));
  parts.terminal_count = terminals;
  if (problem.options.basis && !problem.responses().is_sampled(space.aggregates.count)) {
    if (const measured_response response = measure_for(problem, space); !response.is_indefinite)
      parts.basis = basis_for(problem, space, response);
  }
  const bool solves = !problem.loads.empty() && !problem.large.plain().has_drops();
  const std::vector<load_solution> solutions =
      solves ? rough_solutions(problem.solver->held(), problem.loads)
             : std::vector<load_solution>{};
  reduced_network reduced = make_model(problem, std::move(parts), solutions);
  reduced.result.equivalent_edges = std::move(kron.equivalent_edges);
  for (std::size_t k = 0; problem.are_loads_given && k < problem.loads.size(); ++k) {
    reduced.result.injections.push_back(ward_loads_of(*reduced.answers, problem.loads[k]));
    reduced.result.loads.push_back(reduced.result.injections.back().error);
  }
  reduced.result.terminal_count = problem.options.terminals.size();
  reduced.result.inner_vertices = kept.size() - reduced.result.terminal_count;
  add_time_bounds(problem, reduced);
  return reduced;
}

}  // namespace

reduced_network reduce_to_terminals(const reduction_problem& problem) {
  problem.first_space();  // That checks the terminals.
  stop_reason reason = stop_reason::nothing_to_split;
  const std::vector<std::size_t> needed = needed_vertices(problem);
  std::vector<std::size_t> kept = with_inner_vertices(problem, needed, reason);
  reduced_network reduced = reduce_to(problem, kept);
  // The inner vertices follow a forecast of the fit's edges. If that gains little, try without.
  if (kept.size() > needed.size() && !problem.options.frequency && !problem.net().is_signed() &&
      relative_size(problem, reduced.result) > 0.5) {
    reduced_network plain = reduce_to(problem, needed);
    if (distance_from_one(plain.result.response) <= plain.result.response_tolerance &&
        relative_size(problem, plain.result) <
            std::min(relative_size(problem, reduced.result), 1.0))
      reduced = std::move(plain);
  }
  // In place of a larger result, first only what is in series is eliminated, and then nothing.
  for (const bool keeps_all : {false, true}) {
    if (problem.options.inner_vertices == false || relative_size(problem, reduced.result) <= 1)
      break;
    const std::size_t before = kept.size();
    keeps_all ? keep_all_vertices(problem.net(), kept)
              : keep_branch_points(problem.net(), {-infinity, infinity}, kept);
    if (kept.size() > before) reduced = reduce_to(problem, kept);
  }
  reduced.result.stopped_by = reason;
  return reduced;
}

}  // namespace hypercircle::detail
