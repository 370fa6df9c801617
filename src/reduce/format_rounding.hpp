// What a format's rounding can do to a reduced graph L. It changes the conductance between some
// nodes, or from a node to the ground, by at most d_e. With R_e the resistance of L there,
//
//     |x'(L' - L) x|  <=  t x'Lx    for    t = sum of d_e R_e,
//
// and a potential y gets a residual whose dual norm is at most sqrt(t * sum of d_e drop_e(y)^2).

#ifndef HYPERCIRCLE_SRC_REDUCE_FORMAT_ROUNDING_HPP
#define HYPERCIRCLE_SRC_REDUCE_FORMAT_ROUNDING_HPP

#include "reduce/response.hpp"

namespace hypercircle::detail {

/// Guarantees always leave this much room: a share of the response's tolerance, and of each error
/// bound. It holds the usual rounding, so that results seldom depend on the format.
inline constexpr double rounding_room = 1e-6;

/// Bounds for whatever lies within `drift` of an answer, or within its room if that is more.
error_bounds with_drift(const error_bounds& error, const wide& drift);

/// Refers to the reduced network.
class format_rounding {
 public:
  /// `response` is that of the reduced network as it stands.
  format_rounding(const network& reduced, const measured_response& measured,
                  const interval& response, reduced_format format);

  double share() const { return share_; }  ///< t

  /// The response of the graph as the format holds it.
  interval response(double tolerance) const;

  /// Bounds the distance from y to the exact solution of the problem as the format holds it, in the
  /// norm of the answers' errors. `residual` bounds that of y before rounding, in the norm of S.
  wide drift(const values& y, const values& load, const wide& residual) const;

 private:
  void round_diagonal();
  void round_weights();

  const network& net_;
  interval response_;
  array<arc> changes_;       // d_e; an end that is `none` is the ground
  double of_values_ = 0;     // the relative change of loads and fixed values
  std::vector<wide> reach_;  // bounds the root of the resistance to any vertex that may be at 0
  double share_ = 0;
};

}  // namespace hypercircle::detail

#endif
