// The reduced graph's capacities, and how far it holds in time.

#include "reduce/problem.hpp"
#include "reduce/time/aggregate_times.hpp"
#include "reduce/time/elmore_delays.hpp"
#include "reduce/time/kron_capacities.hpp"

namespace hypercircle::detail {
namespace {

// Covers the rounding of the capacities' sums.
constexpr double sum_rounding = 1e-7;

constexpr double delay_tolerance = 1e-5;

values through_basis(const prolongation& basis, const values& capacities) {
  values parts(basis.aggregates.count + 1, 0.0);
  for (index i = 0; i < count_of(capacities); ++i) {
    const indices& nodes = basis.columns[basis.aggregates.of[i]];
    for (index k = 0; k < count_of(nodes); ++k)
      parts[nodes[k]] += basis.row_of(i)[k] * capacities[i];
  }
  parts.pop_back();
  return parts;
}

// Empty if there is none.
std::string obstacle_of(const reduction_problem& problem) {
  if (!problem.options.is_first_order) return "more than positive capacitors act in time";
  if (problem.options.fits_flows()) return "the graph was fitted to flows, and not to the response";
  return problem.net().is_signed() ? "the large graph has negative weights" : "";
}

struct reduced_capacities {
  capacity_matrix matrix;
  values local_times = {};
  double added_time = 0;
};

reduced_capacities on_terminals(const reduction_problem& problem, const reduced_model_data& model,
                                time_report& report) {
  const model_parts& parts = model.parts();
  const std::vector<std::size_t> kept(model.shares().leader.begin(),
                                      model.shares().leader.begin() + parts.terminal_count);
  const engine held = held_at(problem.net(), kept, problem.solver->settings());
  reduced_capacities made;
  if (report.obstacle.empty())
    made.local_times = elmore_delays(held, problem.capacities->masses(1), delay_tolerance);
  kron_capacities moved = move_capacities(
      held, pieces_between(problem.net(), parts.space, parts.terminal_count), *problem.capacities,
      model.reduced(), report.obstacle.empty() ? largest_magnitude(made.local_times, 1) : infinity);
  made.matrix = std::move(moved.matrix);
  made.added_time = moved.time;
  report.capacity_error = moved.error;
  return made;
}

// A basis keeps the first moment in time of capacities that are not the shares.
reduced_capacities on_aggregates(const reduction_problem& problem, const reduced_model_data& model,
                                 time_report& report) {
  const model_parts& parts = model.parts();
  const capacity_matrix& large = *problem.capacities;
  reduced_capacities made{summed_capacities(large, model.aggregates())};
  report.has_cross_term = problem.has_cross_term();
  report.capacity_error = sum_rounding;
  if (parts.basis && !problem.request.options.shares.empty()) {
    made.matrix.to_ground = through_basis(*parts.basis, large.to_ground);
    if (report.obstacle.empty()) report.obstacle = "the capacities were moved by the basis";
  }
  if (report.obstacle.empty())
    made.local_times = aggregate_times(*problem.solver, parts.space, large.masses(2));
  return made;
}

}  // namespace

void add_time_bounds(const reduction_problem& problem, reduced_network& reduced) {
  if (!problem.capacities) return;
  reduction& result = reduced.result;
  const reduced_model_data& model = *reduced.answers;
  const bool is_kron = model.parts().kind == model_kind::terminals;
  time_report& report = result.time.emplace();
  report.frequency_tolerance = problem.options.frequency_tolerance;
  report.obstacle = obstacle_of(problem);
  const reduced_capacities made = (is_kron ? on_terminals : on_aggregates)(problem, model, report);
  result.capacities.assign(made.matrix.to_ground.begin(), made.matrix.to_ground.end());
  for (const auto& [a, b, capacity] : made.matrix.couplings)
    result.couplings.push_back({a, b, capacity});
  if (!report.obstacle.empty()) return;

  const double time =
      round_up(widen((wide{largest_magnitude(made.local_times, 1)} + made.added_time) *
                     (1 + report.capacity_error)));
  if (!(time < infinity)) {
    report.obstacle = is_kron ? "rounding hides the capacities, which span too many decades"
                              : "an aggregate is not connected, or has a capacity with no share";
    return;
  }
  const values local = problem.large.extended(made.local_times, 0);
  report.local.assign(local.begin(), local.end());
  report.time_constant_upper = time;
  const double product =
      valid_product({is_kron, report.has_cross_term, report.capacity_error, result.response.upper},
                    report.frequency_tolerance);
  report.valid_frequency = product > 0 ? product / time : 0;
}

void check_frequency(const reduction_problem& problem) {
  if (!problem.options.frequency) return;
  if (!problem.capacities)
    throw input_error("a frequency needs capacities", error_code::needs_capacities);
  if (const std::string obstacle = obstacle_of(problem); !obstacle.empty())
    throw input_error("no frequency can be promised, since " + obstacle);
}

double longest_time(const reduction_problem& problem, std::size_t aggregates) {
  const bool is_kron = !problem.options.terminals.empty();
  const bool may_thin = is_kron && !problem.capacities->couplings.empty();
  const double error = may_thin ? thinning_error : thinning_error / 100;
  const double response = 1 + problem.response_tolerance(static_cast<index>(aggregates));
  return valid_product({is_kron, problem.has_cross_term(), error, response},
                       problem.options.frequency_tolerance) /
         (problem.options.frequency.value_or(0) * (1.005 + (may_thin ? thinning_time : 0)));
}

}  // namespace hypercircle::detail
