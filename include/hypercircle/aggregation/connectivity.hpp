// Whether aggregates are connected, and how to make them so.

#ifndef HYPERCIRCLE_AGGREGATION_CONNECTIVITY_HPP
#define HYPERCIRCLE_AGGREGATION_CONNECTIVITY_HPP

#include <hypercircle/graph/components.hpp>
#include <hypercircle/graph/network.hpp>

namespace hypercircle {
namespace detail {

/// Throws disconnected_aggregate, naming two vertices that their aggregate does not join.
void require_connected(const network& net, const partition& aggregates, bool ignore_fixed = false);

/// Joins the connected aggregates that a short runs between.
partition with_whole_groups(const network& net, partition aggregates);

template <class Graph, class WeightMap>
partition connected_pieces(const numbering<Graph>& number, const WeightMap& weight,
                           const partition& aggregates) {
  if (brings_shorts(weight))
    return parts_within(make_network(number, weight).skeleton(), aggregates);
  return with_rows(number, weight,
                   [&](const auto& rows) { return parts_within(rows, aggregates); });
}

/// Weighs every arc 1 and ignores how often it repeats, for questions about structure alone.
template <class Graph>
partition connected_pieces(const numbering<Graph>& number, const partition& aggregates) {
  if constexpr (boost::is_directed_graph<Graph>::value) {
    return parts_within(data_of(compact_copy(number, unit_weight{}, symmetrize::max)), aggregates);
  } else {
    return connected_pieces(number, unit_weight{}, aggregates);
  }
}

}  // namespace detail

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
