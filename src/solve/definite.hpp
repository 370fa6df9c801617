// Negative weights in a definite matrix, however many. If A - g |A| has a Cholesky factor, with a
// margin for its rounding, then the gap is at least g.

#ifndef HYPERCIRCLE_SRC_SOLVE_DEFINITE_HPP
#define HYPERCIRCLE_SRC_SOLVE_DEFINITE_HPP

#include "solve/direct_method.hpp"

namespace hypercircle::detail {

struct definite_matrix {
  certificate_basis basis;
  std::unique_ptr<const direct_method> method;
};

/// Nothing if the matrix is not definite, or if a solve for each negative weight is the cheaper
/// way.
std::optional<definite_matrix> confirm_definite(const network& net, solve_method wanted);

/// The least ratio of the energy to that of the weights' sizes. Throws input_error, which names the
/// task, if the matrix has a negative eigenvalue.
double semidefinite_gap(const network& net, const solver_settings& settings,
                        const std::string& task);

}  // namespace hypercircle::detail

#endif
