// Solves on a network with CHOLMOD, refined on accurate residuals.

#ifndef HYPERCIRCLE_SRC_LINEAR_DIRECT_SOLVER_HPP
#define HYPERCIRCLE_SRC_LINEAR_DIRECT_SOLVER_HPP

#include "linear/grounded_factor.hpp"

namespace hypercircle::detail {

/// Refers to the network, whose matrix must be semidefinite.
class direct_solver {
 public:
  explicit direct_solver(const network& net);

  /// One pass through the factor: about A^-1 residual, and zero at fixed vertices.
  values apply_inverse(values residual) const;

  /// u - candidate, to nearly full relative accuracy. `converged` hears whether the last
  /// refinement left five digits of its energy norm as they were.
  values error_of(const values& load, const values& candidate, bool* converged = nullptr) const;

  values solve(const values& load) const;

 private:
  const network& net_;
  grounded_factor factor_;
  values leak_;  // added to the network's
};

}  // namespace hypercircle::detail

#endif
