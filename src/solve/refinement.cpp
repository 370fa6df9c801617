#include "solve/refinement.hpp"

#include <list>

#include "solve/rescue.hpp"
#include "solve/rounds.hpp"

namespace hypercircle::detail {
namespace {

// Below this relative error, a bound that does not fall is taken to have met the rounding of v.
constexpr double near_rounding = 1e-9;

// One load's side of the loop: ask for a correction, certify the result, keep it if it is better.
class load_refiner {
 public:
  load_refiner(const engine::parts& parts, refined& task, const refinement_goal& goal,
               residual_store& store)
      : parts_(parts),
        task_(task),
        goal_(goal),
        problem_(parts.pose(*task.load, goal.fixed_scale)),
        bounds_(problem_, store) {
    if (task.potential->empty() && problem_.is_homogeneous && goal.max_iterations > 0) {
      // The residual of zero is the load, and its bound would only be thrown away.
      residual_ = *task.load;
      parts.net.remove_means(residual_);
    } else {
      certify_as_it_stands();
    }
  }

  bool wants_more() const {
    return needed_ < 1 && !policy_.has_given_up() && task_.iterations < goal_.max_iterations;
  }
  bool is_thorough() const { return policy_.is_thorough(); }
  double relative_error() const {
    return std::min(error_bounds_of(task_.bounds).relative_upper, 1.0);
  }

  correction request(const corrector& method) {
    return {&residual_, policy_.plan(needed_, method), goal_.max_iterations - task_.iterations};
  }

  void accept(const correction& c, values& spare) {
    task_.iterations += c.iterations;
    values& v = *task_.potential;
    values& trial = residual_;
    for_chunks(parts_.threads, 0, count_of(v), [&](index begin, index end) {
      for (index i = begin; i < end; ++i) trial[i] += v[i];
    });
    double needed = 0;
    const certificate found = certify(trial, spare, needed);
    policy_.record(task_.bounds.error.upper, found.error.upper,
                   c.reached && error_bounds_of(task_.bounds).relative_upper < near_rounding);
    if (!(found.error.upper < task_.bounds.error.upper)) return certify_as_it_stands();
    task_.bounds = found;
    needed_ = needed;
    v.swap(trial);
    residual_.swap(spare);
  }

  void finish(bool was_stopped) {
    if (task_.potential->empty()) certify_as_it_stands();
    residual_ = values();
    settle(parts_, problem_, bounds_, goal_,
           !was_stopped && (needed_ >= 1 || policy_.has_given_up()), task_);
  }

 private:
  // The share of itself to which the bound must fall. Values are chased only as far as the usual
  // vertex needs; those on weak edges are settled afterwards.
  double shortfall(const certificate& c, double largest) const {
    const double relative = error_bounds_of(c).relative_upper;
    if (relative == 0) return infinity;
    const double by_norm =
        relative < infinity ? goal_.tolerance / relative : goal_.tolerance / usual_overestimate;
    if (goal_.value_tolerance == infinity || relative > 1) return by_norm;
    const wide allowed = wide{goal_.value_tolerance} * largest / problem_.basis.usual_reach;
    return std::min(by_norm, static_cast<double>(allowed / (1.01 * c.error.upper)));
  }

  certificate certify(values& v, values& residual, double& needed) {
    parts_.net.remove_means(v);
    parts_.net.impose(v, goal_.fixed_scale);
    const double largest =
        goal_.value_tolerance < infinity ? largest_magnitude(v, parts_.threads) : 0;
    values no_correction;
    const certificate c =
        bounds_.certify(v, no_correction, &residual,
                        [&](const certificate& rough) { return shortfall(rough, largest) >= 1; });
    needed = shortfall(c, largest);
    return c;
  }

  void certify_as_it_stands() {
    task_.potential->resize(parts_.net.size(), 0.0);
    task_.bounds = certify(*task_.potential, residual_, needed_);
  }

  const engine::parts& parts_;
  refined& task_;
  const refinement_goal& goal_;
  problem problem_;
  equilibrator bounds_;
  values residual_;
  round_policy policy_;
  double needed_ = std::min(goal_.tolerance, 1.0) / usual_overestimate;
};

class block_refiner {
 public:
  block_refiner(const engine::parts& parts, const refinement_goal& goal)
      : parts_(parts), goal_(goal) {}

  void run(refined* first, refined* last) {
    std::list<load_refiner> loads;
    for (refined* task = first; task != last; ++task)
      loads.emplace_back(parts_, *task, goal_, store_);
    while (!stopped_ && (round(loads, false) || round(loads, true))) {
    }
    for (load_refiner& load : loads) load.finish(stopped_);
  }

 private:
  // One correction for each load that wants it from this corrector. Returns whether any did.
  bool round(std::list<load_refiner>& loads, bool thorough) {
    std::vector<load_refiner*> active;
    std::vector<correction> batch;
    double start = 0;
    for (load_refiner& load : loads) {
      if (!load.wants_more() || load.is_thorough() != thorough) continue;
      active.push_back(&load);
      batch.push_back(load.request(parts_.corrector_for(thorough)));
      start = std::max(start, load.relative_error());
    }
    if (active.empty()) return false;
    parts_.corrector_for(thorough).run(batch, work_, [&](double reduction) {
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
  residual_store store_;
  values spare_;
  std::unique_ptr<corrector::workspace> work_;
  std::size_t iterations_ = 0;
  bool stopped_ = false;
};

}  // namespace

void refine(const engine::parts& parts, std::vector<refined>& tasks, const refinement_goal& goal) {
  const default_rounding guard;
  block_refiner refiner(parts, goal);
  for (std::size_t k = 0; k < tasks.size(); k += corrector::block_size) {
    refiner.run(tasks.data() + k, tasks.data() + std::min(k + corrector::block_size, tasks.size()));
  }
}

void solve_in_blocks(const engine::parts& parts, std::size_t count, const refinement_goal& goal,
                     const solve_counter& counter,
                     const std::function<void(std::size_t, values&)>& fill,
                     const std::function<void(std::size_t, const refined&)>& use) {
  const default_rounding guard;
  block_refiner refiner(parts, goal);
  std::vector<values> loads(std::min(count, corrector::block_size));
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
