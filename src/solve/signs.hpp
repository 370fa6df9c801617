// Negative weights. Let |A| be the Laplacian of the weights' sizes, so that A = |A| - 2 N. The gap
// is the distance from zero of the eigenvalues of the pencil (A, |A|). N = F R R' F' has low rank,
// where F holds the dipoles of a forest of negative edges, and the pencil's other eigenvalues
// are 1. So with one certified solve on |A| for each dipole, all that matters is in the small
// matrix
//
//     T = I - 2 R' F' |A|^+ F R.

#ifndef HYPERCIRCLE_SRC_SOLVE_SIGNS_HPP
#define HYPERCIRCLE_SRC_SOLVE_SIGNS_HPP

#include "graph/ground.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {

certificate_basis signed_basis(certificate_basis of_sizes, network negative_part, double gap,
                               bool is_definite);

class sign_analysis {
 public:
  /// The most independent negative edges. Each takes a solve, and the dense work grows as the cube.
  static constexpr index most_negative_edges = 3000;

  /// Throws input_error if the matrix is singular or nearly so, or has too many negative edges.
  sign_analysis(const network& net, const solver_settings& settings);
  ~sign_analysis();
  sign_analysis(const sign_analysis&) = delete;
  sign_analysis& operator=(const sign_analysis&) = delete;

  certificate_basis basis() const;
  const engine& of_sizes() const;

  /// Solves with |A| twice, and with T between (Woodbury). Refers to this object.
  std::unique_ptr<const inner_solver> make_inner_solver(bool fallback, solve_method method) const;

  struct state;

 private:
  std::unique_ptr<state> state_;
};

}  // namespace hypercircle::detail

#endif
