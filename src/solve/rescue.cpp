#include "solve/rescue.hpp"

#include "solve/correction.hpp"

namespace hypercircle::detail {
namespace {

// Each pass starts from the last one's values, and asks this much more of the iteration.
constexpr int most_passes = 6;
constexpr double deepening = 1e-2;

// With no value tolerance, a solve that stalled still looks for values this good.
constexpr double stalled_tolerance = 1e-10;

constexpr std::size_t named_vertices = 5;

double widest(const potential_bounds& b) {
  return b.largest_error(b.best);
}

std::vector<std::size_t> worst_of(const potential_bounds& b, const values& v, double allowed) {
  std::vector<std::pair<double, std::size_t>> missing;
  for (index i = 0; i < count_of(v); ++i) {
    if (b.error_at(v, i) > allowed) missing.emplace_back(-b.error_at(v, i), i);
  }
  const auto last =
      missing.begin() + static_cast<std::ptrdiff_t>(std::min(missing.size(), named_vertices));
  std::partial_sort(missing.begin(), last, missing.end());
  std::vector<std::size_t> worst;
  for (auto entry = missing.begin(); entry != last; ++entry) worst.push_back(entry->second);
  return worst;
}

}  // namespace

potential_bounds pin_down(const engine::parts& parts, const problem& p, equilibrator& bounds,
                          values v, double tolerance, std::size_t& iterations) {
  tolerance = std::max(tolerance, DBL_EPSILON);
  potential_bounds best;
  wide remainder = infinity;
  double aim = tolerance / 4;
  for (int pass = 0; pass < most_passes; ++pass, aim *= deepening) {
    values z;
    const double start = largest_magnitude(v, p.threads);
    const auto shortfall = [&](const certificate& c) {
      if (c.remainder == 0) return 1.0;
      const double largest = best.best.empty() ? std::max(start, largest_magnitude(z, p.threads))
                                               : largest_magnitude(v, p.threads);
      const auto share =
          static_cast<double>(wide{aim} * largest / (c.remainder * p.basis.usual_reach));
      return share > 0 ? share : aim;
    };
    const certificate c = correct_apart(parts.correctors(), bounds, v, z, shortfall, iterations);
    potential_bounds found = enclose_potential(p, v, z, c, tolerance);
    for (index i = 0; i < count_of(best.best); ++i) {
      found.lower[i] = std::max(found.lower[i], best.lower[i]);
      found.upper[i] = std::min(found.upper[i], best.upper[i]);
      found.best[i] = std::min(std::max(found.best[i], found.lower[i]), found.upper[i]);
    }
    best = std::move(found);
    p.net.impose(best.best, p.fixed_scale);
    const double now = widest(best);
    const bool is_stuck = pass > 1 && !(c.remainder < remainder / 2);
    remainder = c.remainder;
    if (now <= std::max(tolerance, 8 * DBL_EPSILON) * best.largest_potential() || is_stuck) break;
    v = best.best;
  }
  return best;
}

void settle(const engine::parts& parts, const problem& p, equilibrator& bounds,
            const refinement_goal& goal, bool may_rescue, refined& task) {
  values& v = *task.potential;
  const bool wants_values = goal.value_tolerance < infinity;
  const auto meets = [&](const certificate& c) {
    return error_bounds_of(c).relative_upper <= goal.tolerance;
  };
  const auto allowed = [&](double largest) {
    return wants_values ? round_down(wide{goal.value_tolerance} * largest) : infinity;
  };
  if (goal.bounds_values) task.max_error = error_by_reach(p, v, task.bounds);
  task.meets_value_tolerance =
      !wants_values ||
      task.max_error <= allowed(std::max(largest_magnitude(v, p.threads) - task.max_error, 0.0));
  if (!may_rescue || (task.meets_value_tolerance && meets(task.bounds))) return;

  std::size_t left = goal.max_iterations - std::min(task.iterations, goal.max_iterations);
  const potential_bounds b =
      pin_down(parts, p, bounds, v, wants_values ? goal.value_tolerance : stalled_tolerance, left);
  task.iterations = goal.max_iterations - left;
  const double limit = allowed(b.largest_potential());

  // A potential may be as good as doubles allow while its forest's bound is far above its error.
  const auto judge = [&](const values& candidate) {
    values z;
    certificate c = bounds.certify(candidate, z, nullptr, meets);
    if (!meets(c) && left > 0)
      c.improve(tighten(parts, bounds, candidate, certify_options{}.efficiency, z));
    return c;
  };
  const certificate found = judge(b.best);
  task.max_error = std::min(task.max_error, b.largest_error(v));
  if (!meets(found) && !meets(task.bounds)) task.bounds.improve(judge(v));
  const bool has_better_values =
      b.largest_error(b.best) < task.max_error / 2 && !(task.max_error <= limit);
  if (meets(found) || has_better_values || found.error.upper < task.bounds.error.upper) {
    v = b.best;
    task.bounds = found;
    task.max_error = std::min(b.largest_error(v), error_by_reach(p, v, found));
  }
  task.meets_value_tolerance = task.max_error <= limit;
  if (!task.meets_value_tolerance) task.worst_vertices = worst_of(b, v, limit);
}

}  // namespace hypercircle::detail
