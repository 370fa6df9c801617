// The paper's loop for a reduced graph. Its estimator is the local flux that carries each load's
// oscillation, and the variation of a rough solution inside the aggregates.

#ifndef HYPERCIRCLE_SRC_REDUCE_AGGREGATES_ADAPTATION_HPP
#define HYPERCIRCLE_SRC_REDUCE_AGGREGATES_ADAPTATION_HPP

#include "adapt/loop.hpp"
#include "reduce/aggregates/load_solutions.hpp"

namespace hypercircle::detail {

struct adaptation_goal {
  const reduction_options& options;  ///< for the user's rules, and the kept vertices
  const reduction_visitor& visitor;
  std::size_t max_aggregates;
  std::size_t most_gradual;  ///< On the way to more, the rounds must grow only with the logarithm.
  std::optional<double> tolerance = {};  ///< on the estimate

  /// Tells the visitor, and returns whether to go on.
  bool report(index count, double error) const {
    return !visitor || call_out(visitor, reduction_progress{reduction_stage::aggregates, count,
                                                            max_aggregates, error});
  }
};

/// The user's rules, or else bulk marking of this fraction and cuts along level sets. A cut leaves
/// each side the fraction `least_side` of the members, or with none, only enough to keep pace.
/// The rules refer to the space and the goal.
splitting_rules rules_for(const coarse_space& space, const adaptation_goal& goal, double marked,
                          std::optional<double> least_side);

/// Where negative edges make the matrix indefinite, an interface through one would show that in the
/// response. So this network has shorts for those inside aggregates.
network network_to_split(const large_solver& solver, const partition& aggregates);

/// The tolerance is on |t| / |u| for all loads. Without one, the variation counts too.
stop_reason adapt_to_loads(const large_solver& solver, const std::vector<values>& loads,
                           const std::vector<load_solution>& solutions, coarse_space& space,
                           const adaptation_goal& goal);

/// Each aggregate's part of the sum of |t|^2 / |u|^2 over the loads.
values oscillation_indicators(const large_solver& solver, const std::vector<values>& loads,
                              const std::vector<load_solution>& solutions,
                              const coarse_space& space);

/// Joins aggregates that make the response indefinite. Returns whether there were any to join.
bool merge_negative_parts(const network& net, const std::vector<values>& negative_loads,
                          const std::vector<std::size_t>& keep, coarse_space& space);

}  // namespace hypercircle::detail

#endif
