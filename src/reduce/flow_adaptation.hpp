// The paper's loop, for flows: fit, estimate, mark, split. An aggregate's indicator joins the miss
// on its interfaces to the flow that it hides. The first alone would gather all aggregates in one
// place, since a tree of them is exact, and the second alone is blind to the fit.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOW_ADAPTATION_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOW_ADAPTATION_HPP

#include "reduce/flow_fit.hpp"

namespace hypercircle::detail {

struct flow_goal {
  std::size_t max_aggregates = 0;
  double enough = 0;  ///< a relative miss
  const std::vector<std::size_t>& keep;
};

stop_reason adapt_to_flows(const network& net, const std::vector<flow_sample>& samples,
                           zoning& zones, const flow_goal& goal, int threads,
                           const reduction_visitor& visitor);

}  // namespace hypercircle::detail

#endif
