// Matching that keeps like with like. Each vertex has a mass m and a row x of features, and to
// merge two neighbours costs
//
//     m_a m_b / (m_a + m_b)  |x_a - x_b|^2,
//
// which is what that adds to the features' variance inside aggregates (Ward 1963,
// doi:10.1080/01621459.1963.10500845). Each round matches along the cheap edges only.

#ifndef HYPERCIRCLE_AGGREGATION_GUIDED_MATCHING_HPP
#define HYPERCIRCLE_AGGREGATION_GUIDED_MATCHING_HPP

#include <hypercircle/detail/aggregation/matching.hpp>

namespace hypercircle {

struct guided_matching_options {
  std::size_t max_aggregates = 100;

  /// The resistance of the edges between two neighbours is added to |x_a - x_b|^2, scaled so that
  /// its median cost is so many times that of the features. It keeps the aggregates' masses even.
  double connection_weight = 0;
};

/// Writes each vertex's aggregate, from 0, and returns their number. Each is connected, so there is
/// at least one for each component. `features` is one property map or a std::vector of them. Masses
/// must be positive. Merged vertices stay together.
template <class Graph, class WeightMap, class MassMap, class FeatureMaps, class AggregateMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<MassMap, Graph>,
                                   detail::vertex_inputs<FeatureMaps, Graph>,
                                   detail::vertex_output<AggregateMap, Graph>> = 0>
std::size_t match_by_features(const Graph& g, WeightMap weight, MassMap mass,
                              const FeatureMaps features, AggregateMap aggregate,
                              const guided_matching_options& options = {}) {
  const detail::numbering number(g);
  const detail::partition aggregates = detail::guided_matching(
      detail::make_network(number, weight),
      {number.read(mass), number.read_all(features), options.connection_weight},
      options.max_aggregates);
  number.write(aggregate, aggregates.of);
  return aggregates.count;
}

}  // namespace hypercircle

#endif
