// The reduced graph's answer y for a load, and its bound. Take any loads x on the nodes that have
// the load's totals at the free ones. In the norm |y|^2 = y'S^+ y the hypercircle gives
//
//     |y - means of u|  <=  |y - S x| + |t|,        |u|  >=  (|y + S x| - |y - S x|) / 2 - |t|,
//
// with t the local flux for the rest of the load. Nothing is assumed of y but its fixed values.

#ifndef HYPERCIRCLE_SRC_REDUCE_ANSWERER_HPP
#define HYPERCIRCLE_SRC_REDUCE_ANSWERER_HPP

#include <hypercircle/reduce/model.hpp>

#include "linear/direct_solver.hpp"
#include "reduce/local_fluxes.hpp"
#include "reduce/response.hpp"

namespace hypercircle::detail {

class answerer {
 public:
  answerer(const network& net, const zoning& zones, measured_response response,
           const grounded_graph& reduced, int threads);

  const share_matrix& shares() const { return local_.shares(); }
  const network& reduced() const { return coarse_; }
  const measured_response& response() const { return response_; }

  reduced_answer answer(const values& load, bool balance) const;

  /// Bounds what the answer's solve has left of its load, in the norm of S.
  wide residual_of(const reduced_answer& answer) const;

  double miss_of(const reduced_answer& answer, const values& exact) const;

 private:
  struct whitened;
  whitened from_potential(const values& y) const;
  whitened from_loads(balls loads) const;
  error_bounds bound(const values& y, const load_parts& parts) const;

  network net_;
  local_fluxes local_;
  measured_response response_;
  double factor_norm_;
  network coarse_;
  direct_solver solver_;
  values sizes_;
};

}  // namespace hypercircle::detail

#endif
