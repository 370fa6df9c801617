// Solves on a network with CHOLMOD, refined on accurate residuals.

#ifndef HYPERCIRCLE_SRC_LINEAR_DIRECT_SOLVER_HPP
#define HYPERCIRCLE_SRC_LINEAR_DIRECT_SOLVER_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "linear/cholesky.hpp"

namespace hypercircle::detail {

/// The heaviest vertex of each floating component.
indices grounding_vertices(const network& net);

/// The leaks, with one more at each of those vertices. That makes the matrix definite, and moves
/// the solution for a balanced load only by a constant.
values grounding_leaks(const network& net, const indices& grounds);

/// The diagonal with those leaks, and 1 at fixed vertices.
values grounded_diagonal(const network& net);

/// Refers to the network, whose matrix must be semidefinite.
class direct_solver {
 public:
  explicit direct_solver(const network& net, double most_flops = cholesky::default_flops);

  /// One pass through the factor: about A^-1 residual, and zero at fixed vertices.
  values apply_inverse(values residual) const;

  /// u - candidate, to nearly full relative accuracy. `converged` hears whether the last
  /// refinement left five digits of its energy norm as they were.
  values error_of(const values& load, const values& candidate, bool* converged = nullptr) const;

  values solve(const values& load) const;

 private:
  const network& net_;
  partition groups_;
  network merged_;
  values leak_;  // added to the network's
  cholesky factor_;
};

}  // namespace hypercircle::detail

#endif
