// Gaussian elimination on dense matrices: the method that the library is checked against.

#ifndef HYPERCIRCLE_TEST_SUPPORT_DENSE_HPP
#define HYPERCIRCLE_TEST_SUPPORT_DENSE_HPP

#include <utility>
#include <vector>

namespace support {

template <class Number>
using dense_matrix = std::vector<std::vector<Number>>;

/// Rows are swapped only where a pivot is zero.
template <class Number>
std::vector<Number> dense_solve(dense_matrix<Number> a, std::vector<Number> b) {
  const std::size_t n = b.size();
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = k + 1; i < n && a[k][k] == 0; ++i) {
      std::swap(a[k], a[i]);
      std::swap(b[k], b[i]);
    }
    for (std::size_t i = k + 1; i < n; ++i) {
      if (a[i][k] == 0) continue;
      const Number factor = a[i][k] / a[k][k];
      for (std::size_t j = k + 1; j < n; ++j) a[i][j] -= factor * a[k][j];
      b[i] -= factor * b[k];
    }
  }
  for (std::size_t k = n; k-- > 0;) {
    for (std::size_t j = k + 1; j < n; ++j) b[k] -= a[k][j] * b[j];
    b[k] /= a[k][k];
  }
  return b;
}

}  // namespace support

#endif
