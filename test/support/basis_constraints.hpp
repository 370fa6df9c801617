// What every basis must meet, whatever its tolerance: Q'P = I, and rows that sum to 1.

#ifndef HYPERCIRCLE_TEST_SUPPORT_BASIS_CONSTRAINTS_HPP
#define HYPERCIRCLE_TEST_SUPPORT_BASIS_CONSTRAINTS_HPP

#include "support/random_problem.hpp"

namespace support {

/// With leaks, the ground takes a part of a row, and it has no column.
template <class Model>
void check_basis_constraints(const Model& model, const labels& aggregate, bool has_leaks) {
  const hc::sparse_rows basis = model.basis_matrix();
  dense_matrix<double> means(basis.column_count, numbers(basis.column_count, 0.0));
  double largest_entry = 1;
  double row_error = 0;
  for (std::size_t v = 0; v < aggregate.size(); ++v) {
    double sum = 0;
    for (std::size_t k = basis.offsets[v]; k < basis.offsets[v + 1]; ++k) {
      means[aggregate[v]][basis.columns[k]] += model.shares[v] * basis.entries[k];
      largest_entry = std::max(largest_entry, std::abs(basis.entries[k]));
      sum += basis.entries[k];
    }
    row_error = std::max(row_error, std::abs(sum - 1));
  }
  double mean_error = 0;
  for (std::size_t a = 0; a < means.size(); ++a) {
    means[a][a] -= 1;
    for (const double error : means[a]) mean_error = std::max(mean_error, std::abs(error));
  }
  BOOST_TEST(mean_error <= 1e-12 * largest_entry);
  if (!has_leaks) BOOST_TEST(row_error <= 1e-12 * largest_entry);
}

}  // namespace support

#endif
