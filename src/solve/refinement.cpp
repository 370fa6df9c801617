#include "solve/refinement.hpp"

#include <list>

#include "solve/panel_substituter.hpp"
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
    const wide allowed =
        wide{goal_.value_tolerance} * largest / problem_.basis.usual_sqrt_resistance;
    return std::min(by_norm, static_cast<double>(allowed / (1.01 * c.error.upper)));
  }

  certificate certify(values& v, values& residual) {
    v.resize(parts_.net.size(), 0.0);
    if (problem_.has_drops()) parts_.net.impose(v);  // which moves the means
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
  block_refiner(const engine::parts& parts, const refinement_goal& goal)
      : parts_(parts), goal_(goal) {}

  // For the tasks that a factor has not answered.
  void run(std::vector<refined>& tasks) {
    std::list<load_refiner> loads;
    for (refined& task : tasks) {
      if (!task.is_substituted) loads.emplace_back(parts_, task, goal_, store_);
      if (loads.size() < inner_solver::block_size && &task != &tasks.back()) continue;
      while (!stopped_ && (round(loads, false) || round(loads, true))) {
      }
      for (load_refiner& load : loads) load.finish(stopped_);
      loads.clear();
    }
  }

  // Tells the visitor of a step, and returns whether to go on.
  bool report(double error) {
    stopped_ = stopped_ ||
               (goal_.visitor && !call_out(goal_.visitor, solve_progress{++iterations_, error}));
    return !stopped_;
  }

 private:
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
    parts_.inner_solver_for(fallback).run(
        batch, work_, [&](double reduction) { return report(start * reduction); });
    for (std::size_t k = 0; k < active.size(); ++k) active[k]->accept(batch[k], spare_);
    return true;
  }

  const engine::parts& parts_;
  const refinement_goal& goal_;
  residual_store store_;
  values spare_;
  std::unique_ptr<inner_solver::workspace> work_;
  std::size_t iterations_ = 0;
  bool stopped_ = false;
};

// The vectors are kept from one block to the next.
struct load_block {
  // The caller fills the new task's load.
  values& add(std::size_t number, refined task = {}) {
    const std::size_t k = tasks.size();
    numbers[k] = number;
    potentials[k].clear();
    task.load = &loads[k];
    task.potential = &potentials[k];
    tasks.push_back(std::move(task));
    return loads[k];
  }

  template <class Use>
  void finish(block_refiner& refiner, const Use& use) {
    for (refined& task : tasks) {
      if (task.iterations == 0) task.potential->clear();
    }
    refiner.run(tasks);
    for (std::size_t k = 0; k < tasks.size(); ++k) use(numbers[k], tasks[k]);
    tasks.clear();
  }

  std::array<std::size_t, panel_lanes> numbers{};
  std::array<values, panel_lanes> loads;
  std::array<values, panel_lanes> potentials;
  std::vector<refined> tasks;
};

}  // namespace

void refine(const engine::parts& parts, std::vector<refined>& tasks, const refinement_goal& goal) {
  const default_rounding guard;
  block_refiner refiner(parts, goal);
  for (refined& task : tasks) task.is_substituted = false;
  const bool are_fresh = std::all_of(tasks.begin(), tasks.end(),
                                     [](const refined& task) { return task.potential->empty(); });
  panel_substituter direct(parts, goal, are_fresh || goal.may_omit_guesses ? tasks.size() : 0,
                           are_fresh);
  for (std::size_t first = 0; direct && first < tasks.size();
       first += panel_lanes * direct.threads()) {
    direct.each_panel(first, std::min(first + panel_lanes * direct.threads(), tasks.size()),
                      [&](std::size_t thread, std::size_t k, std::size_t count) {
                        direct.solve(thread, &tasks[k], count);
                      });
    if (!refiner.report(0)) break;
  }
  refiner.run(tasks);
  for (const refined& task : tasks) {
    if (!are_fresh && goal.may_omit_guesses && !direct) parts.count_iterations(task.iterations);
  }
}

void solve_in_blocks(const engine::parts& parts, std::size_t count, const refinement_goal& goal,
                     const solve_counter& counter,
                     const std::function<void(std::size_t, values&)>& fill,
                     const std::function<void(std::size_t, const refined&)>& use,
                     bool are_concurrent) {
  const default_rounding guard;
  block_refiner refiner(parts, goal);
  panel_substituter direct(parts, goal, count);
  std::vector<load_block> blocks(direct.threads());
  const auto take = [&](std::size_t first, std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      values& load = blocks[(k - first) / panel_lanes].add(k);
      if (!are_concurrent) load.assign(parts.net.size(), 0.0);
      fill(k, load);
    }
  };
  bool substitutes = static_cast<bool>(direct);
  for (std::size_t first = 0, last = 0; first < count; first = last) {
    if (counter) call_out([&](std::size_t done) { counter(done, count); }, first);
    last = std::min(count,
                    first + (substitutes ? panel_lanes * blocks.size() : inner_solver::block_size));
    if (!substitutes || !are_concurrent) take(first, first, last);
    if (substitutes) {
      direct.each_panel(first, last, [&](std::size_t thread, std::size_t k, std::size_t size) {
        if (are_concurrent) take(first, k, k + size);
        std::vector<refined>& tasks = blocks[thread].tasks;
        direct.solve(thread, tasks.data(), size);
        const auto is_done = [](const refined& task) { return task.is_substituted; };
        if (!are_concurrent || !std::all_of(tasks.begin(), tasks.end(), is_done)) return;
        for (std::size_t j = 0; j < size; ++j) use(k + j, tasks[j]);
        tasks.clear();
      });
      substitutes = refiner.report(0);
    }
    for (load_block& block : blocks) block.finish(refiner, use);
  }
}

void solve_in_arrays(const engine::parts& parts, const load_arrays& arrays,
                     const refinement_goal& goal,
                     const std::function<bool(const double*)>& needs_copies,
                     const std::function<void(std::size_t, const refined&)>& use) {
  const default_rounding guard;
  const std::size_t count = arrays.loads.size();
  const std::size_t size = parts.net.size();
  block_refiner refiner(parts, goal);
  panel_substituter direct(parts, goal, count);
  std::vector<load_block> blocks(direct.threads());
  const auto copy = [&](load_block& block, std::size_t k, refined task) {
    block.add(k, std::move(task)).assign(arrays.loads[k], arrays.loads[k] + size);
    return block.tasks.back().potential;
  };
  const auto substitute = [&](std::size_t thread, std::size_t first, std::size_t lanes) {
    direct.solve(thread, &arrays.loads[first], lanes, [&](std::size_t lane, refined& task) {
      const std::size_t k = first + lane;
      if (task.is_substituted && !needs_copies(arrays.loads[k])) {
        use(k, task);
        return arrays.potentials[k];
      }
      values* const potential = copy(blocks[thread], k, std::move(task));
      potential->resize(size);
      return potential->data();
    });
  };
  bool substitutes = static_cast<bool>(direct);
  for (std::size_t first = 0, last = 0; first < count; first = last) {
    last = std::min(count,
                    first + (substitutes ? panel_lanes * blocks.size() : inner_solver::block_size));
    for (std::size_t k = first; !substitutes && k < last; ++k) copy(blocks[0], k, {});
    if (substitutes) {
      direct.each_panel(first, last, substitute);
      substitutes = refiner.report(0);
    }
    for (load_block& block : blocks) {
      block.finish(refiner, [&](std::size_t k, const refined& task) {
        use(k, task);
        std::copy(task.potential->begin(), task.potential->end(), arrays.potentials[k]);
      });
    }
  }
}

}  // namespace hypercircle::detail
