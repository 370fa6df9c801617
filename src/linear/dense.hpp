// Dense matrices: Eigen holds them, and the BLAS and LAPACK do the large work. Include this before
// any of Eigen's headers.

#ifndef HYPERCIRCLE_SRC_LINEAR_DENSE_HPP
#define HYPERCIRCLE_SRC_LINEAR_DENSE_HPP

// A user's program may hold Eigen's templates too, compiled with fast-math or other alignment, and
// the linker keeps one copy of each. Under another name ours cannot be mistaken for theirs.
#define Eigen hypercircle_eigen
// Eigen's own threads would run in the caller's floating-point mode.
#define EIGEN_DONT_PARALLELIZE

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <functional>
#include <hypercircle/graph/interval.hpp>
#include <optional>

namespace hypercircle::detail {

using dense_matrix = Eigen::MatrixXd;
using dense_vector = Eigen::VectorXd;

/// Bounds the relative rounding error of a sum of so many products, with room for a few more
/// operations.
inline double rounding_of(Eigen::Index terms) {
  return static_cast<double>(terms + 8) * std::numeric_limits<double>::epsilon();
}

/// An upper bound on the 2-norm of the matrix of absolute values.
double norm_above(const dense_matrix& a);

dense_matrix product(const dense_matrix& a, const dense_matrix& b);

/// R' a R and R R', for a lower triangular R.
dense_matrix whitened_by(const dense_matrix& factor, dense_matrix a);
dense_matrix matrix_of_factor(const dense_matrix& factor);

/// The lower triangular R with R R' about a, unless a is not definite.
std::optional<dense_matrix> cholesky_factor(const dense_matrix& a);

/// By elimination with pivoting. It is not finite if that breaks down.
dense_matrix inverse_of(dense_matrix a);

/// The inverse of R R'.
dense_matrix inverse_from_factor(const dense_matrix& factor);

/// The extreme eigenvalues of a symmetric matrix, as computed.
interval estimated_spectrum(dense_matrix a);

/// The eigenvectors of a symmetric matrix whose eigenvalues are below -margin, as columns.
dense_matrix negative_directions(const dense_matrix& a, double margin);

/// The leading columns of U S, for the singular value decomposition U S V' of a: at most `count`,
/// and none below the share `least` of the first.
dense_matrix principal_components(const dense_matrix& a, std::size_t count, double least);

/// An interval that holds every eigenvalue of the symmetric matrix with a's lower triangle. With
/// an estimate from inside, it first tries one that is a hundredth wider.
interval confirmed_spectrum(const dense_matrix& a, const std::optional<interval>& estimate = {});

/// A number below every eigenvalue, for a matrix with this Cholesky factor.
double confirmed_lowest(const dense_matrix& a, const dense_matrix& factor);

/// The extreme Ritz values of a symmetric operator after some steps of Lanczos's method.
interval ritz_range(const std::function<dense_vector(const dense_vector&)>& apply,
                    Eigen::Index size);

}  // namespace hypercircle::detail

#endif
