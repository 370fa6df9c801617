// Forward and backward substitution with a Cholesky factor, for a panel of loads at once.

#ifndef HYPERCIRCLE_SRC_LINEAR_SUBSTITUTION_HPP
#define HYPERCIRCLE_SRC_LINEAR_SUBSTITUTION_HPP

#include "linear/cholesky.hpp"
#include "linear/panel.hpp"

namespace hypercircle::detail {

/// Holds the factor by rows and by columns, so that each pass only gathers and never scatters.
class substitution {
 public:
  explicit substitution(sparse_factor factor);

  /// The vertex of each row of the factor.
  const indices& order() const { return factor_.order; }

  /// Replaces the loads by the solutions. Their rows are in the factor's order.
  void solve_in_order(panel& x) const;

  /// The same for rows in the order of the vertices. `spare` is scratch.
  void solve(panel& x, panel& spare) const;

 private:
  sparse_factor factor_;
  adjacency rows_;
};

}  // namespace hypercircle::detail

#endif
