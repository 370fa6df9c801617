#include "linear/substitution.hpp"

namespace hypercircle::detail {
namespace {

template <class Row>
bool is_zero(const Row& x) {
  if constexpr (lanes_in<Row> == 1) {
    return x == 0;
  } else {
    return magnitude(x).sum() == 0;
  }
}

}  // namespace

substitution::substitution(sparse_factor factor)
    : order_(std::move(factor.order)),
      pivots_(std::move(factor.pivots)),
      entries_(std::move(factor.columns.weights)),
      first_row_(order_.size()),
      is_paired_(order_.size(), 0) {
  const adjacency& columns = factor.columns;
  for (index j = 0; j < columns.size(); ++j) {
    const index* const own = columns.targets.data() + columns.offsets[j];
    const index* const next = own + columns.degree(j);
    if (j > 0 && is_paired_[j - 1] != 0) {
      first_row_[j] = first_row_[j - 1] + 1;
    } else {
      first_row_[j] = count_of(rows_);
      rows_.insert(rows_.end(), own, next);
    }
    if (j + 1 < columns.size() && columns.degree(j) == columns.degree(j + 1) + 1 && *own == j + 1 &&
        std::equal(own + 1, next, next))
      is_paired_[j] = 1;
  }
  first_entry_ = std::move(factor.columns.offsets);
}

// A load on a few vertices never reaches most columns.
template <class Row>
void substitution::pass_forward(Row* x) const {
  for (index j = 0; j < count_of(order_); ++j) {
    const Row first = x[j];
    const auto [rows, entries, count] = column_at(j);
    if (is_paired_[j] == 0) {
      if (is_zero(first)) continue;
      for (std::size_t a = 0; a < count; ++a) x[rows[a]] -= entries[a] * first;
      continue;
    }
    const Row second = x[++j] - entries[0] * first;
    x[j] = second;
    if (is_zero(first) && is_zero(second)) continue;
    const double* const beside = entries + count - 1;
    for (std::size_t a = 1; a < count; ++a) x[rows[a]] -= entries[a] * first + beside[a] * second;
  }
}

template <class Row>
void substitution::pass_backward(Row* x) const {
  for (index j = count_of(order_); j-- > 0;) {
    const auto [rows, entries, count] = column_at(j);
    Row own = (1 / pivots_[j]) * x[j];
    if (j == 0 || is_paired_[j - 1] == 0) {
      for (std::size_t a = 0; a < count; ++a) own -= entries[a] * x[rows[a]];
      x[j] = own;
      continue;
    }
    const double* const before = entries - count - 1;
    Row other = (1 / pivots_[j - 1]) * x[j - 1];
    for (std::size_t a = 0; a < count; ++a) {
      own -= entries[a] * x[rows[a]];
      other -= before[a + 1] * x[rows[a]];
    }
    x[j] = own;
    x[--j] = other - before[0] * own;
  }
}

template <class Row>
void substitution::solve_in_order(Row* x) const {
  interruptible::check();
  run_rows<Row>([&] {
    pass_forward(x);
    pass_backward(x);
  });
}

template void substitution::solve_in_order(double*) const;
template void substitution::solve_in_order(lane_row<4>*) const;
template void substitution::solve_in_order(lane_row<8>*) const;

void substitution::solve(panel& x, panel& spare) const {
  spare.resize(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) spare[k] = x[order_[k]];
  solve_in_order(spare.data());
  for (std::size_t k = 0; k < x.size(); ++k) x[order_[k]] = spare[k];
}

}  // namespace hypercircle::detail
