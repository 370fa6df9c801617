// The connected pieces of aggregates.

#ifndef HYPERCIRCLE_DETAIL_AGGREGATION_CONNECTIVITY_HPP
#define HYPERCIRCLE_DETAIL_AGGREGATION_CONNECTIVITY_HPP

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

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

}  // namespace hypercircle::detail

#endif
