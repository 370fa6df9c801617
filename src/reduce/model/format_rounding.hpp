// What a format's rounding can do to a reduced graph L. It changes the conductance between some
// nodes, or from a node to the ground, by at most d_e. With R_e the resistance of L there,
//
//     |x'(L' - L) x|  <=  t x'Lx    for    t = sum of d_e R_e,
//
// and a potential y gets a residual whose dual norm is at most sqrt(t * sum of d_e drop_e(y)^2).

#ifndef HYPERCIRCLE_SRC_REDUCE_MODEL_FORMAT_ROUNDING_HPP
#define HYPERCIRCLE_SRC_REDUCE_MODEL_FORMAT_ROUNDING_HPP

#include <hypercircle/reduce/options.hpp>

#include "reduce/response/node_paths.hpp"

namespace hypercircle::detail {

/// Guarantees always leave this much room: a fraction of the response's tolerance, and of each
/// error bound. It holds the usual rounding, so that results seldom depend on the format.
inline constexpr double rounding_room = 1e-6;

/// Bounds for whatever lies within `drift` of an answer, or within its room if that is more.
error_bounds with_drift(const error_bounds& error, const wide& drift);

/// Refers to the reduced network and its paths.
class format_rounding {
 public:
  /// `response` is that of the reduced network as it stands.
  format_rounding(const network& reduced, const node_paths& paths, const interval& response,
                  reduced_format format);

  double fraction() const { return fraction_; }  ///< t

  /// The response of the graph as the format holds it.
  interval response(double tolerance) const;

  /// Bounds the distance from y to the exact solution of the problem as the format holds it, in the
  /// norm of the answers' errors. `solve_error` is that before any rounding, in the norm of L.
  wide drift(const values& y, const values& load, const wide& solve_error) const;

  /// For positive weights: bounds the 1-norm of a load that does what the rounding does, and so
  /// the change of the flux on any edge.
  double flux_drift(const values& y, const values& load) const;

  /// Bounds the sum of the changes in the conductances to the ground.
  double leak_drift() const;

 private:
  void round_diagonal();
  void round_weights();
  wide difference_across(const arc& change, const values& y, double largest) const;

  const network& net_;
  const node_paths& paths_;
  interval response_;
  arc_list changes_;      // d_e; on edges and to the ground
  double of_values_ = 0;  // the relative change of loads and fixed values
  double fraction_ = 0;
};

}  // namespace hypercircle::detail

#endif
