// The Poincaré constant: the largest C with C |v| <= |v|_A, for v of mean zero on each floating
// component. It is the square root of the smallest eigenvalue of A that is not zero.

#ifndef HYPERCIRCLE_LINEAR_POINCARE_HPP
#define HYPERCIRCLE_LINEAR_POINCARE_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle {
namespace detail {

/// One for each component; infinite where no potential but a constant is possible.
values poincare_constants(const network& net);
double smallest_poincare_constant(const network& net);

}  // namespace detail

/// A lower bound on the smallest constant of any component, confirmed by a count of pivots.
template <class Graph, class WeightMap, detail::require_weighted<Graph, WeightMap> = 0>
double poincare_constant(const Graph& g, WeightMap weight) {
  return detail::smallest_poincare_constant(detail::make_network(detail::numbering(g), weight));
}

}  // namespace hypercircle

#endif
