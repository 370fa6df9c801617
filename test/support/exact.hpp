// Exact fractions, and whether bounds hold against them. No comparison has a tolerance.

#ifndef HYPERCIRCLE_TEST_SUPPORT_EXACT_HPP
#define HYPERCIRCLE_TEST_SUPPORT_EXACT_HPP

#include <boost/multiprecision/gmp.hpp>

#include "support/random_problem.hpp"

namespace support {

using rational = boost::multiprecision::number<boost::multiprecision::gmp_rational,
                                               boost::multiprecision::et_off>;
using rationals = std::vector<rational>;

inline rational squared(double x) {
  return rational(x) * rational(x);
}

/// `error` and `energy` are the squares of |u - v| and |u|.
inline bool holds(const hc::error_bounds& bounds, const rational& error, const rational& energy) {
  return std::isfinite(bounds.lower) && bounds.lower >= 0 && squared(bounds.lower) <= error &&
         (bounds.upper == HUGE_VAL || (bounds.upper >= 0 && error <= squared(bounds.upper))) &&
         (bounds.relative_upper == HUGE_VAL ||
          (bounds.relative_upper >= 0 && error <= squared(bounds.relative_upper) * energy));
}

inline bool holds(const hc::interval& range, const rational& value) {
  return (range.lower == -HUGE_VAL ||
          (std::isfinite(range.lower) && rational(range.lower) <= value)) &&
         (range.upper == HUGE_VAL ||
          (std::isfinite(range.upper) && value <= rational(range.upper)));
}

/// The square of the norm in which errors are measured: parallel edges add, and then count by size.
inline rational squared_norm(const random_problem& p, const rationals& x) {
  const dense_matrix<rational> a = p.matrix<rational>();
  rational sum = 0;
  for (std::size_t i = 0; i < p.size; ++i) {
    sum += abs(std::accumulate(a[i].begin(), a[i].end(), rational(0))) * x[i] * x[i];
    for (std::size_t j = 0; j < i; ++j) {
      if (a[i][j] != 0) sum += abs(a[i][j]) * (x[i] - x[j]) * (x[i] - x[j]);
    }
  }
  return sum;
}

template <class Number>
bool is_semidefinite(dense_matrix<Number> a) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (a[k][k] < 0) return false;
    for (std::size_t i = k + 1; i < a.size(); ++i) {
      if (a[i][k] == 0) continue;
      if (a[k][k] == 0) return false;
      for (std::size_t j = k + 1; j < a.size(); ++j) a[i][j] -= a[i][k] * a[k][j] / a[k][k];
    }
  }
  return true;
}

/// Each digit of a seed chooses one feature, so that every combination comes round in turn.
class seed_digits {
 public:
  explicit seed_digits(unsigned seed) : rest_(seed) {}

  unsigned below(unsigned count) { return std::exchange(rest_, rest_ / count) % count; }
  bool flag() { return below(2) == 1; }

  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(static_cast<unsigned>(choices.size()))];
  }

 private:
  unsigned rest_;
};

/// From 0 up to `usual`, unless HYPERCIRCLE_RIGOUR_SEEDS=A,B names others.
inline std::pair<unsigned, unsigned> seed_range(unsigned usual) {
  const char* const range = std::getenv("HYPERCIRCLE_RIGOUR_SEEDS");
  if (range == nullptr) return {0, usual};
  return {std::stoul(range), std::stoul(std::strchr(range, ',') + 1)};
}

}  // namespace support

#endif
