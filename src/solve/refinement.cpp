#include "solve/refinement.hpp"

#include <list>

#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {
namespace {

// About how far a tree's bound lies above the true error. It only sizes a first round.
constexpr double usual_overestimate = 30;

// Decides after each round whether to go on, and with which corrector.
struct round_policy {
  bool thorough = false;
  bool given_up = false;
  int rounds = 0;

  void record(wide before, wide after, double wanted) {
    const bool progressed =
        after < before * std::max(0.5, 1.3 * wanted) || (wanted > 0.3 && after < before);
    if (!progressed) given_up = std::exchange(thorough, true);
    given_up = given_up || ++rounds >= 40;
  }
};

bool all_finite(const values& x) {
  double poison = 0;
  for (const double value : x) poison += value * 0;
  return poison == 0;
}

class load_refiner {
 public:
  load_refiner(const engine::parts& parts, refined& task, const refinement_goal& goal,
               balls& scratch)
      : parts_(parts),
        task_(task),
        goal_(goal),
        bounds_(parts.net, parts.tree, *task.load, parts.homogeneous || goal.zero_fixed, scratch,
                parts.threads) {
    is_blind_ = task.potential->empty() && (parts.homogeneous || goal.zero_fixed);
    if (is_blind_) {
      // The residual of zero is the load, and its bound would only be thrown away.
      residual_ = *task.load;
      parts.net.remove_means(residual_);
    } else {
      assess(&residual_);
    }
  }

  double relative_error() const { return error_bounds_of(parts_.net, task_.bounds).relative_upper; }
  bool wants_more() const {
    return !policy_.given_up && task_.iterations < goal_.max_iterations &&
           relative_error() > goal_.tolerance;
  }
  double progress() const { return std::min({relative_error(), estimate_, 1.0}); }
  bool thorough() const { return policy_.thorough; }

  correction request(const corrector& method) {
    const double known = progress();
    const double wanted =
        known < 1 ? 0.7 * goal_.tolerance / known : goal_.tolerance / usual_overestimate;
    // Work that one round cannot do is shared evenly between two.
    const double finest = method.finest_reduction();
    is_halfway_ = is_blind_ && wanted < finest;
    wanted_ = std::min(wanted >= finest ? wanted : std::max(std::sqrt(wanted), finest), 0.5);
    return {&residual_, wanted_, goal_.max_iterations - task_.iterations};
  }

  void accept(const correction& c, values& spare) {
    task_.iterations += c.iterations;
    if (std::exchange(is_blind_, false)) return accept_first(spare);
    values& trial = residual_;
    values& v = *task_.potential;
    for_chunks(parts_.threads, 0, count_of(v), [&](index begin, index end) {
      for (index i = begin; i < end; ++i) trial[i] += v[i];
    });
    estimate_ = infinity;
    normalise(trial);
    const certificate found = bounds_.sweep(trial, &spare);
    const bool at_rounding =
        c.reached && !(found.error.upper < task_.bounds.error.upper / 2) && relative_error() < 1e-9;
    policy_.record(task_.bounds.error.upper, found.error.upper, wanted_);
    if (at_rounding && policy_.thorough) policy_.given_up = true;
    if (found.error.upper < task_.bounds.error.upper) {
      task_.bounds = found;
      v.swap(trial);
      residual_.swap(spare);
    } else {
      assess(&residual_);
    }
  }

  void finish(bool was_stopped) {
    residual_ = values();
    if (is_blind_ || estimate_ < infinity) assess(nullptr);
    if (relative_error() <= goal_.tolerance || was_stopped || !policy_.given_up) return;
    // The potential is as good as doubles allow, but its tree's bound may be far above its error.
    values z;
    task_.bounds.improve(tighten(parts_, bounds_, *task_.potential, 1.1, z));
  }

 private:
  void accept_first(values& spare) {
    values& v = *task_.potential;
    v.swap(residual_);
    if (is_halfway_) {
      // A second round is sure to follow, and needs only to know roughly how much is left.
      estimate_ = bounds_.estimate(v, residual_, spare);
      if (estimate_ > goal_.tolerance && estimate_ < 0.1) return;
      estimate_ = infinity;
    }
    assess(nullptr);  // This is most likely the answer, so no memory goes to its residual.
    policy_.record(infinity, task_.bounds.error.upper, wanted_);
    const bool is_usable = task_.bounds.error.upper < infinity;
    if (!is_usable) v.clear();
    if (!is_usable || wants_more()) assess(&residual_);
  }

  // Bounds the potential as it stands. An empty one stands for zero.
  void assess(values* residual) {
    values& v = *task_.potential;
    v.resize(parts_.net.size(), 0.0);
    normalise(v);
    task_.bounds = bounds_.sweep(v, residual);
  }

  void normalise(values& v) const {
    parts_.net.remove_means(v);
    parts_.net.impose_fixed(v, goal_.zero_fixed ? 0 : 1);
  }

  const engine::parts& parts_;
  refined& task_;
  const refinement_goal& goal_;
  equilibrator bounds_;
  values residual_;
  round_policy policy_;
  double wanted_ = 1;
  double estimate_ = infinity;  // of the relative error, while the potential has no bound
  bool is_blind_;
  bool is_halfway_ = false;
};

class block_refiner {
 public:
  block_refiner(const engine::parts& parts, const refinement_goal& goal)
      : parts_(parts), goal_(goal) {}

  void run(refined* first, refined* last) {
    std::list<load_refiner> loads;
    for (refined* task = first; task != last; ++task)
      loads.emplace_back(parts_, *task, goal_, scratch_);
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
      if (!load.wants_more() || load.thorough() != thorough) continue;
      active.push_back(&load);
      batch.push_back(load.request(parts_.corrector_for(thorough)));
      start = std::max(start, load.progress());
    }
    if (active.empty()) return false;
    parts_.corrector_for(thorough).run(batch, work_, [&](double reduction) {
      stopped_ = stopped_ || (goal_.visitor && !goal_.visitor({++iterations_, start * reduction}));
      return !stopped_;
    });
    for (std::size_t k = 0; k < active.size(); ++k) active[k]->accept(batch[k], spare_);
    return true;
  }

  const engine::parts& parts_;
  const refinement_goal& goal_;
  balls scratch_;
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
    if (counter) counter(first, count);
    std::vector<values> potentials(std::min(loads.size(), count - first));
    std::vector<refined> tasks;
    for (std::size_t k = 0; k < potentials.size(); ++k) {
      loads[k].assign(parts.net.size(), 0.0);
      fill(first + k, loads[k]);
      tasks.push_back({&loads[k], &potentials[k], {}, 0});
    }
    refiner.run(tasks.data(), tasks.data() + tasks.size());
    for (std::size_t k = 0; k < tasks.size(); ++k) use(first + k, tasks[k]);
  }
}

certificate tighten(const engine::parts& parts, equilibrator& bounds, const values& candidate,
                    double efficiency, values& z) {
  z.assign(candidate.size(), 0.0);
  values residual;
  bounds.prepare(candidate, residual);
  certificate best;
  wide remainder = infinity;
  // upper^2 is about lower^2 + remainder^2.
  const double share = std::sqrt(std::min(efficiency * efficiency - 1, 1e6));
  std::unique_ptr<corrector::workspace> work;
  values next;
  for (round_policy policy;
       !policy.given_up && !(best.error.upper * (1 + 1e-15L) <= efficiency * best.error.lower);) {
    const corrector& method = parts.corrector_for(policy.thorough);
    const auto needed =
        static_cast<double>(best.error.lower > 0 ? 0.7 * share * best.error.lower / remainder
                                                 : share / usual_overestimate);
    const double wanted = std::min(std::max(needed, method.finest_reduction()), 0.5);
    std::vector<correction> batch{{&residual, wanted, 1000}};
    method.run(batch, work, {});
    add_multiple(residual, 1, z);
    wide left = infinity;
    if (all_finite(residual)) best.improve(bounds.sharpen(candidate, residual, next, left));
    policy.record(remainder, left, wanted);
    if (left < remainder) {
      z.swap(residual);
      residual.swap(next);
      remainder = left;
    } else {
      best.improve(bounds.sharpen(candidate, z, residual, remainder));
    }
  }
  return best;
}

bool reference_solution::resolve(wide distance, double efficiency) {
  const wide allowed = distance * (1 - 2 / (efficiency + 1));
  if (exhausted_ || efficiency == infinity || bounds_.error.upper <= allowed) return false;
  refinement_goal goal;
  goal.tolerance = std::min(static_cast<double>(allowed / bounds_.solution.upper) / 2, 1e-2);
  if (bounds_.solution.lower == 0) goal.tolerance = 1e-2;
  std::vector<refined> task{{&load_, &potential_, {}, 0}};
  refine(parts_, task, goal);
  exhausted_ = !(task[0].bounds.error.upper < bounds_.error.upper) ||
               error_bounds_of(parts_.net, task[0].bounds).relative_upper > goal.tolerance;
  bounds_ = task[0].bounds;
  return true;
}

certificate reference_solution::judge(const values& candidate, double efficiency) {
  for (;;) {
    const wide_interval distance =
        norm_bounds(parts_.net, potential_, -1, candidate, parts_.threads);
    if (!resolve(distance.lower, efficiency)) return bounds_.moved_by(distance);
  }
}

}  // namespace hypercircle::detail
