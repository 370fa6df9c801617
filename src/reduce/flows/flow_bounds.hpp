// The offsets of a graph that was fitted to flows, and the bounds on its flows and its means.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_BOUNDS_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_BOUNDS_HPP

#include "reduce/flows/interfaces.hpp"

namespace hypercircle::detail {

/// How the answers that a user gets may differ from the exact ones of a reduced graph: by the
/// rounding of a format, and by that of the model's own solve.
struct flow_drift {
  /// For a potential and its load: bounds the 1-norm of a load that moves it as much.
  std::function<double(const values&, const values&)> as_load = {};
  double of_leaks = 0;                        ///< bounds the sum of their changes
  std::function<values(values)> answer = {};  ///< the model's potential for a load
};

/// A reduced graph with its fixed values, and an offset on each edge.
struct flow_graph {
  network net;
  values offsets;
};

/// The true flow across each interface and the true means under each load, by certified solves.
class true_flows {
 public:
  true_flows(const engine& solver, const coarse_space& space, const std::vector<values>& loads,
             const std::vector<weighted_edge>& line_offsets, const reduction_visitor& visitor);

  /// With the offsets that give the mean of the first `count` loads its true flows and means.
  flow_graph with_offsets(const network& reduced, std::size_t count) const;

  /// The sum of the lines' own offsets on each interface.
  const values& line_offsets() const { return line_offsets_; }

  /// Encloses what the offsets bring to each aggregate, beyond those of the lines.
  balls offset_loads(const flow_graph& reduced) const;

  /// `masses` are those of the aggregates.
  flow_report judge(const flow_graph& reduced, const values& masses, const flow_drift& drift,
                    std::size_t first, std::size_t last) const;

 private:
  struct solved_load {
    balls totals;
    interface_fluxes fluxes;  // with the lines' offsets
    values means;
    double mean_radius;
    double size;  // the load's 1-norm
  };
  class flow_errors;
  class mean_errors;

  std::vector<solved_load> solved_;
  values line_offsets_;
  double offset_rounding_ = 0;  // of any of those
};

/// The reduced graph's load: the totals, and what the offsets add.
values with_offset_loads(const balls& totals, const values& offset_loads);

}  // namespace hypercircle::detail

#endif
