// Aggregates for transport. Vertices go together if the flow reaches them at about the same time,
// and takes about as long from them to the sinks.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_TRANSPORT_GUIDE_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_TRANSPORT_GUIDE_HPP

#include <hypercircle/detail/aggregation/matching.hpp>

#include "reduce/flows/flow_bounds.hpp"
#include "reduce/flows/flow_fit.hpp"

namespace hypercircle::detail {

/// The flow of one load on the large graph. Refers to the load and the targets.
class base_flow {
 public:
  base_flow(const engine& solver, const values& load, const flow_targets& targets);

  matching_guide guide() const;

  /// Runs a tracer on both graphs.
  transport_report compare(const network& reduced, const partition& aggregates) const;

 private:
  network net_;
  const values& load_;
  const flow_targets& targets_;
  values from_sources_;
  values to_sinks_;
  std::vector<double> curve_;
};

}  // namespace hypercircle::detail

#endif
