// What a reduced model holds, and its answers for loads on the large graph.

#ifndef HYPERCIRCLE_SRC_REDUCE_REDUCED_MODEL_HPP
#define HYPERCIRCLE_SRC_REDUCE_REDUCED_MODEL_HPP

#include <hypercircle/detail/reduce/model.hpp>

#include "reduce/answer_bounds.hpp"
#include "reduce/carried_loads.hpp"
#include "reduce/interfaces.hpp"
#include "reduce/load_map.hpp"

namespace hypercircle::detail {

/// All that defines a model. The rest is worked out from it.
struct model_parts {
  load_map large;
  zoning zones;
  grounded_graph reduced = {};
  interval response = {};  ///< of the reduced graph as it stands

  double response_risk = 0;

  /// The response in full, if it was measured so. Else the gap of the reduced graph; but for a
  /// signed one on aggregates, that of the large graph.
  std::optional<measured_response> measured = {};
  double gap = 1;

  index terminal_count = 0;
  reduced_format format = reduced_format::graph;
  std::optional<values> offsets = {};  ///< on each edge, if the graph was fitted to flows
  std::shared_ptr<const sparse_basis> basis = {};
};

/// The large graph's solution, with its bounds.
struct large_solution {
  values potential;
  refined solved;  ///< refers to neither the load nor the potential
};

/// Stays where it is made. Any number of threads may use it at once. Its loads are plain ones, on
/// the network that has aggregates; see load_map.
class reduced_model_data {
 public:
  reduced_model_data(model_parts parts, int threads);

  /// Shares the set-up of a model that differs only in its fixed values.
  reduced_model_data(model_parts parts, const reduced_model_data& other);
  reduced_model_data(const reduced_model_data&) = delete;
  reduced_model_data& operator=(const reduced_model_data&) = delete;

  const model_parts& parts() const { return parts_; }
  const network& net() const { return parts_.large.net(); }
  const partition& aggregates() const { return parts_.zones.aggregates; }
  const share_matrix& shares() const { return shares_; }
  const network& reduced() const { return coarse_; }
  const answer_bounds& bounds() const { return *bounds_; }
  const format_rounding& format() const { return format_; }

  /// The most by which the rounding of sums among the fixed values has moved any solution.
  const wide& fixed_rounding() const { return fixed_rounding_; }

  /// A vertex of the stated network for an aggregate: its terminal, or one with its largest share.
  index stand_in(index aggregate) const {
    const index own = shares_.leader[aggregate];
    return parts_.large.kept().empty() ? own : parts_.large.kept()[own];
  }

  /// These are set up when they are first needed.
  const engine& large_solver() const;
  const local_fluxes& local() const;
  const load_carrier& carrier() const;

  large_solution solve_large(const values& load, double tolerance, double value_tolerance,
                             values guess = {}) const;

  /// With the large graph's convention for constants: mean zero over its vertices.
  small_solution solve_small(const values& load) const;

  /// With `covers_format`, the bounds also hold for the exact answer of the graph as it is written.
  /// Checks the load, if `balance` has a value.
  reduced_answer answer(const values& load, bool covers_format,
                        std::optional<bool> balance = {}) const;

  /// The distance of y from the true means, from a solve.
  error_bounds measured_error(const values& y, const large_solution& exact) const;

 private:
  struct set_up;
  const engine& shared_solver() const;
  const response_operator& large_response() const;
  std::unique_ptr<const answer_bounds> choose_bounds() const;
  std::vector<double> flows_under(const values& load) const;
  error_bounds error_by_basis(const small_solution& small, carried_load carried) const;

  model_parts parts_;
  int threads_;
  share_matrix shares_;
  values sizes_;
  network coarse_;
  std::unique_ptr<const answer_bounds> bounds_;
  format_rounding format_;
  wide fixed_rounding_;

  mutable std::once_flag has_large_solver_;
  mutable std::optional<engine> large_solver_;
  mutable std::once_flag has_flows_;
  mutable std::optional<reduced_flows> flows_;
  std::shared_ptr<set_up> shared_;
};

}  // namespace hypercircle::detail

#endif
