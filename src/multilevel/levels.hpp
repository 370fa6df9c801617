// The set-up of the preconditioner: coarsen until CHOLMOD can finish cheaply and accurately.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_LEVELS_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_LEVELS_HPP

#include <deque>

#include "linear/cholesky.hpp"
#include "multilevel/inner_solver.hpp"
#include "multilevel/level.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {

/// About the time of a pass over the rows, in units of that for one arc.
inline double relaxation_cost(const adjacency& rows) {
  return static_cast<double>(rows.targets.size()) + 3.0 * rows.size();
}

/// What still serves a level after its weights have changed a little.
struct level_plan {
  std::shared_ptr<const row_order> order;
  std::shared_ptr<const partition> aggregates;  ///< absent on the last level, like the link
  std::shared_ptr<const level_link> link;
};
using stack_plan = std::deque<level_plan>;

struct stack_settings {
  double scale;         ///< for the weights
  double network_cost;  ///< of a relaxation, before elimination
  inner_kind kind;  ///< the fallback factorises a large level, if that costs only many iterations
};

template <class Real>
struct level_stack {
  /// Packing goes to `jobs`, beside the coarsening. `earlier` is empty, or for a system with the
  /// same arcs.
  level_stack(grounded_rows system, const stack_settings& settings, stack_plan earlier,
              side_jobs& jobs);

  double scale;
  bool is_linear;
  stack_plan plan;
  std::deque<level<Real>> levels;
  std::vector<bool> visit_twice;     ///< whether the level gets two Krylov steps from the one above
  std::unique_ptr<cholesky> bottom;  ///< absent if the smoother alone solves the last level

  double stiffness = 1;  ///< see contraction
};

}  // namespace hypercircle::detail

#endif
