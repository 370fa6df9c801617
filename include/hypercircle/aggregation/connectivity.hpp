// Whether aggregates are connected, and how to make them so.

#ifndef HYPERCIRCLE_AGGREGATION_CONNECTIVITY_HPP
#define HYPERCIRCLE_AGGREGATION_CONNECTIVITY_HPP

#include <hypercircle/detail/aggregation/connectivity.hpp>

namespace hypercircle {

/// Whether each aggregate is connected by its own edges. No weights are seen: every edge counts.
template <class Graph, class AggregateMap,
          detail::require<detail::a_graph<Graph>, detail::vertex_input<AggregateMap, Graph>> = 0>
bool aggregates_are_connected(const Graph& g, AggregateMap aggregate) {
  const detail::numbering number(g);
  const detail::partition aggregates = number.read_labels(aggregate);
  return detail::connected_pieces(number, aggregates).count == aggregates.count;
}

/// Makes each connected piece of an aggregate an aggregate, and returns their number. A short
/// connects as an edge does.
template <class Graph, class WeightMap, class AggregateMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<AggregateMap, Graph>,
                                   detail::vertex_output<AggregateMap, Graph>> = 0>
std::size_t split_disconnected(const Graph& g, WeightMap weight, AggregateMap aggregate) {
  const detail::numbering number(g);
  const detail::partition pieces =
      detail::connected_pieces(number, weight, number.read_labels(aggregate));
  number.write(aggregate, pieces.of);
  return pieces.count;
}

}  // namespace hypercircle

#endif
