// What the flux of a potential carries along. A vertex is a source or a sink by whatever its edges
// do not balance, so loads, leaks and fixed vertices all count. Times are in pore volumes: the sum
// of the capacities over that of the sources.

#ifndef HYPERCIRCLE_FLUX_TRANSPORT_HPP
#define HYPERCIRCLE_FLUX_TRANSPORT_HPP

#include <hypercircle/detail/flux/transport.hpp>

namespace hypercircle {

/// Writes the mean time from the sources to each vertex, and from it to the sinks. Both are
/// infinite where nothing flows.
template <class Graph, class WeightMap, class PotentialMap, class CapacityMap, class ForwardMap,
          class BackwardMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<PotentialMap, Graph>,
                                   detail::vertex_input<CapacityMap, Graph>,
                                   detail::vertex_output<ForwardMap, Graph>,
                                   detail::vertex_output<BackwardMap, Graph>> = 0>
void time_of_flight(const Graph& g, WeightMap weight, PotentialMap potential, CapacityMap capacity,
                    ForwardMap from_sources, BackwardMap to_sinks) {
  const detail::numbering number(g);
  const detail::network net = detail::make_network(number, weight);
  const detail::values u = number.read(potential);
  const detail::values capacities = number.read(capacity);
  number.write(from_sources, detail::upwind_flow(net, u, capacities).time_of_flight());
  number.write(to_sinks, detail::time_to_sinks(net, u, capacities));
}

struct breakthrough_options {
  double duration = 2;
  std::size_t steps = 100;
};

/// From time 0 on, all that the sources feed in is tracer. Returns its fraction in all that the
/// sinks take out, after each step.
template <class Graph, class WeightMap, class PotentialMap, class CapacityMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<PotentialMap, Graph>,
                                   detail::vertex_input<CapacityMap, Graph>> = 0>
std::vector<double> breakthrough_curve(const Graph& g, WeightMap weight, PotentialMap potential,
                                       CapacityMap capacity,
                                       const breakthrough_options& options = {}) {
  const detail::numbering number(g);
  return detail::upwind_flow(detail::make_network(number, weight), number.read(potential),
                             number.read(capacity))
      .breakthrough(options.duration, options.steps);
}

}  // namespace hypercircle

#endif
