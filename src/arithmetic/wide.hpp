// Numbers with twice the digits of a double and an exponent of their own. Norms and bounds are
// worked out in them, mostly for their range: the square of a double can neither underflow nor
// overflow. They are far slower than doubles, so loops over a graph use them only as a fallback.

#ifndef HYPERCIRCLE_SRC_ARITHMETIC_WIDE_HPP
#define HYPERCIRCLE_SRC_ARITHMETIC_WIDE_HPP

#include "arithmetic/floating_point.hpp"

namespace hypercircle::detail {

/// Bounds the relative error of each operation, with much to spare.
inline constexpr double wide_epsilon = 0x1p-90;

class wide {
 public:
  wide() = default;
  wide(double x);

  /// To nearest, but for a second rounding under underflow.
  explicit operator double() const { return std::ldexp(high_, exponent_); }

  wide operator-() const {
    wide negated = *this;
    negated.high_ = -high_;
    negated.low_ = -low_;
    return negated;
  }
  friend wide operator+(const wide& a, const wide& b);
  friend wide operator*(const wide& a, const wide& b);
  friend wide operator/(const wide& a, const wide& b);
  friend wide operator-(const wide& a, const wide& b) { return a + -b; }
  void operator+=(const wide& other) { *this = *this + other; }

  friend wide root(const wide& x);
  friend wide magnitude(const wide& x) { return x.high_ < 0 ? -x : x; }

  /// As for doubles, no comparison with NaN holds but !=.
  friend bool operator<(const wide& a, const wide& b) { return a.compared_with(b) < 0; }
  friend bool operator<=(const wide& a, const wide& b) { return a.compared_with(b) <= 0; }
  friend bool operator==(const wide& a, const wide& b) { return a.compared_with(b) == 0; }
  friend bool operator>(const wide& a, const wide& b) { return b < a; }
  friend bool operator>=(const wide& a, const wide& b) { return b <= a; }
  friend bool operator!=(const wide& a, const wide& b) { return !(a == b); }

 private:
  wide(exact_pair digits, int exponent);
  bool is_special() const { return high_ == 0 || !std::isfinite(high_); }
  double compared_with(const wide& other) const;

  // The number is (high + low) 2^exponent, with 1/2 <= |high| < 1 unless it is 0, infinite or NaN.
  double high_ = 0;
  double low_ = 0;
  int exponent_ = 0;
};

wide root(const wide& x);

inline double magnitude(double x) {
  return std::abs(x);
}

}  // namespace hypercircle::detail

#endif
