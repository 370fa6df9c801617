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
  struct column {
    const index* rows;
    const double* entries;
    std::size_t count;
  };
  column column_at(index j) const {
    return {rows_.data() + first_row_[j], entries_.data() + first_entry_[j],
            first_entry_[j + 1] - first_entry_[j]};
  }
  template <class Row>
  void pass_forward(Row* x) const;
  template <class Row>
  void pass_backward(Row* x) const;

  indices order_;
  values pivots_;
  values entries_;
  indices first_entry_;  // of each column, and then the end
  indices rows_;
  indices first_row_;

  // Whether the next column has this one's rows, but for its own. The two then share their passes,
  // and the list of their rows.
  std::vector<char> is_paired_;
};

}  // namespace hypercircle::detail

#endif
