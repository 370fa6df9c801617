// Forward and backward substitution with a Cholesky factor, for one load or a panel of them.

#ifndef HYPERCIRCLE_SRC_LINEAR_SUBSTITUTION_HPP
#define HYPERCIRCLE_SRC_LINEAR_SUBSTITUTION_HPP

#include "linear/cholesky.hpp"
#include "linear/panel.hpp"

namespace hypercircle::detail {

class substitution {
 public:
  explicit substitution(sparse_factor factor);

  const indices& order() const { return order_; }
  std::size_t entry_count() const { return entries_.size(); }

  /// Replaces the loads by the solutions. Their rows are in the factor's order.
  template <class Row>
  void solve_in_order(Row* x) const;

  /// The same for rows in the order of the vertices. `spare` is scratch.
  void solve(panel& x, panel& spare) const;

 private:
  // Up to four columns in a row, each of which has the rows of the one before, but for its own.
  // They share their passes, and the list of the rows below them all.
  struct column_group {
    index width;
    index count;  // of those rows
  };

  template <class Row>
  void pass_forward(Row* x) const;
  template <class Row>
  void pass_backward(Row* x) const;

  indices order_;
  values inverse_pivots_;
  values entries_;  // group by group, as are the rows
  indices rows_;
  array<column_group> groups_;
};

}  // namespace hypercircle::detail

#endif
