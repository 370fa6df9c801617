// The Kron equivalent on terminals, with Ward's loads for the loads that are given.

#include "reduce/kron/kron.hpp"
#include "reduce/problem.hpp"

namespace hypercircle::detail {

reduced_network reduce_to_terminals(const reduction_problem& problem) {
  const coarse_space space = problem.first_space();
  problem.check_edge_limit(space.aggregates);
  const index terminals = count_of(problem.options.terminals);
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
  return reduced;
}

}  // namespace hypercircle::detail
