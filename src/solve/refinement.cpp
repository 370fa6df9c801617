#include "solve/refinement.hpp"

#include <list>

#include "solve/pointwise.hpp"
#include "solve/rounds.hpp"

namespace hypercircle::detail {
namespace {

// Below this relative error, a bound that does not fall is taken to have met the rounding of v.
constexpr double near_rounding = 1e-9;

// One load's side of a block: its rounds, and how far they still have to go.
class load_refiner {
 public:
  load_refiner(const engine::parts& parts, refined& task, const refinement_goal& goal,
               residual_store& store)
      : parts_(parts),
        task_(task),
        goal_(goal),
        problem_(parts.pose(*task.load, goal.fixed_scale)),
        bounds_(problem_, store),
        rounds_(
            *task.potential, [this](values& v, values& residual) { return certify(v, residual); },
            parts.threads) {
    if (task.potential->empty() && problem_.is_homogeneous && goal.max_iterations > 0) {
      // The residual of zero is the load, and its bound would only be thrown away.
      values residual = *task.load;
      parts.net.remove_means(residual);
      rounds_.start_from_residual(std::move(residual));
    } else {
      rounds_.certify_iterate();
    }
  }

  bool wants_more() const {
    return needed_ < 1 && !rounds_.policy().has_given_up() &&
           task_.iterations < goal_.max_iterations;
  }
  bool uses_fallback() const { return rounds_.policy().uses_fallback(); }
  double relative_error() const {
    return std::min(error_bounds_of(rounds_.bounds()).relative_upper, 1.0);
  }

  correction request(const inner_solver& method) {
    return rounds_.request(method, needed_, goal_.max_iterations - task_.iterations);
  }

  void accept(const correction& c, values& spare) {
    task_.iterations += c.iterations;
    rounds_.accept(c.reached && relative_error() < near_rounding, spare);
  }

  void finish(bool was_stopped) {
    if (task_.potential->empty()) rounds_.certify_iterate();
    task_.bounds = rounds_.bounds();
    rounds_.release_residual();
    const bool has_run_its_course =
        !was_stopped && (needed_ >= 1 || rounds_.policy().has_given_up());
    if (!bound_each_vertex(problem_, goal_, task_) && has_run_its_course)
      improve_pointwise(parts_, problem_, bounds_, goal_, task_);
  }

 private:
  // The share of itself to which the bound must fall. Values are chased only as far as the usual
  // vertex needs; those on weak edges are refined afterwards.
  double shortfall(const certificate& c, double largest) const {
    const double relative = error_bounds_of(c).relative_upper;
    if (relative == 0) return infinity;
    const double by_norm =
        relative < infinity ? goal_.tolerance / relative : goal_.tolerance / usual_overestimate;
    if (goal_.value_tolerance == infinity || relative > 1) return by_norm;
    const wide allowed = wide{goal_.value_tolerance} * largest / problem_.basis.usual_reach;
    return std::min(by_norm, static_cast<double>(allowed / (1.01 * c.error.upper)));
  }

  certificate certify(values& v, values& residual) {
    v.resize(parts_.net.size(), 0.0);
    parts_.net.remove_means(v);
    parts_.net.impose(v, goal_.fixed_scale);
    const double largest =
        goal_.value_tolerance < infinity ? largest_magnitude(v, parts_.threads) : 0;
    values no_correction;
    const certificate c =
        bounds_.certify(v, no_correction, &residual,
                        [&](const certificate& rough) { return shortfall(rough, largest) >= 1; });
    needed_ = shortfall(c, largest);
    return c;
  }

  const engine::parts& parts_;
  refined& task_;
  const refinement_goal& goal_;
  problem problem_;
  equilibrator bounds_;
  correction_rounds rounds_;
  double needed_ = std::min(goal_.tolerance, 1.0) / usual_overestimate;
};

class block_refiner {
 public:
  // `fresh` is how many of the loads to come have no guess.
  block_refiner(const engine::parts& parts, const refinement_goal& goal, std::size_t fresh)
      : parts_(parts),
        goal_(goal),
        factor_(fresh > 0 && goal.max_iterations > 0 ? parts.factor_for(fresh, goal.tolerance)
                                                     : nullptr),
        panel_work_(static_cast<std::size_t>(parts.threads)) {}

  // How many loads to give to each run. Small ones come in more panels, which keeps threads busy.
  std::size_t block_size() const {
    if (factor_ == nullptr) return inner_solver::block_size;
    const std::size_t rounds = parts_.threads > 1 ? (std::size_t{1} << 16) / parts_.net.size() : 0;
    return panel_lanes * panel_work_.size() * std::clamp<std::size_t>(rounds, 1, 8);
  }

  void run(refined* first, refined* last) {
    const bool is_fresh =
        std::all_of(first, last, [](const refined& task) { return task.potential->empty(); });
    const auto count = static_cast<std::size_t>(last - first);
    std::vector<char> is_done(count, 0);
    if (factor_ != nullptr && is_fresh && !stopped_) substitute(first, is_done);
    std::list<load_refiner> loads;
    for (std::size_t k = 0; k < count; ++k) {
      if (is_done[k] == 0) loads.emplace_back(parts_, first[k], goal_, store_);
      if (loads.size() < inner_solver::block_size && k + 1 < count) continue;
      while (!stopped_ && (round(loads, false) || round(loads, true))) {
      }
      for (load_refiner& load : loads) load.finish(stopped_);
      loads.clear();
    }
  }

 private:
  // Each thread takes whole panels. A load whose bound is too wide keeps its answer as a guess.
  void substitute(refined* tasks, std::vector<char>& is_done) {
    std::vector<double> largest(is_done.size());
    for_tasks(parts_.threads, std::min(panel_work_.size(), panel_count(is_done.size())),
              [&](std::size_t own) {
                for (std::size_t k = own * panel_lanes; k < is_done.size();
                     k += panel_work_.size() * panel_lanes)
                  factor_->solve(parts_.net, parts_.basis(), goal_.fixed_scale, tasks + k,
                                 std::min(panel_lanes, is_done.size() - k), &largest[k],
                                 panel_work_[own]);
              });
    for (std::size_t k = 0; k < is_done.size(); ++k) {
      refined& task = tasks[k];
      const double relative = error_bounds_of(task.bounds).relative_upper;
      task.iterations = 1;
      task.meets_value_tolerance =
          goal_.value_tolerance == infinity ||
          task.max_error <= round_down(goal_.value_tolerance * (wide{largest[k]} - task.max_error));
      is_done[k] =
          relative <= goal_.tolerance && relative < infinity && task.meets_value_tolerance ? 1 : 0;
      if (is_done[k] != 0) continue;
      task.max_error = infinity;
      if (largest[k] > 0) continue;
      task.potential->clear();
      task.iterations = 0;
    }
    stopped_ = goal_.visitor && !call_out(goal_.visitor, solve_progress{++iterations_, 0});
  }

  // One correction for each load that wants it from this inner solver. Returns whether any did.
  bool round(std::list<load_refiner>& loads, bool fallback) {
    std::vector<load_refiner*> active;
    std::vector<correction> batch;
    double start = 0;
    for (load_refiner& load : loads) {
      if (!load.wants_more() || load.uses_fallback() != fallback) continue;
      active.push_back(&load);
      batch.push_back(load.request(parts_.inner_solver_for(fallback)));
      start = std::max(start, load.relative_error());
    }
    if (active.empty()) return false;
    parts_.inner_solver_for(fallback).run(batch, work_, [&](double reduction) {
      stopped_ =
          stopped_ || (goal_.visitor &&
                       !call_out(goal_.visitor, solve_progress{++iterations_, start * reduction}));
      return !stopped_;
    });
    for (std::size_t k = 0; k < active.size(); ++k) active[k]->accept(batch[k], spare_);
    return true;
  }

  const engine::parts& parts_;
  const refinement_goal& goal_;
  const direct_method* factor_;
  std::vector<std::unique_ptr<inner_solver::workspace>> panel_work_;  // for each thread
  residual_store store_;
  values spare_;
  std::unique_ptr<inner_solver::workspace> work_;
  std::size_t iterations_ = 0;
  bool stopped_ = false;
};

}  // namespace

void refine(const engine::parts& parts, std::vector<refined>& tasks, const refinement_goal& goal) {
  const default_rounding guard;
  const auto is_fresh = [](const refined& task) { return task.potential->empty(); };
  block_refiner refiner(
      parts, goal, static_cast<std::size_t>(std::count_if(tasks.begin(), tasks.end(), is_fresh)));
  for (std::size_t k = 0; k < tasks.size(); k += refiner.block_size())
    refiner.run(tasks.data() + k, tasks.data() + std::min(k + refiner.block_size(), tasks.size()));
}

void solve_in_blocks(const engine::parts& parts, std::size_t count, const refinement_goal& goal,
                     const solve_counter& counter,
                     const std::function<void(std::size_t, values&)>& fill,
                     const std::function<void(std::size_t, const refined&)>& use) {
  const default_rounding guard;
  const page_reuse pages;
  block_refiner refiner(parts, goal, count);
  std::vector<values> loads(std::min(count, refiner.block_size()));
  for (std::size_t first = 0; first < count; first += loads.size()) {
    if (counter) call_out([&](std::size_t done) { counter(done, count); }, first);
    std::vector<values> potentials(std::min(loads.size(), count - first));
    std::vector<refined> tasks;
    for (std::size_t k = 0; k < potentials.size(); ++k) {
      loads[k].assign(parts.net.size(), 0.0);
      fill(first + k, loads[k]);
      tasks.push_back({&loads[k], &potentials[k]});
    }
    refiner.run(tasks.data(), tasks.data() + tasks.size());
    for (std::size_t k = 0; k < tasks.size(); ++k) use(first + k, tasks[k]);
  }
}

}  // namespace hypercircle::detail
