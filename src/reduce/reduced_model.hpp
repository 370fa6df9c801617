// The reduced graph's answer y for a load, and its bound. Take any loads x on the nodes that have
// the load's totals at the free ones. In the norm |y|^2 = y'S^+ y the hypercircle gives
//
//     |y - means of u|  <=  |y - S x| + |t|,        |u|  >=  (|y + S x| - |y - S x|) / 2 - |t|,
//
// with t the local flux for the rest of the load. Nothing is assumed of y but its fixed values.

#ifndef HYPERCIRCLE_SRC_REDUCE_REDUCED_MODEL_HPP
#define HYPERCIRCLE_SRC_REDUCE_REDUCED_MODEL_HPP

#include <hypercircle/reduce/model.hpp>

#include "linear/direct_solver.hpp"
#include "reduce/local_fluxes.hpp"
#include "reduce/response.hpp"

namespace hypercircle::detail {

class reduced_model_data {
 public:
  /// `stated` takes the user's right-hand sides, and `net` the loads that those stand for.
  reduced_model_data(const network& stated, const network& net, const zoning& zones,
                     measured_response response, const grounded_graph& reduced, int threads);

  const share_matrix& shares() const { return local_.shares(); }
  const partition& aggregates() const { return local_.aggregates(); }
  const network& reduced() const { return coarse_; }
  const measured_response& response() const { return response_; }

  /// The load that a right-hand side stands for. It refers to that, or else to `spare`.
  const values& plain_load(const values& given, values& spare) const;

  /// A solver for the large graph, which is set up when it is first needed.
  const engine& large_solver() const;

  reduced_answer answer(const values& load, bool balance) const;

  /// Bounds what the answer's solve has left of its load, in the norm of S.
  wide residual_of(const reduced_answer& answer) const;

  double miss_of(const reduced_answer& answer, const values& exact) const;

 private:
  struct whitened;
  whitened from_potential(const values& y) const;
  whitened from_loads(balls loads) const;
  error_bounds bound(const values& y, const load_parts& parts) const;

  std::optional<network> matrix_form_;  // if right-hand sides are more than loads
  network net_;
  int threads_;
  mutable std::once_flag has_large_solver_;
  mutable std::optional<engine> large_solver_;
  local_fluxes local_;
  measured_response response_;
  double factor_norm_;
  network coarse_;
  direct_solver solver_;
  values sizes_;
};

}  // namespace hypercircle::detail

#endif
