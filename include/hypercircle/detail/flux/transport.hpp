// The compiled side of transport along the flux of a potential.

#ifndef HYPERCIRCLE_DETAIL_FLUX_TRANSPORT_HPP
#define HYPERCIRCLE_DETAIL_FLUX_TRANSPORT_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

/// The groups of a network in the order of falling potential, each with what it takes in from
/// those before it. The sources sum to 1, and so do the capacities. Checks its input.
class upwind_flow {
 public:
  upwind_flow(const network& net, const values& potential, const values& capacities);

  /// At each vertex.
  values time_of_flight() const;

  std::vector<double> breakthrough(double duration, std::size_t steps) const;

 private:
  void find_inflows(const graph_data& graph, const values& potential, const indices& order,
                    const indices& rank);
  double carried_to(index place, const values& x) const;

  indices place_;  // of each vertex, in that order
  adjacency inflows_;
  values sources_;
  values sinks_;
  values throughputs_;
  values capacities_;
};

/// The same as upwind_flow::time_of_flight, against the flow.
values time_to_sinks(const network& net, values potential, const values& capacities);

}  // namespace hypercircle::detail

#endif
