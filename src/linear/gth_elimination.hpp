// L D L' by star-mesh elimination, on CHOLMOD's order and supernodes. Eliminating v, with the
// weights w_j to the remaining vertices and to the ground, has
//
//     p = sum of w_j,    n_j = w_j / p,    w_jk += w_j n_k.
//
// A pivot is a sum, where Cholesky's method takes a difference, so no weak edge is lost (Grassmann,
// Taksar and Heyman 1985, doi:10.1287/opre.33.5.1107). Each column is moved by more than its
// rounding, all in one direction. The result is the exact factor of a matrix on that side of A.

#ifndef HYPERCIRCLE_SRC_LINEAR_GTH_ELIMINATION_HPP
#define HYPERCIRCLE_SRC_LINEAR_GTH_ELIMINATION_HPP

#include "linear/block_pattern.hpp"

namespace hypercircle::detail {

/// Each weight is also moved by this, which covers all underflow. Its square does not underflow.
inline constexpr double least_weight = 0x1p-490;

enum class matrix_side { below, above };

struct eliminated_columns {
  values shares;  ///< the n_j, below the diagonal of each block
  values pivots;

  /// The weights of each column were moved by this share of the sizes of the terms that made them.
  values roundings;

  bool has_failed = false;  ///< a pivot cancelled or overflowed, and the rest means nothing
};

/// L D L' lies on the given side of A - diag(shifts). Shifts must not be negative, and double the
/// work. They may be left empty for the side above, if no weight is negative.
eliminated_columns eliminate_stars(const block_pattern& pattern, const adjacency& rows,
                                   const values& leaks, const values& shifts, matrix_side side);

}  // namespace hypercircle::detail

#endif
