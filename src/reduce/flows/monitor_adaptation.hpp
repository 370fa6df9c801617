// Aggregates for monitored edges. Whoever knows only each aggregate's total demand must take the
// mean transfer factor k for all its vertices. If their demands d vary on their own by some
// fraction, the error of the flow has a variance in proportion to the sum of d^2 (h - k)^2. That
// over the square of the edge's limit is the indicator.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_MONITOR_ADAPTATION_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_MONITOR_ADAPTATION_HPP

#include "reduce/aggregates/adaptation.hpp"

namespace hypercircle::detail {

/// How many of the goal's aggregates to leave for this.
std::size_t aggregates_for_monitoring(const adaptation_goal& goal);

/// For a solver whose network has the vertices that the goal's options name.
stop_reason adapt_to_monitored(const engine& solver, coarse_space& space,
                               const adaptation_goal& goal);

}  // namespace hypercircle::detail

#endif
