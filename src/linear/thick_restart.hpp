// The largest eigenpairs of a symmetric operator, by Lanczos's method with thick restarts (Wu and
// Simon 2000, doi:10.1137/S0895479898334605). The basis V is kept orthonormal, and
//
//     K V  =  V T  +  beta v e',        so a Ritz vector V s has the residual beta |last of s|.
//
// An operator with few distinct eigenvalues soon leaves no v. The basis then goes on from noise,
// which is also how further copies of an eigenvalue are found.

#ifndef HYPERCIRCLE_SRC_LINEAR_THICK_RESTART_HPP
#define HYPERCIRCLE_SRC_LINEAR_THICK_RESTART_HPP

#include "linear/dense.hpp"
#include "linear/lanczos.hpp"

namespace hypercircle::detail {

/// Its eigenvalues must not be negative, and the largest should be near 1.
struct symmetric_operator {
  std::function<void(dense_vector&)> apply;

  /// New noise in its range, which must have more dimensions than the basis has vectors.
  std::function<dense_vector()> noise;
};

struct ritz_pairs {
  dense_vector values;   ///< descending, and more than there are vectors
  dense_matrix vectors;  ///< for the first values
};

/// Of a symmetric matrix, with so many vectors.
ritz_pairs largest_of_matrix(const dense_matrix& matrix, Eigen::Index count);

ritz_pairs largest_by_lanczos(const symmetric_operator& op, const dense_vector& start,
                              const lanczos_goal& goal);

}  // namespace hypercircle::detail

#endif
