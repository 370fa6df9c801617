// Spanning trees that follow heavy edges, and the one flux on them that meets a demand.

#ifndef HYPERCIRCLE_FLUX_SPANNING_FOREST_HPP
#define HYPERCIRCLE_FLUX_SPANNING_FOREST_HPP

#include <hypercircle/detail/flux/spanning_forest.hpp>

namespace hypercircle {

/// Writes a flux whose net outflow at each vertex is its demand, using only the edges of one
/// spanning tree in each aggregate. What a tree's demands leave over is absorbed at its root.
template <
    class Graph, class WeightMap, class AggregateMap, class DemandMap, class FluxMap,
    detail::require_weighted<
        Graph, WeightMap, detail::an_edge_list<Graph>, detail::vertex_input<AggregateMap, Graph>,
        detail::vertex_input<DemandMap, Graph>, detail::edge_output<FluxMap, Graph>> = 0>
void tree_flux(const Graph& g, WeightMap weight, AggregateMap aggregate, DemandMap demand,
               FluxMap flux) {
  using ::get;
  using detail::index;
  const detail::numbering number(g);
  if (detail::brings_shorts(weight))
    detail::make_network(number, weight).require_plain("a flux on edges alone");
  const detail::indices label = number.read_labels(aggregate).of;
  const detail::forest tree = detail::with_rows(number, weight, [&](const auto& rows) {
    return detail::grow_forest(rows, [&](index i, index j) { return label[i] == label[j]; });
  });
  detail::values to_parent = number.read(demand);
  detail::sweep_to_roots(tree, to_parent);

  detail::forest by_vertex(tree.size());
  for (const detail::branch& b : tree) by_vertex[b.vertex] = b;
  const auto upward = [&](index i, index j) {
    return by_vertex[i].parent == j ? to_parent[i] / by_vertex[i].weight : 0;
  };
  for (const auto& e : boost::make_iterator_range(edges(g))) {
    const index i = number(source(e, g));
    const index j = number(target(e, g));
    detail::store(flux, e, static_cast<double>(get(weight, e)) * (upward(i, j) - upward(j, i)));
  }
}

}  // namespace hypercircle

#endif
