// Solves on a small network for many loads and many sets of weights, as a fit needs. It takes one
// pass through a factor, and checks nothing.

#ifndef HYPERCIRCLE_SRC_LINEAR_PANEL_SOLVER_HPP
#define HYPERCIRCLE_SRC_LINEAR_PANEL_SOLVER_HPP

#include <optional>

#include "linear/direct_solver.hpp"
#include "linear/substitution.hpp"

namespace hypercircle::detail {

/// The network must be semidefinite, and have no shorts. Any number of threads may solve at once.
class panel_solver {
 public:
  explicit panel_solver(const network& net, double most_flops = cholesky::default_flops);

  /// Replaces the loads by potentials that are zero at the fixed vertices. On a floating component
  /// the loads must balance, and the potentials are right but for a constant.
  void solve(panel& x, panel& spare) const;

 private:
  indices fixed_;
  substitution passes_;
};

/// Makes the result the weights times the drops of x.
void gradient_of(const graph_data& graph, const panel& x, panel& flux);

/// The net flux out of each vertex.
void divergence_of(const graph_data& graph, const panel& flux, panel& outflow);

}  // namespace hypercircle::detail

#endif
