// The paper's matching. Vertices of low degree choose first, and take their heaviest free
// neighbour. A vertex left over joins the pair to which it is best connected.

#ifndef HYPERCIRCLE_AGGREGATION_MATCHING_HPP
#define HYPERCIRCLE_AGGREGATION_MATCHING_HPP

#include <hypercircle/detail/aggregation/matching.hpp>

namespace hypercircle {

/// One round of matching. Writes each vertex's aggregate, from 0, and returns their number.
/// Merged vertices stay together.
template <
    class Graph, class WeightMap, class AggregateMap,
    detail::require_weighted<Graph, WeightMap, detail::vertex_output<AggregateMap, Graph>> = 0>
std::size_t match_vertices(const Graph& g, WeightMap weight, AggregateMap aggregate) {
  const detail::numbering number(g);
  const detail::partition pairs =
      detail::brings_shorts(weight)
          ? detail::match_groups(detail::make_network(number, weight))
          : detail::with_rows(number, weight, [](const auto& rows) { return detail::match(rows); });
  number.write(aggregate, pairs.of);
  return pairs.count;
}

}  // namespace hypercircle

#endif
