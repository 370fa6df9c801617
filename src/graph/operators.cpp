#include <hypercircle/graph/operators.hpp>

#include "graph/residual.hpp"

namespace hypercircle::detail {

values weighted_gradient(const graph_data& graph, const values& potential) {
  values flux(graph.edge_count());
  graph.each_edge([&](index e, index i, index j, double weight) {
    flux[e] = weight * (potential[i] - potential[j]);
  });
  return flux;
}

values divergence_of(const graph_data& graph, const values& flux) {
  values outflow(graph.size(), 0.0);
  graph.each_edge([&](index e, index i, index j, double /*weight*/) {
    outflow[i] += flux[e];
    outflow[j] -= flux[e];
  });
  return outflow;
}

values restrict_sums(const partition& aggregates, const values& fine) {
  values sums(aggregates.count, 0.0);
  for (std::size_t i = 0; i < fine.size();) {
    const index a = aggregates.of[i];
    double run = 0;
    for (; i < fine.size() && aggregates.of[i] == a; ++i) run += fine[i];
    sums[a] += run;
  }
  return sums;
}

values prolong(const partition& aggregates, const values& coarse) {
  if (coarse.size() != aggregates.count) {
    throw input_error("there are " + std::to_string(aggregates.count) + " aggregates, but " +
                      std::to_string(coarse.size()) + " values");
  }
  values fine(aggregates.of.size());
  for (std::size_t i = 0; i < fine.size(); ++i) fine[i] = coarse[aggregates.of[i]];
  return fine;
}

values laplacian_of(const network& net, const values& potential) {
  values load(net.size());
  for (index i = 0; i < net.size(); ++i) load[i] = laplacian_at(net, net.rows(), potential, i);
  return load;
}

double energy_norm_of(const network& net, const values& potential) {
  const default_rounding guard;
  const wide_interval norm = norm_bounds(net, potential, 1);
  return static_cast<double>((norm.lower + norm.upper) / 2);
}

}  // namespace hypercircle::detail
