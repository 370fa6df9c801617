// One positive edge for each interface, fitted to its flow. The reduced graph's flows and the true
// ones both meet the aggregates' totals, so they differ by a circulation. The weights make it
// small.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOW_FIT_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOW_FIT_HPP

#include "adapt/fitting.hpp"
#include "reduce/flow_samples.hpp"
#include "reduce/zoning.hpp"

namespace hypercircle::detail {

struct flow_fit {
  grounded_graph reduced;  ///< without its fixed values
  double relative_miss = 0;
  values squares;  ///< each aggregate's part of its square
};

/// A quick fit only says where the miss lies.
flow_fit fit_flows(const network& net, const zoning& zones, const std::vector<flow_sample>& samples,
                   bool is_quick, int threads);

/// The paper's loop for flows: fit, estimate, mark, split. Stops at a relative miss of `enough`.
stop_reason adapt_to_flows(const network& net, const std::vector<flow_sample>& samples,
                           zoning& zones, std::size_t max_aggregates, double enough, int threads,
                           const reduction_visitor& visitor);

}  // namespace hypercircle::detail

#endif
