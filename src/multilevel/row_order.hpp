// The order of a level's rows. They are sorted by colour, so that those of one colour neither wait
// for each other nor clash between threads, and nearby rows by length, so that a slice needs little
// padding.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_ROW_ORDER_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_ROW_ORDER_HPP

#include "multilevel/slab.hpp"

namespace hypercircle::detail {

struct row_order {
  explicit row_order(const adjacency& rows);

  indices vertex;              ///< of each row; `none` where a colour's last slice is not full
  indices row;                 ///< of each vertex
  std::vector<index> colours;  ///< colour c has the slices colours[c] to colours[c + 1]
  bool last_is_mixed = false;  ///< the colours ran out, and rows of the last may be neighbours
};

}  // namespace hypercircle::detail

#endif
