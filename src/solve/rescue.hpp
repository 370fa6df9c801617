// Values at single vertices, where the energy bound and the longest path do not settle them.

#ifndef HYPERCIRCLE_SRC_SOLVE_RESCUE_HPP
#define HYPERCIRCLE_SRC_SOLVE_RESCUE_HPP

#include "bounds/potential_bounds.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// Intervals whose half-widths meet the tolerance, relative to the largest potential, if doubles
/// and `iterations` allow. The start v must be admissible.
potential_bounds pin_down(const engine::parts& parts, const problem& p, equilibrator& bounds,
                          values v, double tolerance, std::size_t& iterations);

/// Ends a solve: bounds the error at each vertex and, if `may_rescue` and a tolerance is missed,
/// replaces the potential by a better one where there is one.
void settle(const engine::parts& parts, const problem& p, equilibrator& bounds,
            const refinement_goal& goal, bool may_rescue, refined& task);

}  // namespace hypercircle::detail

#endif
