// Graphs and loads made from a description. A seed gives the same result on every platform.

#ifndef HYPERCIRCLE_GRAPH_GENERATORS_HPP
#define HYPERCIRCLE_GRAPH_GENERATORS_HPP

#include <cstdint>
#include <hypercircle/graph/network.hpp>
#include <string>

namespace hypercircle {

/// Builds grid:AxB, grid:AxBxC, path:N, cycle:N, star:N (N leaves), tree:N (long and thin, with a
/// few cycles) or powerlaw:N (preferential attachment). Options follow after commas:
/// anisotropy=W (a grid's weight along its last axis), decades=D (random weights, uniform in their
/// logarithm) and seed=S. In a grid the first axis runs fastest.
compact_graph generate_graph(const std::string& description);

namespace detail {

bool names_generator(const std::string& text);

/// The side lengths if the description is of a grid, else nothing.
std::vector<index> grid_sides(const std::string& description);

/// The number of vertices of a grid, a path or a cycle, and else 0. Such a graph can be made in
/// parts: each edge comes once, in the part for one of its ends.
index grid_size(const std::string& description);
array<arc> grid_arcs(const std::string& description, index first, index last);

/// Uniform numbers from the SplitMix64 sequence.
class random_source {
 public:
  explicit random_source(std::uint64_t seed) : state_(seed) {}
  double uniform();  ///< in [0, 1)
  void skip(std::uint64_t count) { state_ += count * 0x9e3779b97f4a7c15U; }
  index below(index limit) { return static_cast<index>(uniform() * limit); }

 private:
  std::uint64_t state_;
};

/// One Gauss-Seidel sweep on A x = 0, with the sizes of the weights and without leaks.
void smooth_once(const adjacency& rows, values& x);

/// Noise after Gauss-Seidel sweeps on A x = 0, balanced and scaled to a 2-norm of 1.
values smoothed_noise(const network& net, int sweeps, std::uint64_t seed);
inline constexpr int smooth_load_sweeps = 100;

}  // namespace detail

/// The load of the paper's first experiment: noise, smoothed by 100 Gauss-Seidel sweeps.
template <class Graph, class WeightMap, class LoadMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_output<LoadMap, Graph>> = 0>
void smooth_load(const Graph& g, WeightMap weight, LoadMap load, std::uint64_t seed = 1) {
  const detail::numbering number(g);
  number.write(load,
               detail::smoothed_noise(detail::make_network(number, weight, detail::signs::any),
                                      detail::smooth_load_sweeps, seed));
}

}  // namespace hypercircle

#endif
