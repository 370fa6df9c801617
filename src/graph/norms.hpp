// Energy norms with rigorous bounds on their rounding. Negative weights count by their size.

#ifndef HYPERCIRCLE_SRC_GRAPH_NORMS_HPP
#define HYPERCIRCLE_SRC_GRAPH_NORMS_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "arithmetic/rounding.hpp"

namespace hypercircle::detail {

wide_interval norm_bounds(const network& net, const values& potential, int threads);

/// Bounds on the energy norm of the exact sum a + sign b, for a sign of 1 or -1.
wide_interval norm_bounds(const network& net, const values& a, double sign, const values& b,
                          int threads);

double largest_magnitude(const values& x, int threads);

}  // namespace hypercircle::detail

#endif
