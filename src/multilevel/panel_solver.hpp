// Solves on a reduced network for many loads and many sets of weights, as a fit needs. It takes one
// pass through a factor, or a few multilevel cycles where a factor costs more. It checks nothing.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_PANEL_SOLVER_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_PANEL_SOLVER_HPP

#include <optional>

#include "linear/substitution.hpp"
#include "multilevel/inner_solver.hpp"

namespace hypercircle::detail {

/// The weights must be positive, and there must be no shorts. Any number of threads may solve at
/// once.
class panel_solver {
 public:
  explicit panel_solver(const network& net);

  /// Replaces the loads by potentials that are zero at the fixed vertices, to about this relative
  /// error or better. On a floating component the loads must balance, and the potentials are right
  /// but for a constant.
  void solve(panel& x, double accuracy) const;

 private:
  void iterate(panel& x, double accuracy) const;

  indices fixed_;
  std::optional<substitution> passes_;
  std::unique_ptr<const inner_solver> cycles_;
};

/// Makes the result the weights times the drops of x.
void gradient_of(const graph_data& graph, const panel& x, panel& flux);

/// The net flux out of each vertex.
void divergence_of(const graph_data& graph, const panel& flux, panel& outflow);

}  // namespace hypercircle::detail

#endif
