// What is proven about a candidate, and its conversion to doubles.

#ifndef HYPERCIRCLE_SRC_BOUNDS_CERTIFICATE_HPP
#define HYPERCIRCLE_SRC_BOUNDS_CERTIFICATE_HPP

#include <hypercircle/bounds/error_bounds.hpp>

#include "arithmetic/rounding.hpp"

namespace hypercircle::detail {

/// For the weights as they are stored.
struct certificate {
  wide_interval error{0, infinity};           ///< |u - v|
  wide_interval solution{0, infinity};        ///< |u|
  wide_interval energy{-infinity, infinity};  ///< u'Au, where that is not the square of |u|
  bool is_signed = false;

  wide remainder = infinity;  ///< bounds |u - v - z|, for the correction z that was last tried
  double rounding = 0;        ///< the relative error of the stored weights, over the gap

  /// Both are true, and so is their intersection. The rest is taken from `other`.
  void improve(const certificate& other);

  /// The bounds for a potential at this distance from the certified one.
  certificate moved_by(const wide_interval& distance) const;

  /// Bounds the energy norm of what the rounding of the weights does to u.
  wide drift() const { return rounding > 0 ? widen(2 * rounding * solution.upper) : 0; }
};

/// In doubles, rounded outward, and widened by the rounding of weights that were added.
error_bounds error_bounds_of(const certificate& c);
interval energy_bounds_of(const certificate& c);

/// The norms within `radius` of one in x.
inline wide_interval within(const wide_interval& x, const wide& radius) {
  return {narrow(x.lower - radius), widen(x.upper + radius)};
}

/// Keeps in `a` what is also in `b`. An end of `b` that is NaN says nothing.
inline void intersect(wide_interval& a, const wide_interval& b) {
  if (b.lower > a.lower && b.lower < infinity) a.lower = b.lower;
  if (b.upper < a.upper && b.upper > -infinity) a.upper = b.upper;
}

}  // namespace hypercircle::detail

#endif
