// The arithmetic that every bound assumes: IEEE doubles, rounded to nearest, with gradual
// underflow. Each entry to the compiled code sets that mode, and so does each thread that works for
// it.

#ifndef HYPERCIRCLE_SRC_ARITHMETIC_FLOATING_POINT_HPP
#define HYPERCIRCLE_SRC_ARITHMETIC_FLOATING_POINT_HPP

#include <cfenv>
#include <cfloat>
#include <cmath>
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

/// Calls a user's function, and undoes whatever that did to the mode.
template <class Function, class Argument>
auto call_out(const Function& function, const Argument& argument) {
  const default_rounding guard;
  return function(argument);
}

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

}  // namespace hypercircle::detail

#endif
