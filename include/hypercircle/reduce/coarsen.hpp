// Aggregates of any number, with the graph of their summed weights. That graph conducts at least as
// well as the large one, and has no other guarantee. For one that answers loads, use reduce.

#ifndef HYPERCIRCLE_REDUCE_COARSEN_HPP
#define HYPERCIRCLE_REDUCE_COARSEN_HPP

#include <hypercircle/detail/reduce/coarsen.hpp>

namespace hypercircle {

/// Writes each vertex's aggregate, which is its vertex in the coarse graph. Guided matching keeps
/// together what smooth potentials do not tell apart. Those of the loads count too: `loads` is one
/// property map or a std::vector of them. Fixed vertices of one value become one fixed vertex.
template <class Graph, class WeightMap, class LoadMaps, class AggregateMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_inputs<LoadMaps, Graph>,
                                   detail::vertex_output<AggregateMap, Graph>> = 0>
coarsening coarsen(const Graph& g, WeightMap weight, const LoadMaps loads, AggregateMap aggregate,
                   const coarsening_options& options) {
  const detail::numbering number(g);
  detail::partition aggregates;
  coarsening coarse = detail::coarsen_network(detail::make_network(number, weight),
                                              number.read_all(loads), options, aggregates);
  number.write(aggregate, aggregates.of);
  return coarse;
}

/// The same with no loads.
template <
    class Graph, class WeightMap, class AggregateMap,
    detail::require_weighted<Graph, WeightMap, detail::vertex_output<AggregateMap, Graph>> = 0>
coarsening coarsen(const Graph& g, WeightMap weight, AggregateMap aggregate,
                   const coarsening_options& options) {
  const detail::numbering number(g);
  detail::partition aggregates;
  coarsening coarse =
      detail::coarsen_network(detail::make_network(number, weight), {}, options, aggregates);
  number.write(aggregate, aggregates.of);
  return coarse;
}

}  // namespace hypercircle

#endif
