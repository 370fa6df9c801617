// The interfaces between aggregates, and the flux across each.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_INTERFACES_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_INTERFACES_HPP

#include "reduce/aggregates/coarse_space.hpp"
#include "reduce/large_solver.hpp"

namespace hypercircle::detail {

/// For the solves behind flows and means.
inline refinement_goal flow_goal() {
  refinement_goal goal = energy_goal(1e-11);
  goal.bounds_values = true;
  return goal;
}

struct interface_fluxes {
  values value;   ///< from the lower aggregate to the higher
  values radius;  ///< bounds each one's distance from the exact flux
};

class interfaces {
 public:
  interfaces(const network& net, const partition& aggregates);

  /// Its edges are the interfaces, each with the sum of the sizes of its weights.
  const compact_graph& graph() const { return graph_; }

  /// The exact solution's fluxes, from a solve. Where its energy bound does not give them to within
  /// `allowed`, as on very heavy edges, the edges' own intervals do if doubles allow.
  interface_fluxes measure(const engine& solver, const refined& solved, double allowed) const;

 private:
  compact_graph graph_;
  arc_list crossings_;  // each from its lower aggregate to its higher
  indices interface_of_;
};

struct reduced_solution {
  interface_fluxes fluxes;  ///< on each edge
  values potential;
  double max_error = infinity;  ///< at any vertex
};

/// The flows of a reduced graph. Across a heavy edge, the weight times the difference of rounded
/// potentials would be far off, so they are enclosed as fluxes. They depend on nothing but the
/// graph and the load, and so the bounds that reduce finds for them hold for a model's later
/// answers.
class reduced_flows {
 public:
  explicit reduced_flows(const network& reduced);

  reduced_solution under(const values& load) const;

 private:
  engine solver_;
  interfaces edges_;
};

/// On the error of each factor, which is a share of the unit.
inline constexpr double transfer_tolerance = 1e-6;

/// Fills in the transfers and their error. The unit leaves through the fixed vertices and leaks. On
/// a floating component it leaves through the first aggregate there.
void find_transfers(const large_solver& large, const coarse_space& space,
                    const reduction_visitor& visitor, reduction& result);

}  // namespace hypercircle::detail

#endif
