// One positive edge for each interface, fitted to its flow and to the aggregates' means. The
// reduced graph's flows and the true ones both meet the aggregates' totals, so they differ by a
// circulation. The weights make it small. That leaves many of them free, and the means settle
// those.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_FIT_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_FIT_HPP

#include "reduce/aggregates/adaptation.hpp"
#include "reduce/flows/fitting.hpp"
#include "reduce/response/response.hpp"

namespace hypercircle::detail {

/// The last two are random, and regularise the fit for the cases that were not given.
enum class sample_role { given, other_loads, other_fixed_values };

struct flow_sample {
  values load;
  values potential;  ///< on the large graph, with the sample's own fixed values
  sample_role role = sample_role::given;
};

inline constexpr double sample_tolerance = 1e-6;

/// Samples with the fixed and the kept vertices at random potentials. There are none if that
/// drives no flow between them.
std::vector<flow_sample> held_samples(const engine& solver, const partition& aggregates,
                                      const std::vector<std::size_t>& keep);

struct flow_targets {
  std::vector<flow_sample> samples;
  values masses;                  ///< of the vertices: their capacities, or else all 1
  std::vector<std::size_t> keep;  ///< Their means count as much as all the others.
};

/// With offsets the mean of the loads is left out, since they carry it. Of the aggregates only the
/// fixed ones matter.
flow_targets targets_for(const engine& solver, const partition& aggregates, const values* first,
                         const values* last, const reduction_options& options);

struct flow_fit {
  arc_list edges;  ///< between the aggregates and the ground
  double relative_error = 0;

  compact_graph interfaces;      ///< with a last vertex for the ground
  values scales;                 ///< of the samples, so that their flows have a 2-norm of about 1
  std::vector<panel> residuals;  ///< on each interface, for each scaled sample
};

struct flow_effort {
  int threads = 1;
  bool is_quick = false;            ///< such a fit only says where the error lies
  std::function<void()> beat = {};  ///< is called now and then
};

flow_fit fit_flows(const network& net, const coarse_space& space, const flow_targets& targets,
                   const flow_effort& wanted);

/// Makes each move that lessens the error, and brings that up to date. The aggregates stay
/// connected, and keep their numbers and some share. Kept and fixed ones do not change.
void move_junctions(const network& net, const flow_targets& targets, flow_fit& fit,
                    coarse_space& space);

/// The same after a quick fit.
flow_fit fit_and_move_junctions(const large_solver& solver, const flow_targets& targets,
                                coarse_space& space, const std::function<void()>& beat);

/// The tolerance is on the relative error of a quick fit.
stop_reason adapt_to_flows(const large_solver& solver, const flow_targets& targets,
                           coarse_space& space, const adaptation_goal& goal);

/// Each aggregate's part of the square of that error, as the loop would divide it.
values flow_indicators(const large_solver& solver, const flow_targets& targets,
                       const coarse_space& space);

}  // namespace hypercircle::detail

#endif
