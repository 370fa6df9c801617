// Pointwise refinement: values at single vertices, where the energy bound and the longest path do
// not settle them.

#ifndef HYPERCIRCLE_SRC_SOLVE_POINTWISE_HPP
#define HYPERCIRCLE_SRC_SOLVE_POINTWISE_HPP

#include "bounds/potential_bounds.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// Intervals whose half-widths meet the tolerance, relative to the largest potential, if doubles
/// and `iterations` allow. The start v must be admissible.
potential_bounds refine_pointwise(const engine::parts& parts, const problem& p,
                                  equilibrator& bounds, values v, double tolerance,
                                  std::size_t& iterations);

/// Fills in a finished solve's error at the vertices, from the forest's longest path. Returns
/// whether the solve meets both of its tolerances.
bool bound_each_vertex(const problem& p, const refinement_goal& goal, refined& task);

/// For a solve that does not: finds an interval at each vertex, and takes their centres for the
/// potential if those are better.
void improve_pointwise(const engine::parts& parts, const problem& p, equilibrator& bounds,
                       const refinement_goal& goal, refined& task);

}  // namespace hypercircle::detail

#endif
