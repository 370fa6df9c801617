// An interval for the potential at every vertex. The error at the end of a path is at most the
// energy norm of the error times the root of the path's resistance. Weakly attached parts are
// solved on their own, and what is still wide obeys the maximum principle.

#ifndef HYPERCIRCLE_SRC_BOUNDS_POTENTIAL_BOUNDS_HPP
#define HYPERCIRCLE_SRC_BOUNDS_POTENTIAL_BOUNDS_HPP

#include "bounds/equilibrated.hpp"

namespace hypercircle::detail {

struct potential_bounds {
  values lower;
  values upper;
  values best;  ///< a potential between the two

  /// Bounds the error of v at one vertex, and the largest.
  double error_at(const values& v, index i) const;
  double largest_error(const values& v) const;

  /// No more than the largest size of the exact potential.
  double largest_potential() const;
};

/// For the certificate of v with the correction z. Works harder where an interval would be wider
/// than `tolerance` times the largest potential.
potential_bounds enclose_potential(const problem& p, const values& v, const values& z,
                                   const certificate& c, double tolerance);

/// Bounds the largest error of v at any vertex, by the longest path alone.
double error_by_reach(const problem& p, const values& v, const certificate& c);

}  // namespace hypercircle::detail

#endif
