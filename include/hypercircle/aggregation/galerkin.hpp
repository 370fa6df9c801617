// The quotient graph, and the Galerkin solution u_H: the potential nearest to u in the energy norm
// among those that are constant on each aggregate.

#ifndef HYPERCIRCLE_AGGREGATION_GALERKIN_HPP
#define HYPERCIRCLE_AGGREGATION_GALERKIN_HPP

#include <hypercircle/detail/aggregation/galerkin.hpp>

namespace hypercircle {

/// One vertex per aggregate, in the order of their numbers; the weights of each interface add.
/// No short may run between two aggregates.
template <class Graph, class WeightMap, class AggregateMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<AggregateMap, Graph>> = 0>
compact_graph quotient_graph(const Graph& g, WeightMap weight, AggregateMap aggregate) {
  const detail::numbering number(g);
  return detail::plain_quotient(detail::make_network(number, weight),
                                number.read_labels(aggregate));
}

/// Writes u_H. Fixed vertices keep their values, whatever their aggregates.
template <class Graph, class WeightMap, class LoadMap, class AggregateMap, class PotentialMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<LoadMap, Graph>,
                                   detail::vertex_input<AggregateMap, Graph>,
                                   detail::vertex_output<PotentialMap, Graph>> = 0>
void galerkin_solution(const Graph& g, WeightMap weight, LoadMap load, AggregateMap aggregate,
                       PotentialMap potential) {
  const detail::numbering number(g);
  number.write(potential, detail::solve_galerkin(detail::make_network(number, weight),
                                                 number.read_labels(aggregate), number.read(load)));
}

/// Sums vertex values, such as loads or indicators, over each aggregate.
template <class Graph, class AggregateMap, class ValueMap,
          detail::require<detail::a_graph<Graph>, detail::vertex_input<AggregateMap, Graph>,
                          detail::vertex_input<ValueMap, Graph>> = 0>
std::vector<double> aggregate_sums(const Graph& g, AggregateMap aggregate, ValueMap value) {
  const detail::numbering number(g);
  const detail::values sums =
      detail::restrict_sums(number.read_labels(aggregate), number.read(value));
  return {sums.begin(), sums.end()};
}

/// Averages vertex values, such as potentials, over each aggregate.
template <class Graph, class AggregateMap, class ValueMap,
          detail::require<detail::a_graph<Graph>, detail::vertex_input<AggregateMap, Graph>,
                          detail::vertex_input<ValueMap, Graph>> = 0>
std::vector<double> aggregate_means(const Graph& g, AggregateMap aggregate, ValueMap value) {
  const detail::numbering number(g);
  const detail::values means =
      detail::restrict_means(number.read_labels(aggregate), number.read(value));
  return {means.begin(), means.end()};
}

/// Gives each vertex the value of its aggregate.
template <class Graph, class AggregateMap, class ValueMap,
          detail::require<detail::a_graph<Graph>, detail::vertex_input<AggregateMap, Graph>,
                          detail::vertex_output<ValueMap, Graph>> = 0>
void prolongate(const Graph& g, AggregateMap aggregate, const std::vector<double>& coarse,
                ValueMap value) {
  const detail::numbering number(g);
  number.write(value,
               detail::prolong(number.read_labels(aggregate), {coarse.begin(), coarse.end()}));
}

}  // namespace hypercircle

#endif
