// Graphs whose neighbours lie far apart in memory.

#ifndef HYPERCIRCLE_SRC_GRAPH_SCATTER_HPP
#define HYPERCIRCLE_SRC_GRAPH_SCATTER_HPP

#include <algorithm>
#include <hypercircle/detail/graph/storage.hpp>

namespace hypercircle::detail {

/// A neighbour is far if more than this share of all vertices lie between.
inline constexpr index far_share = 16;

/// Whether most neighbours are far, by a sample.
inline bool has_far_neighbours(const adjacency& rows) {
  constexpr index samples = 1000;
  std::size_t arcs = 0;
  std::size_t far = 0;
  for (index i = 0; i < rows.size(); i += std::max<index>(rows.size() / samples, 1)) {
    arcs += rows.degree(i);
    rows.neighbours(i, [&](index j, double /*weight*/) {
      far += std::max(i, j) - std::min(i, j) > rows.size() / far_share ? 1U : 0U;
    });
  }
  return 2 * far > arcs;
}

/// Whether a pass that reads a vector at each neighbour would mostly wait for main memory.
inline bool misses_cache(const adjacency& rows) {
  constexpr index cached_vertices = 1'000'000;
  return rows.size() > cached_vertices && has_far_neighbours(rows);
}

/// Asks for x at the neighbours of i, which may be none.
template <class T>
[[gnu::always_inline]] inline void prefetch_neighbours(const adjacency& rows, index i, const T* x) {
  if (i >= rows.size()) return;
  for (std::size_t a = rows.offsets[i], end = rows.offsets[std::size_t{i} + 1]; a < end; ++a)
    __builtin_prefetch(x + rows.targets[a]);
}

}  // namespace hypercircle::detail

#endif
