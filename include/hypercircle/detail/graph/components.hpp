// Connected components, of a whole graph or within the parts of a partition.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_COMPONENTS_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_COMPONENTS_HPP

#include <hypercircle/detail/graph/storage.hpp>

namespace hypercircle::detail {

/// The components left by the edges with joins(i, j), numbered in the order of their lowest
/// vertices. A union-find forest in which every vertex points to a lower one.
template <class Rows, class Joins>
partition connected_parts(const Rows& rows, Joins&& joins) {
  partition parts{indices(rows.size()), 0};
  indices& up = parts.of;
  for (index i = 0; i < rows.size(); ++i) {
    index root = up[i] = i;
    rows.neighbours(i, [&](index j, double /*weight*/) {
      if (j > i || !joins(i, j)) return;
      while (up[j] != j) j = up[j] = up[up[j]];
      if (j < root) {
        root = up[root] = j;
      } else {
        up[j] = root;
      }
    });
  }
  for (index i = 0; i < rows.size(); ++i) up[i] = up[i] == i ? parts.count++ : up[up[i]];
  return parts;
}

template <class Rows>
partition connected_parts(const Rows& rows) {
  return connected_parts(rows, [](index /*i*/, index /*j*/) { return true; });
}

template <class Rows>
partition parts_within(const Rows& rows, const partition& outer) {
  return connected_parts(rows, [&](index i, index j) { return outer.of[i] == outer.of[j]; });
}

}  // namespace hypercircle::detail

#endif
