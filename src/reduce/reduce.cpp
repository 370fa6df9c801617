// The entry to reduce, and the steps that its drivers share.

#include "reduce/problem.hpp"

namespace hypercircle::detail {
namespace {

bool meets_tolerances(const reduction_problem& problem, const reduced_network& reduced) {
  const reduction& result = reduced.result;
  if (!(result.transfer_error_upper <= transfer_tolerance)) return false;
  if (result.time && result.time->valid_frequency < problem.options.frequency.value_or(0))
    return false;
  if (result.flows) return result.flows->relative_error_upper <= problem.tolerance();
  if (const std::optional<double> wanted = problem.options.basis_tolerance;
      wanted && !(result.basis && result.basis->error_upper <= *wanted))
    return false;
  // The pieces of a Kron equivalent stay connected, whatever the limit on edges.
  if (result.terminal_count > 0 &&
      num_edges(result.graph) + result.conditions.leaks.size() > result.max_edges)
    return false;
  return worst_error(result) <= problem.tolerance() &&
         distance_from_one(result.response) <=
             problem.response_tolerance(reduced.aggregates.count) &&
         std::all_of(result.injections.begin(), result.injections.end(),
                     [](const equivalent_loads& ward) { return ward.converged; });
}

}  // namespace

// The square of a basis's error is a difference from the response, which must be known that well.
measured_response measure_for(const reduction_problem& problem, const coarse_space& space) {
  const index count = space.aggregates.count;
  const double for_basis =
      problem.options.basis ? std::pow(problem.basis_target(count).tolerance, 2) / 2 : infinity;
  return measure_response(*problem.solver, space,
                          std::min(problem.edge_goal(count).tolerance, for_basis),
                          problem.request.visitor);
}

std::shared_ptr<const prolongation> basis_for(const reduction_problem& problem,
                                              const coarse_space& space,
                                              const measured_response& response) {
  return std::make_shared<const prolongation>(
      build_basis(*problem.solver, space, response, problem.basis_target(space.aggregates.count),
                  problem.request.visitor));
}

reduced_network make_model(const reduction_problem& problem, model_parts parts,
                           const std::vector<load_solution>& solutions) {
  parts.format = problem.options.format;
  parts.monitored = checked_edges(problem.large.stated(), problem.request.options.monitor);
  const auto model = std::make_shared<const reduced_model_data>(std::move(parts), problem.solver);
  const sparsity_goal goal = problem.edge_goal(model->aggregates().count);
  reduction result;
  result.response = model->format().response(std::min(goal.tolerance, 1.0));
  result.response_risk = model->parts().response.risk;
  // An indefinite response has no bounds that the format could widen.
  result.format_rounding = result.response.lower < 0 ? 0 : model->format().fraction();
  result.response_tolerance = goal.tolerance;
  result.max_edges = goal.max_edges;
  result.monitored_by = problem.options.monitored_by;
  const reduction_visitor& visitor = problem.request.visitor;
  for (const load_solution& solved : solutions)
    result.variations.push_back(variation_upper(solved, model->aggregates(), model->shares()));
  const bool takes_wards = model->parts().kind == model_kind::terminals && problem.are_loads_given;
  for (std::size_t k = 0; !takes_wards && k < solutions.size(); ++k) {
    if (visitor && result.response_risk > 0)
      call_out(visitor, reduction_progress{reduction_stage::bounds, k, solutions.size(),
                                           worst_error(result)});
    // These loads were solved for, which bounds |u| better than the reduced graph can.
    error_bounds& error = result.loads.emplace_back(model->answer(problem.loads[k], true).error);
    error.relative_upper =
        std::min(error.relative_upper, round_up(widen(wide{error.upper} / solutions[k].norm)));
  }
  if (const auto& basis = model->parts().basis) {
    const double all = all_loads_error(basis->bounds, result.response, problem.net().has_fixed());
    result.basis = {basis->bounds.error, all * (1 + 4 * rounding_room), basis->entries.size()};
  }
  const values shares = problem.large.extended(model->shares().share, 0);
  result.shares.assign(shares.begin(), shares.end());
  return network_of_model(model, std::move(result), problem.options.balance);
}

double worst_error(const reduction& result) {
  double worst = 0;
  for (const error_bounds& error : result.loads) worst = std::max(worst, error.relative_upper);
  return worst;
}

void write_indicators(const reduction_problem& problem, const reduced_network& reduced,
                      const values& indicators) {
  const indices& of = reduced.aggregates.of;
  for (std::size_t i = 0; i < of.size(); ++i)
    problem.request.indicators->push_back(
        of[i] == none ? 0 : indicators[of[i]] * reduced.result.shares[i]);
}

reduced_network reduce_with_guarantee(const network& stated, std::vector<values> right_hand_sides,
                                      const reduction_request& request) {
  const default_rounding guard;
  const reduction_problem problem(stated, std::move(right_hand_sides), request);
  const reduction_options& options = problem.options;
  reduced_network reduced = !options.terminals.empty() ? reduce_to_terminals(problem)
                            : options.fits_flows()     ? reduce_to_flows(problem)
                                                       : reduce_to_response(problem);
  reduction& result = reduced.result;
  if (options.requires_basis && !result.basis)
    throw input_error("a basis needs a definite response", error_code::indefinite_response);
  if (options.transfers)
    find_transfers(*problem.solver, reduced.answers->parts().space, request.visitor, result);
  result.converged = meets_tolerances(problem, reduced);
  return reduced;
}

}  // namespace hypercircle::detail
