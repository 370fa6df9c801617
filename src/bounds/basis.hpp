// What the bounds for all loads on one network share.

#ifndef HYPERCIRCLE_SRC_BOUNDS_BASIS_HPP
#define HYPERCIRCLE_SRC_BOUNDS_BASIS_HPP

#include <optional>

#include "bounds/routing.hpp"

namespace hypercircle::detail {

struct certificate_basis {
  certificate_basis() = default;
  certificate_basis(const network& net, forest spanning);

  forest tree;

  /// No potential is larger anywhere than this times its energy norm, if it is zero at fixed
  /// vertices and has mean zero on floating components.
  double sqrt_resistance = 0;

  /// A like factor for the graph without its weakest branches. It is no bound, but says how small
  /// an error must be before the weakly attached parts can be solved on their own.
  double usual_sqrt_resistance = 0;

  double usual_resistance = 0;  ///< nine branches in ten have less

  /// With negative weights, norms are those of |A|, and |e| <= |t| / gap.
  double gap = 1;
  bool is_definite = true;
  std::optional<network> negative_part;
};

/// The resistance of the path from each vertex up the forest, to its root or to the first branch
/// with a resistance above `cut`. It is rounded up.
values path_resistances(const forest& tree, double cut = infinity);

}  // namespace hypercircle::detail

#endif
