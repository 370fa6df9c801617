// Outward rounding, and scaling by powers of two.

#ifndef HYPERCIRCLE_SRC_ARITHMETIC_ROUNDING_HPP
#define HYPERCIRCLE_SRC_ARITHMETIC_ROUNDING_HPP

#include <algorithm>
#include <cstddef>

#include "arithmetic/wide.hpp"

namespace hypercircle::detail {

/// A power of two that brings this magnitude near 1.
inline double unit_for(double magnitude) {
  return std::ldexp(1.0, -std::clamp(std::ilogb(std::max(magnitude, DBL_MIN)), -1000, 1000));
}

struct wide_interval {
  wide lower = 0;
  wide upper = 0;
};

/// Covers the few wide operations that made a number that is not negative.
inline wide widen(const wide& x) {
  return x * (1 + wide{8 * wide_epsilon});
}
inline wide narrow(const wide& x) {
  return x > 0 ? x * (1 - wide{8 * wide_epsilon}) : 0;
}

/// Covers the rounding of a sum of terms that are not negative, or of a short formula, with much to
/// spare. It is for bounds whose third digit does not matter.
inline constexpr double safety_factor = 1.001;

/// The neighbouring doubles. They bound the exact result of the one operation that gave x.
inline double just_above(double x) {
  return x < infinity ? std::nextafter(x, infinity) : infinity;
}
inline double just_below(double x) {
  return -just_above(-x);
}

/// The nearest double that is no smaller; infinity for NaN.
inline double round_up(const wide& x) {
  if (!(x <= DBL_MAX)) return infinity;
  const auto rounded = static_cast<double>(x);
  return rounded < x ? just_above(rounded) : rounded;
}

/// The nearest double that is no larger; zero for a negative number, an infinity or NaN.
inline double round_down(const wide& x) {
  return x > 0 && x < infinity ? -round_up(-x) + 0.0 : 0;
}

/// Whether a sum of products is so far from the ends of the range that underflow and overflow
/// cannot have touched it. If not, it is summed again in wide numbers.
inline bool is_in_safe_range(double sum) {
  return std::abs(sum) > 1e-200 && std::abs(sum) < 1e290;
}

}  // namespace hypercircle::detail

#endif
