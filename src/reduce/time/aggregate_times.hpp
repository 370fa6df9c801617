// The time constant of aggregates: the slowest mode of any of them on its own. That is the Poincare
// constant of Xu and Zikatanov, made local. The variance of a potential inside the aggregates, by
// their masses, is at most that time multiplied by its energy.

#ifndef HYPERCIRCLE_SRC_REDUCE_TIME_AGGREGATE_TIMES_HPP
#define HYPERCIRCLE_SRC_REDUCE_TIME_AGGREGATE_TIMES_HPP

#include "reduce/aggregates/adaptation.hpp"

namespace hypercircle::detail {

/// An upper bound for the aggregate of each vertex. Weights must be positive. Where the masses are
/// not in proportion to the shares, they are first raised until they are.
values aggregate_times(const large_solver& solver, const coarse_space& space, const values& masses);

/// Splits along the slowest modes, until no time is above the goal's tolerance.
stop_reason split_slow_aggregates(const large_solver& solver, const values& masses,
                                  coarse_space& space, const adaptation_goal& goal);

}  // namespace hypercircle::detail

#endif
