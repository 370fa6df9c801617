// What every certified computation returns.

#ifndef HYPERCIRCLE_BOUNDS_ERROR_BOUNDS_HPP
#define HYPERCIRCLE_BOUNDS_ERROR_BOUNDS_HPP

#include <hypercircle/graph/interval.hpp>

namespace hypercircle {

/// lower <= |u - v|_A <= upper, and |u - v|_A <= relative_upper |u|_A, for the exact solution u.
struct error_bounds {
  double lower = 0;
  double upper = 0;
  double relative_upper = 0;
};

}  // namespace hypercircle

#endif
