// The operations on pairs of doubles are those analysed by Joldes, Muller and Popescu. Each has a
// relative error below 2^-100.

#include "arithmetic/wide.hpp"

#include <cstdint>
#include <cstring>

namespace hypercircle::detail {

namespace {

constexpr int exponent_bias = 1023;

// For an exponent in the normal range. The library's functions would take most of the time.
double power_of_two(int exponent) {
  const std::uint64_t bits = static_cast<std::uint64_t>(exponent + exponent_bias) << 52;
  double power = 0;
  std::memcpy(&power, &bits, sizeof power);
  return power;
}

}  // namespace

// Inlined, its numbers stay in registers.
[[gnu::always_inline]] inline wide::wide(exact_pair digits, int exponent) : high_(digits.high) {
  if (is_special() && digits.low == 0) return;
  digits = two_sum(digits.high, digits.low);
  high_ = digits.high;
  if (is_special()) return;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &high_, sizeof bits);
  int shift = static_cast<int>(bits >> 52 & 2047) - exponent_bias + 1;
  if (std::abs(shift) < 1000) {
    high_ *= power_of_two(-shift);
    low_ = digits.low * power_of_two(-shift);
  } else {
    high_ = std::frexp(digits.high, &shift);
    low_ = std::ldexp(digits.low, -shift);
  }
  exponent_ = exponent + shift;
}

wide::wide(double x) : wide({x, 0}, 0) {}

wide operator+(const wide& a, const wide& b) {
  if (a.high_ == 0 || b.high_ == 0) return a.high_ == 0 ? b : a;
  if (a.is_special() || b.is_special()) return a.high_ + b.high_;
  if (a.exponent_ < b.exponent_) return b + a;
  if (a.exponent_ - b.exponent_ > 200) return a;
  const double scale = power_of_two(b.exponent_ - a.exponent_);
  const exact_pair highs = two_sum(a.high_, scale * b.high_);
  const exact_pair lows = two_sum(a.low_, scale * b.low_);
  const exact_pair sum = two_sum(highs.high, highs.low + lows.high);
  return {{sum.high, sum.low + lows.low}, a.exponent_};
}

wide operator*(const wide& a, const wide& b) {
  if (a.is_special() || b.is_special()) return a.high_ * b.high_;
  const exact_pair product = two_product(a.high_, b.high_);
  return {{product.high, product.low + (a.high_ * b.low_ + a.low_ * b.high_)},
          a.exponent_ + b.exponent_};
}

wide operator/(const wide& a, const wide& b) {
  if (a.is_special() || b.is_special()) return a.high_ / b.high_;
  const double first = a.high_ / b.high_;
  const double rest = (std::fma(-first, b.high_, a.high_) + a.low_) - first * b.low_;
  return {{first, rest / b.high_}, a.exponent_ - b.exponent_};
}

wide root(const wide& x) {
  if (x.is_special() || x.high_ < 0) return std::sqrt(x.high_);
  const int odd = x.exponent_ % 2 == 0 ? 0 : 1;
  const double high = x.high_ * (1 + odd);
  const double first = std::sqrt(high);
  const double rest = std::fma(-first, first, high) + x.low_ * (1 + odd);
  return {{first, rest / (2 * first)}, (x.exponent_ - odd) / 2};
}

// A number with the sign of the difference.
double wide::compared_with(const wide& other) const {
  if (is_special() || other.is_special()) return high_ == other.high_ ? 0 : high_ - other.high_;
  if (std::abs(exponent_ - other.exponent_) > 1)
    return exponent_ > other.exponent_ ? high_ : -other.high_;
  return (*this - other).high_;
}

}  // namespace hypercircle::detail
