// A raster as a panel shows it: whole, or if it has three axes, its middle layer.

#ifndef HYPERCIRCLE_SRC_IO_PICTURES_MAP_VIEW_HPP
#define HYPERCIRCLE_SRC_IO_PICTURES_MAP_VIEW_HPP

#include <hypercircle/graph/raster.hpp>
#include <hypercircle/io/point.hpp>

namespace hypercircle::detail {

/// Squares in rows from the top, each with the vertex under its centre, or none.
struct map_view {
  /// Neither side is longer than `room`, nor has more squares than half of that.
  map_view(const cell_map& cells, double room);

  /// The centre of a vertex's cell, from the top left corner.
  point place_of(std::size_t vertex) const;

  const cell_map& map;
  point extent;
  std::size_t rows;
  std::size_t columns;
  indices vertex;
  std::string caption;  ///< says which layer is shown
};

}  // namespace hypercircle::detail

#endif
