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
  panel_substituter(const engine::parts& parts, const refinement_goal& goal, std::size_t loads,
                    bool are_fresh = true)
      : parts_(parts),
        goal_(goal),
        factor_(loads > 0 && goal.max_iterations > 0 &&
                        (!parts.net.has_drops() || goal.fixed_scale == 0)
                    ? parts.factor_for(loads, goal.tolerance, are_fresh)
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

  /// place(k, task) hears the bounds of load k, and whether it `is_substituted` to the goal. It
  /// returns where the potential goes. Where `iterations` is 0, that potential is of no use.
  template <class Place>
  void solve(std::size_t thread, const double* const* loads, std::size_t count,
             const Place& place) {
    const auto judge = [&](std::size_t k, refined& task, double largest) {
      judge_by_goal(task, largest);
      return place(k, task);
    };
    factor_->solve(parts_.net, parts_.basis(), goal_.fixed_scale, loads, count, std::ref(judge),
                   work_[thread]);
  }

  /// The tasks that miss the goal keep their answers as guesses.
  void solve(std::size_t thread, refined* tasks, std::size_t count) {
    std::array<const double*, panel_lanes> loads{};
    for (std::size_t k = 0; k < count; ++k) loads[k] = tasks[k].load->data();
    solve(thread, loads.data(), count, [&](std::size_t k, refined& judged) {
      judged.load = tasks[k].load;
      judged.potential = tasks[k].potential;
      tasks[k] = std::move(judged);
      tasks[k].potential->resize(parts_.net.size());
      return tasks[k].potential->data();
    });
    for (std::size_t k = 0; k < count; ++k) {
      if (tasks[k].iterations == 0) tasks[k].potential->clear();
    }
  }

 private:
  void judge_by_goal(refined& task, double largest) const {
    const double relative = error_bounds_of(task.bounds).relative_upper;
    task.iterations = largest > 0 ? 1 : 0;
    task.meets_value_tolerance =
        goal_.value_tolerance == infinity ||
        task.max_error <= round_down(goal_.value_tolerance * (wide{largest} - task.max_error));
    task.is_substituted =
        relative <= goal_.tolerance && relative < infinity && task.meets_value_tolerance;
    if (!task.is_substituted) task.max_error = infinity;
  }

  const engine::parts& parts_;
  const refinement_goal& goal_;
  const direct_method* factor_;
  std::vector<std::unique_ptr<inner_solver::workspace>> work_;
};

}  // namespace hypercircle::detail

#endif
