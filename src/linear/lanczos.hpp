// The lowest modes of a pencil, by Lanczos's method on M^1/2 A^-1 M^1/2. Constants on
// floating components, and the modes that are known, are projected out. Nothing here is proved.

#ifndef HYPERCIRCLE_SRC_LINEAR_LANCZOS_HPP
#define HYPERCIRCLE_SRC_LINEAR_LANCZOS_HPP

#include "linear/pencil.hpp"

namespace hypercircle::detail {

struct mode {
  values vector;     ///< with x'Mx = 1
  double value = 0;  ///< x'Ax
};

struct lanczos_goal {
  index count = 1;   ///< at most the pencil's dimension, less the known modes
  index spare = 12;  ///< vectors that are held besides those
  double tolerance = 1e-8;
  std::uint64_t seed = 1;

  /// Asked before each solve, once there are vectors to give. False ends the iteration.
  std::function<bool()> goes_on;
};

struct lanczos_result {
  std::vector<mode> modes;  ///< as many as were asked for; orthogonal, also to the known ones

  /// Of the inverse's eigenvalues, inverted: ascending, and more than there are modes.
  std::vector<double> estimates;
};

/// One run usually finds only one copy of a repeated eigenvalue, and its rounding is relative to
/// the lowest. The inverse may be that of A less a multiple of M.
lanczos_result lowest_modes(const pencil& problem, const inverse_action& inverse,
                            const std::vector<const values*>& known, const lanczos_goal& goal);

}  // namespace hypercircle::detail

#endif
