// A place in the plane.

#ifndef HYPERCIRCLE_IO_POINT_HPP
#define HYPERCIRCLE_IO_POINT_HPP

namespace hypercircle {

struct point {
  double x = 0;
  double y = 0;
};

}  // namespace hypercircle

#endif
