// Graphs and loads made from a description. A seed gives the same result on every platform.

#ifndef HYPERCIRCLE_GRAPH_GENERATORS_HPP
#define HYPERCIRCLE_GRAPH_GENERATORS_HPP

#include <cstdint>
#include <hypercircle/detail/graph/generators.hpp>
#include <string>

namespace hypercircle {

/// Builds grid:AxB, grid:AxBxC, path:N, cycle:N, star:N (N leaves), tree:N (long and thin, with a
/// few cycles) or powerlaw:N (preferential attachment). Options follow after commas:
/// anisotropy=W (a grid's weight along its last axis), decades=D (random weights, uniform in their
/// logarithm) and seed=S. In a grid the first axis runs fastest.
compact_graph generate_graph(const std::string& description);

/// The load of the paper's first experiment: noise, smoothed by 100 Gauss-Seidel steps.
template <class Graph, class WeightMap, class LoadMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_output<LoadMap, Graph>> = 0>
void smooth_load(const Graph& g, WeightMap weight, LoadMap load, std::uint64_t seed = 1) {
  const detail::numbering number(g);
  number.write(load,
               detail::smoothed_noise(detail::make_network(number, weight, detail::signs::any),
                                      detail::smooth_load_steps, seed));
}

}  // namespace hypercircle

#endif
