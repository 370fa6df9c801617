// A range of numbers.

#ifndef HYPERCIRCLE_GRAPH_INTERVAL_HPP
#define HYPERCIRCLE_GRAPH_INTERVAL_HPP

namespace hypercircle {

struct interval {
  double lower = 0;
  double upper = 0;
};

}  // namespace hypercircle

#endif
