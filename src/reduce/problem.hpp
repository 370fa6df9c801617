// What reduce is asked, with every default decided and every clash of options refused. A load goes
// one way from here: to the aggregates, the weights, the bounds and the model.

#ifndef HYPERCIRCLE_SRC_REDUCE_PROBLEM_HPP
#define HYPERCIRCLE_SRC_REDUCE_PROBLEM_HPP

#include "reduce/aggregates/adaptation.hpp"
#include "reduce/model/reduced_model.hpp"
#include "reduce/time/capacities.hpp"
#include "reduce/weights/edge_fit.hpp"

namespace hypercircle::detail {

/// Splitting stops on an estimate. If the guarantee then misses the tolerance, it goes on so often.
inline constexpr int most_rounds_of_splitting = 8;

/// Refers to the request.
struct reduction_problem {
  reduction_problem(const network& stated, std::vector<values> right_hand_sides,
                    const reduction_request& asked);

  const network& net() const { return large.net(); }
  bool adapts() const;
  double tolerance() const { return options.tolerance.value_or(infinity); }
  response_settings responses() const { return {request.visitor, request.most_measured}; }
  adaptation_goal adaptation() const {
    return {options, request.visitor, most_aggregates, most_measured_aggregates};
  }

  /// Whether the capacities differ from the shares, so that the error in time is of a lower order.
  bool has_cross_term() const {
    return !request.options.shares.empty() || (capacities && !capacities->couplings.empty());
  }

  /// With a tolerance it is not known how far to match, and a user's rule is to make every cut.
  bool starts_from_matching() const;

  /// For the solves that guide the aggregates. If the response is sure to pay for a factor of the
  /// same matrix, it has that already.
  engine first_engine() const;

  /// These depend on the number of aggregates. The first judges the response, and its edges are
  /// chosen for the second.
  double response_tolerance(index aggregates) const;
  sparsity_goal edge_goal(index aggregates) const;
  basis_goal basis_target(index aggregates) const;

  /// The terminals' or the user's aggregates, or the start for adapting.
  coarse_space first_space() const;

  /// Throws input_error if a basis or transfer factors are asked for, and cannot have so many.
  void check_count(std::size_t aggregates) const;

  /// Throws input_error if the limit on edges cannot connect these.
  void check_edge_limit(const partition& aggregates) const;

  const reduction_request& request;
  bool are_loads_given;
  std::vector<values> loads;  ///< plain ones on net(): the user's, or else probing ones if needed
  load_map large;
  reduction_options options;  ///< for net()
  std::optional<capacity_matrix> capacities;
  std::size_t most_aggregates;
  std::shared_ptr<const large_solver> solver;
};

/// The drivers. Each gives all but the verdict and the transfers.
reduced_network reduce_to_response(const reduction_problem& problem);
reduced_network reduce_to_flows(const reduction_problem& problem);
reduced_network reduce_to_terminals(const reduction_problem& problem);

/// Their common steps. The response is measured as closely as the edges and the basis need.
measured_response measure_for(const reduction_problem& problem, const coarse_space& space);
std::shared_ptr<const prolongation> basis_for(const reduction_problem& problem,
                                              const coarse_space& space,
                                              const measured_response& response);

/// Bounds the errors of the loads, but for those that are to get Ward's.
reduced_network make_model(const reduction_problem& problem, model_parts parts,
                           const std::vector<load_solution>& solutions);

/// Adds the capacities, the time constant and the valid frequency, if there are capacities.
void add_time_bounds(const reduction_problem& problem, reduced_network& reduced);

/// Throws input_error if a frequency is asked for and none can be promised.
void check_frequency(const reduction_problem& problem);

/// The local time constant that meets the frequency, with room for what the later steps add.
double longest_time(const reduction_problem& problem, std::size_t aggregates);

double worst_error(const reduction& result);

/// Spreads each aggregate's over its vertices, by the shares.
void write_indicators(const reduction_problem& problem, const reduced_network& reduced,
                      const values& indicators);

}  // namespace hypercircle::detail

#endif
