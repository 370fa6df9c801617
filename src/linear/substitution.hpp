// Forward and backward substitution with a Cholesky factor, for one load or a panel of them.

#ifndef HYPERCIRCLE_SRC_LINEAR_SUBSTITUTION_HPP
#define HYPERCIRCLE_SRC_LINEAR_SUBSTITUTION_HPP

#include "linear/cholesky.hpp"
#include "linear/panel.hpp"

namespace hypercircle::detail {

class substitution {
 public:
  explicit substitution(sparse_factor factor);

  const sparse_factor& factor() const { return factor_; }

  /// Replaces the loads by the solutions. Their rows are in the factor's order.
  template <class Row>
  void solve_in_order(Row* x) const;

  /// The same for rows in the order of the vertices. `spare` is scratch.
  void solve(panel& x, panel& spare) const;

 private:
  sparse_factor factor_;

  // Whether the next column has this one's rows, but for its own. The two then share their passes.
  std::vector<char> is_paired_;
};

}  // namespace hypercircle::detail

#endif
