// Sums in several precisions. Three know their error: they have centre(), and error_bound(), which
// bounds the exact sum's distance from it. A sum that underflows is exact.

#ifndef HYPERCIRCLE_SRC_ARITHMETIC_SUMS_HPP
#define HYPERCIRCLE_SRC_ARITHMETIC_SUMS_HPP

#include <array>

#include "arithmetic/rounding.hpp"

namespace hypercircle::detail {

/// One double. The radius is itself rounded: after n steps it may be short by n roundoffs.
struct rough_sum {
  double value;
  double radius;

  double centre() const { return value; }
  double error_bound() const { return radius; }
  void add(const rough_sum& other) {
    value += other.value;
    radius += other.radius + DBL_EPSILON * std::abs(value);
  }
};

/// A real number within `radius` of high + low.
struct ball {
  double high;
  double low;
  double radius;

  double centre() const { return high + low; }
  double error_bound() const {
    return (radius + DBL_EPSILON * std::abs(centre())) * (1 + 2 * DBL_EPSILON);
  }
  ball negated() const { return {-high, -low, radius}; }

  /// Each radius term is twice the rounding that it covers, and the last factor covers the
  /// rounding of the radius itself.
  void add(const ball& other) {
    const exact_pair sum = two_sum(high, other.high);
    const double lows = low + other.low;
    high = sum.high;
    low = lows + sum.low;
    radius = (radius + other.radius + DBL_EPSILON * (std::abs(lows) + std::abs(low))) *
             (1 + 4 * DBL_EPSILON);
  }
};

/// Each part passes its rounding error to the next, so the sum is exact unless its terms span more
/// than about 170 decades. The flux across a very weak edge is what is left when far larger fluxes
/// cancel, and needs that.
class deep_sum {
 public:
  deep_sum() = default;
  explicit deep_sum(const ball& start) : radius_(start.radius) {
    add(start.high);
    add(start.low);
  }

  void add(double term) {
    for (std::size_t k = 0; k < parts_.size() && term != 0; ++k) {
      const exact_pair sum = two_sum(parts_[k], term);
      parts_[k] = sum.high;
      term = sum.low;
    }
    add_radius(std::abs(term));
  }
  void add(const deep_sum& other) {
    for (const double part : other.parts_) add(part);
    add_radius(other.radius_);
  }
  void add_radius(double radius) {
    if (radius != 0) radius_ = (radius_ + radius) * (1 + 2 * DBL_EPSILON);
  }

  double centre() const { return rounded().centre(); }
  double error_bound() const { return rounded().error_bound(); }

  /// Parts may cancel. Passes of exact additions gather the sum in the first.
  ball rounded() const {
    auto parts = parts_;
    for (std::size_t pass = 0;; ++pass) {
      double rest = 0;
      for (std::size_t k = parts.size() - 1; k > 0; --k) {
        const exact_pair sum = two_sum(parts[k - 1], parts[k]);
        parts[k - 1] = sum.high;
        parts[k] = sum.low;
        rest += k > 1 ? std::abs(sum.low) : 0;
      }
      if (!(rest > 1e-30 * std::abs(parts[0])) || pass == 2 * parts.size())
        return {parts[0], parts[1], (radius_ + rest) * (1 + 16 * DBL_EPSILON)};
    }
  }

 private:
  std::array<double, 14> parts_{};
  double radius_ = 0;
};

/// The sum as a weight. Raises `rounding` to its relative error, if that is larger.
inline double rounded_weight(const deep_sum& sum, double& rounding) {
  const ball exact = sum.rounded();
  const exact_pair weight = two_sum(exact.high, exact.low);
  const double miss = std::abs(weight.low) + exact.radius;
  if (miss > 0) rounding = std::max(rounding, 2 * (miss / std::abs(weight.high)) + DBL_MIN);
  return std::isnan(weight.high) ? infinity : weight.high;
}

/// Adds doubles with an error of the second order only.
struct compensated {
  exact_pair sum{0, 0};
  void operator+=(double term) {
    const exact_pair next = two_sum(sum.high, term);
    sum = {next.high, sum.low + next.low};
  }
  explicit operator wide() const { return wide{sum.high} + sum.low; }
};

}  // namespace hypercircle::detail

#endif
