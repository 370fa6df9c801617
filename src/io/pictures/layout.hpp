// Coordinates for a graph that has none.

#ifndef HYPERCIRCLE_SRC_IO_PICTURES_LAYOUT_HPP
#define HYPERCIRCLE_SRC_IO_PICTURES_LAYOUT_HPP

#include <hypercircle/io/picture.hpp>

namespace hypercircle::detail {

struct bounding_box {
  explicit bounding_box(const std::vector<point>& points);
  point low;
  point high;
};

/// If most points crowd into a small part of their extent, as in a graded mesh, spreads them by
/// compressing their distances from the crowd's centre. Returns whether it did.
bool magnify_crowd(std::vector<point>& points);

/// Pushes points apart that are nearer than this fraction of the whole extent.
void move_apart(std::vector<point>& points, double fraction);

/// Distances on the page follow distances in hops. Components are packed in rows, largest first.
std::vector<point> compute_layout(const graph_data& graph);

}  // namespace hypercircle::detail

#endif
