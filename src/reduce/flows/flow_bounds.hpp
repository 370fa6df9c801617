// The offsets of a graph that was fitted to flows, and the bounds on each interface's error.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_BOUNDS_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_FLOW_BOUNDS_HPP

#include "reduce/flows/interfaces.hpp"

namespace hypercircle::detail {

/// Bounds what a format's rounding does to any flux, for a potential and its load.
using flux_drift = std::function<double(const values&, const values&)>;

/// The true flow across each interface under each load, by certified solves.
class true_flows {
 public:
  true_flows(const engine& solver, const partition& aggregates, const std::vector<values>& loads,
             const std::vector<weighted_edge>& line_offsets, const reduction_visitor& visitor);

  /// For the loads from `first` up to `last`: the mean by which the reduced graph's flows fall
  /// short.
  values mean_offsets(const network& reduced, std::size_t first, std::size_t last) const;

  /// The sum of the lines' own offsets on each interface.
  const values& line_offsets() const { return line_offsets_; }

  /// Without a drift the bounds are for the graph as it stands.
  flow_report judge(const network& reduced, const values& offsets, const flux_drift& drift,
                    std::size_t first, std::size_t last) const;

 private:
  template <class Visit>
  void each_reduced_flow(const network& reduced, std::size_t first, std::size_t last,
                         const Visit& visit) const;
  double imbalance_of(const network& reduced, const values& offsets) const;

  std::vector<balls> totals_;
  std::vector<interface_fluxes> fluxes_;  // with the lines' offsets
  solve_method method_;
  values line_offsets_;
  values load_sizes_;  // the 1-norm of each load
};

}  // namespace hypercircle::detail

#endif
