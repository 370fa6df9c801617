// What a reduced model holds, and its answers for loads on the large graph.

#ifndef HYPERCIRCLE_SRC_REDUCE_MODEL_REDUCED_MODEL_HPP
#define HYPERCIRCLE_SRC_REDUCE_MODEL_REDUCED_MODEL_HPP

#include "reduce/basis/carried_loads.hpp"
#include "reduce/flows/flow_bounds.hpp"
#include "reduce/load_map.hpp"
#include "reduce/model/answer_bounds.hpp"
#include "reduce/model/edge_monitor.hpp"

namespace hypercircle::detail {

enum class model_kind { response, flows, terminals };

/// All that defines a model. Everything else is worked out from it.
struct model_parts {
  /// The reduced graph gets the values of the fixed aggregates.
  model_parts(model_kind its_kind, load_map its_large, coarse_space its_space, const network& small,
              response_evidence evidence);

  model_kind kind;
  load_map large;
  coarse_space space;
  grounded_graph reduced;
  response_evidence response;  ///< of the reduced graph as it stands
  reduced_format format = reduced_format::graph;
  index terminal_count = 0;  ///< with the inner vertices that were kept
  values offsets;            ///< for flows, on each edge
  values offset_loads;       ///< what they add to each aggregate's total; empty for nothing
  std::shared_ptr<const prolongation> basis;
  std::vector<monitored_edge> monitored;  ///< on the stated network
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
  reduced_model_data(model_parts parts, std::shared_ptr<const large_solver> solver);

  /// Reads the values at the fixed vertices only. The new model shares the set-up.
  std::shared_ptr<const reduced_model_data> with_fixed(const values& given) const;

  const model_parts& parts() const { return parts_; }
  const network& net() const { return parts_.large.net(); }
  const partition& aggregates() const { return parts_.space.aggregates; }
  const solver_settings& settings() const { return solver_->settings(); }
  const share_matrix& shares() const { return shares_; }
  const network& reduced() const { return coarse_; }
  const answer_bounds& bounds() const { return *bounds_; }
  const format_rounding& format() const { return format_; }

  /// The most by which the rounding of sums among the fixed values has moved any solution.
  const wide& fixed_rounding() const { return fixed_rounding_; }

  /// These are set up when they are first needed.
  const engine& large_engine() const;
  const local_fluxes& local() const;
  const load_carrier& carrier() const;
  const edge_monitor& monitor() const;  ///< on the plain network, with its idle components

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
  values with_offset_sizes(values load) const;
  std::vector<double> flows_under(const values& load) const;
  error_bounds error_by_basis(const small_solution& small, carried_load carried) const;

  model_parts parts_;
  std::shared_ptr<const large_solver> solver_;
  share_matrix shares_;
  values sizes_;
  network coarse_;
  std::unique_ptr<const answer_bounds> bounds_;
  format_rounding format_;
  wide fixed_rounding_;

  lazy<engine> large_engine_;
  lazy<reduced_flows> flows_;
  lazy<edge_monitor> monitor_;
  std::shared_ptr<set_up> shared_;
};

/// Hands the model over, with the results that follow from its parts.
reduced_network network_of_model(std::shared_ptr<const reduced_model_data> model, reduction result,
                                 bool balance);

/// For a plain load.
equivalent_loads ward_loads_of(const reduced_model_data& model, const values& load);

}  // namespace hypercircle::detail

#endif
