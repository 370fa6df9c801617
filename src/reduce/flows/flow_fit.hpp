// One positive edge for each interface, fitted to its flow. The reduced graph's flows and the true
// ones both meet the aggregates' totals, so they differ by a circulation. The weights make it
// small.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_FIT_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_FIT_HPP

#include "reduce/aggregates/adaptation.hpp"
#include "reduce/flows/fitting.hpp"
#include "reduce/response/response.hpp"

namespace hypercircle::detail {

struct flow_sample {
  values load;
  values potential;              ///< on the large graph
  double fixed_scale = 0;        ///< 1 for the mean, and 0 for a difference of loads
  bool is_regularising = false;  ///< random, for the loads that were not given
};

/// With offsets the mean is left out, since they carry it.
std::vector<flow_sample> flow_samples(const engine& solver, const values* first, const values* last,
                                      const reduction_options& options);

struct flow_fit {
  arc_list edges;  ///< between the aggregates and the ground
  double relative_error = 0;

  compact_graph interfaces;      ///< with a last vertex for the ground
  values scales;                 ///< of the samples, so that their flows have a 2-norm of about 1
  std::vector<panel> residuals;  ///< on each interface, for each scaled sample
};

struct flow_effort {
  bool is_quick = false;            ///< such a fit only says where the error lies
  std::function<void()> beat = {};  ///< is called now and then
};

flow_fit fit_flows(const large_solver& solver, const coarse_space& space,
                   const std::vector<flow_sample>& samples, const flow_effort& wanted);

/// Makes each move that lessens the error, and brings that up to date. The aggregates stay
/// connected, and keep their numbers and some share. Kept and fixed ones do not change.
void move_junctions(const network& net, const std::vector<flow_sample>& samples,
                    const std::vector<std::size_t>& keep, flow_fit& fit, coarse_space& space);

/// The tolerance is on the relative error of a quick fit.
stop_reason adapt_to_flows(const large_solver& solver, const std::vector<flow_sample>& samples,
                           coarse_space& space, const adaptation_goal& goal);

/// Each aggregate's part of the square of that error, as the loop would divide it.
values flow_indicators(const large_solver& solver, const std::vector<flow_sample>& samples,
                       const coarse_space& space);

}  // namespace hypercircle::detail

#endif
