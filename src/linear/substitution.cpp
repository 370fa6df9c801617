#include "linear/substitution.hpp"

#include <numeric>

#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

adjacency rows_of_columns(const adjacency& columns) {
  adjacency rows{indices(columns.offsets.size(), 0), indices(columns.targets.size()),
                 values(columns.targets.size())};
  for (const index i : columns.targets) ++rows.offsets[i + 1];
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  indices next = rows.offsets;
  for (index j = 0; j < columns.size(); ++j) {
    columns.neighbours(j, [&](index i, double entry) {
      rows.targets[next[i]] = j;
      rows.weights[next[i]++] = entry;
    });
  }
  return rows;
}

// Two sums take turns, so that neither waits for its last addition.
[[gnu::always_inline]] inline panel_row gathered(const adjacency& lists, index i,
                                                 const panel_row* x) {
  const index* const at = lists.targets.data();
  const double* const entry = lists.weights.data();
  panel_row even{};
  panel_row odd{};
  std::size_t a = lists.offsets[i];
  const std::size_t end = lists.offsets[std::size_t{i} + 1];
  for (; a + 1 < end; a += 2) {
    even += entry[a] * x[at[a]];
    odd += entry[a + 1] * x[at[a + 1]];
  }
  if (a < end) even += entry[a] * x[at[a]];
  return even + odd;
}

}  // namespace

substitution::substitution(sparse_factor factor)
    : factor_(std::move(factor)), rows_(rows_of_columns(factor_.columns)) {}

void substitution::solve_in_order(panel& x) const {
  interruptible::check();
  panel_row* const at = x.data();
  const auto both_passes = [&](index /*first*/, index size) {
    for (index i = 0; i < size; ++i) at[i] -= gathered(rows_, i, at);
    for (index j = size; j-- > 0;)
      at[j] = (1 / factor_.pivots[j]) * at[j] - gathered(factor_.columns, j, at);
  };
  run_chunk(both_passes, 0, rows_.size());
}

void substitution::solve(panel& x, panel& spare) const {
  spare.resize(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) spare[k] = x[factor_.order[k]];
  solve_in_order(spare);
  for (std::size_t k = 0; k < x.size(); ++k) x[factor_.order[k]] = spare[k];
}

}  // namespace hypercircle::detail
