// Arithmetic with known errors: error-free transformations, and sums that bound their rounding.

#ifndef HYPERCIRCLE_SRC_GRAPH_ROUNDING_HPP
#define HYPERCIRCLE_SRC_GRAPH_ROUNDING_HPP

#include <algorithm>
#include <cfenv>
#include <cfloat>
#include <cmath>
#include <cstddef>
#include <limits>

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "hypercircle's bounds are void under fast-math flags"
#endif
static_assert(std::numeric_limits<double>::is_iec559 && FLT_EVAL_METHOD == 0,
              "hypercircle's bounds need IEEE doubles without excess precision");

namespace hypercircle::detail {

inline constexpr double unit_roundoff = DBL_EPSILON / 2;
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Round to nearest with gradual underflow on this thread, whatever the caller had set.
class default_rounding {
 public:
  default_rounding() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~default_rounding() { std::fesetenv(&saved_); }
  default_rounding(const default_rounding&) = delete;
  default_rounding& operator=(const default_rounding&) = delete;

 private:
  std::fenv_t saved_{};
};

struct exact_pair {
  double high;
  double low;
};

/// high + low = a + b exactly (Knuth).
inline exact_pair two_sum(double a, double b) {
  const double high = a + b;
  const double b_part = high - a;
  return {high, (a - (high - b_part)) + (b - b_part)};
}

/// high + low = a b, exactly but for an underflow in low.
inline exact_pair two_product(double a, double b) {
  const double high = a * b;
  return {high, std::fma(a, b, -high)};
}

/// A real number within `radius` of high + low.
struct ball {
  double high;
  double low;
  double radius;

  double centre() const { return high + low; }

  /// Bounds the distance from centre().
  double doubt() const {
    return (radius + DBL_EPSILON * std::abs(centre())) * (1 + 2 * DBL_EPSILON);
  }
  ball negated() const { return {-high, -low, radius}; }

  /// Each radius term is twice the rounding that it covers, and the last factor covers the
  /// rounding of the radius itself. A sum that underflows is exact.
  void add(const ball& other) {
    const exact_pair sum = two_sum(high, other.high);
    const double lows = low + other.low;
    high = sum.high;
    low = lows + sum.low;
    radius = (radius + other.radius + DBL_EPSILON * (std::abs(lows) + std::abs(low))) *
             (1 + 4 * DBL_EPSILON);
  }
};

/// A power of two that brings this magnitude near 1.
inline double unit_for(double magnitude) {
  return std::ldexp(1.0, -std::clamp(std::ilogb(std::max(magnitude, DBL_MIN)), -1000, 1000));
}

/// Norms are summed in long double, mostly for its range: squares of doubles then cannot underflow.
using wide = long double;
inline constexpr wide wide_epsilon = std::numeric_limits<wide>::epsilon();

/// A sum of terms that each carry at most eight roundings, with bounds on its exact value.
class bounded_sum {
 public:
  void add(wide term) {
    sum_ += term;
    magnitude_ += std::abs(term);
    ++depth_;
  }
  void operator+=(const bounded_sum& other) {
    sum_ += other.sum_;
    magnitude_ += other.magnitude_;
    depth_ = std::max(depth_, other.depth_) + 1;
  }
  wide lower() const { return sum_ - slack(); }
  wide upper() const { return sum_ + slack(); }

 private:
  wide slack() const { return static_cast<wide>(depth_ + 16) * wide_epsilon * magnitude_; }

  wide sum_ = 0;
  wide magnitude_ = 0;
  std::size_t depth_ = 0;
};
static_assert(std::numeric_limits<wide>::max_exponent >= 4 * DBL_MAX_EXP &&
                  std::numeric_limits<wide>::is_iec559,
              "hypercircle's norms need a long double with a wider range than double");

/// Covers the few wide operations that made a number that is not negative.
inline wide widen(wide x) {
  return x * (1 + 8 * wide_epsilon);
}
inline wide narrow(wide x) {
  return x > 0 ? x * (1 - 8 * wide_epsilon) : 0;
}

/// The nearest double that is no smaller; infinity for NaN.
inline double round_up(wide x) {
  if (!(x <= DBL_MAX)) return infinity;
  const auto rounded = static_cast<double>(x);
  return rounded < x ? std::nextafter(rounded, infinity) : rounded;
}

/// The nearest double that is no larger; zero for a negative number, an infinity or NaN.
inline double round_down(wide x) {
  if (!(x > 0) || std::isinf(x)) return 0;
  const auto rounded = static_cast<double>(std::min<wide>(x, DBL_MAX));
  return rounded > x ? std::nextafter(rounded, 0.0) : rounded;
}

}  // namespace hypercircle::detail

#endif
