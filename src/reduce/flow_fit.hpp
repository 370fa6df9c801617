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

  compact_graph interfaces;   ///< with a last vertex for the ground
  values scales;              ///< of the samples, so that their flows have a 2-norm of about 1
  std::vector<panel> misses;  ///< on each interface, for each scaled sample
};

struct flow_effort {
  bool is_quick = false;  ///< such a fit only says where the miss lies
  int threads = 1;
  std::function<void()> beat = {};  ///< is called now and then
};

flow_fit fit_flows(const network& net, const zoning& zones, const std::vector<flow_sample>& samples,
                   const flow_effort& wanted);

}  // namespace hypercircle::detail

#endif
