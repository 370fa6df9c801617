// One call's use of the factor: a panel of loads for each thread, judged by the goal.

#ifndef HYPERCIRCLE_SRC_SOLVE_PANEL_SUBSTITUTER_HPP
#define HYPERCIRCLE_SRC_SOLVE_PANEL_SUBSTITUTER_HPP

#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// Refers to its arguments.
class panel_substituter {
 public:
  /// False if a factor does not pay for so many loads, or if there are drops, which panels do not
  /// know.
  panel_substituter(const engine::parts& parts, const refinement_goal& goal, std::size_t loads)
      : parts_(parts),
        goal_(goal),
        factor_(loads > 0 && goal.max_iterations > 0 &&
                        (!parts.net.has_drops() || goal.fixed_scale == 0)
                    ? parts.factor_for(loads, goal.tolerance)
                    : nullptr),
        work_(std::clamp<std::size_t>(panel_count(loads), 1,
                                      static_cast<std::size_t>(parts.threads))) {}

  explicit operator bool() const { return factor_ != nullptr; }
  std::size_t threads() const { return work_.size(); }

  /// Calls visit(thread, first load, count) for at most one panel on each thread.
  template <class Visit>
  void each_panel(std::size_t first, std::size_t last, const Visit& visit) const {
    for_tasks(parts_.threads, panel_count(last - first), [&](std::size_t thread) {
      const std::size_t own = first + thread * panel_lanes;
      visit(thread, own, std::min(panel_lanes, last - own));
    });
  }

  /// Marks the tasks that meet the goal, and returns whether all do. The others keep their answers
  /// as guesses.
  bool solve(std::size_t thread, refined* tasks, std::size_t count, char* is_done) {
    std::array<double, panel_lanes> largest{};
    factor_->solve(parts_.net, parts_.basis(), goal_.fixed_scale, tasks, count, largest.data(),
                   work_[thread]);
    for (std::size_t k = 0; k < count; ++k) is_done[k] = meets_goal(tasks[k], largest[k]) ? 1 : 0;
    return std::count(is_done, is_done + count, 0) == 0;
  }

 private:
  bool meets_goal(refined& task, double largest) const {
    const double relative = error_bounds_of(task.bounds).relative_upper;
    task.iterations = largest > 0 ? 1 : 0;
    task.meets_value_tolerance =
        goal_.value_tolerance == infinity ||
        task.max_error <= round_down(goal_.value_tolerance * (wide{largest} - task.max_error));
    task.is_substituted =
        relative <= goal_.tolerance && relative < infinity && task.meets_value_tolerance;
    if (task.is_substituted) return true;
    task.max_error = infinity;
    if (!(largest > 0)) task.potential->clear();
    return false;
  }

  const engine::parts& parts_;
  const refinement_goal& goal_;
  const direct_method* factor_;
  std::vector<std::unique_ptr<inner_solver::workspace>> work_;
};

}  // namespace hypercircle::detail

#endif
