// The flux t on a forest that carries a residual to the roots, with bounds that cover rounding.

#ifndef HYPERCIRCLE_SRC_BOUNDS_ROUTING_HPP
#define HYPERCIRCLE_SRC_BOUNDS_ROUTING_HPP

#include <hypercircle/flux/spanning_forest.hpp>

#include "arithmetic/sums.hpp"

namespace hypercircle::detail {

/// Grows from the ground, so that fixed vertices and leaks take up what reaches them. Its weights
/// are those of the skeleton.
forest certificate_forest(const network& net);

/// The same branches, with the weights of a network that differs from theirs only in those.
forest reweighted_forest(const network& net, forest tree);

struct routed_flux {
  wide norm = 0;         ///< bounds |t|
  wide blur = 0;         ///< the part of that which stands for rounding
  wide_interval with_v;  ///< (v, r)
  wide_interval with_z;  ///< (z, r)

  bool is_blurred() const { return 5 * blur > norm; }
};

/// Turns each vertex's residual into the flux to its parent. The exact residual must sum to zero on
/// each floating component. `z` may be empty.
template <class Sum>
routed_flux route(const forest& tree, array<Sum>& residual, const values& v, const values& z);

}  // namespace hypercircle::detail

#endif
