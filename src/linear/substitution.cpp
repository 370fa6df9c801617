#include "linear/substitution.hpp"

namespace hypercircle::detail {
namespace {

template <class Row>
void pass_forward(const adjacency& columns, const char* is_paired, Row* x) {
  const index* const rows = columns.targets.data();
  const double* const entries = columns.weights.data();
  for (index j = 0; j < columns.size(); ++j) {
    const Row first = x[j];
    const std::size_t begin = columns.offsets[j];
    const std::size_t end = columns.offsets[j + 1];
    if (is_paired[j] == 0) {
      for (std::size_t a = begin; a < end; ++a) x[rows[a]] -= entries[a] * first;
      continue;
    }
    const Row second = x[++j] - entries[begin] * first;
    x[j] = second;
    for (std::size_t a = begin + 1, b = end; a < end; ++a, ++b)
      x[rows[a]] -= entries[a] * first + entries[b] * second;
  }
}

template <class Row>
void pass_backward(const adjacency& columns, const char* is_paired, const values& pivots, Row* x) {
  const index* const rows = columns.targets.data();
  const double* const entries = columns.weights.data();
  for (index j = columns.size(); j-- > 0;) {
    const std::size_t begin = columns.offsets[j];
    const std::size_t end = columns.offsets[j + 1];
    Row own = (1 / pivots[j]) * x[j];
    if (j == 0 || is_paired[j - 1] == 0) {
      for (std::size_t a = begin; a < end; ++a) own -= entries[a] * x[rows[a]];
      x[j] = own;
      continue;
    }
    const std::size_t before = columns.offsets[j - 1];
    Row other = (1 / pivots[j - 1]) * x[j - 1];
    for (std::size_t a = begin, b = before + 1; a < end; ++a, ++b) {
      own -= entries[a] * x[rows[a]];
      other -= entries[b] * x[rows[a]];
    }
    x[j] = own;
    x[--j] = other - entries[before] * own;
  }
}

}  // namespace

substitution::substitution(sparse_factor factor)
    : factor_(std::move(factor)), is_paired_(factor_.columns.size(), 0) {
  const adjacency& columns = factor_.columns;
  for (index j = 0; j + 1 < columns.size(); ++j) {
    const index* const own = columns.targets.data() + columns.offsets[j];
    const index* const next = own + columns.degree(j);
    if (columns.degree(j) == columns.degree(j + 1) + 1 && *own == j + 1 &&
        std::equal(own + 1, next, next))
      is_paired_[j] = 1;
  }
}

template <class Row>
void substitution::solve_in_order(Row* x) const {
  interruptible::check();
  run_rows<Row>([&] {
    pass_forward(factor_.columns, is_paired_.data(), x);
    pass_backward(factor_.columns, is_paired_.data(), factor_.pivots, x);
  });
}

template void substitution::solve_in_order(double*) const;
template void substitution::solve_in_order(lane_row<4>*) const;
template void substitution::solve_in_order(lane_row<8>*) const;

void substitution::solve(panel& x, panel& spare) const {
  spare.resize(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) spare[k] = x[factor_.order[k]];
  solve_in_order(spare.data());
  for (std::size_t k = 0; k < x.size(); ++k) x[factor_.order[k]] = spare[k];
}

}  // namespace hypercircle::detail
