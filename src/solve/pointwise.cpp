#include "solve/pointwise.hpp"

#include "solve/correction.hpp"

namespace hypercircle::detail {
namespace {

// Each pass starts from the last one's values, and asks this much more of the iteration.
constexpr int most_passes = 6;
constexpr double deepening = 1e-2;

// With no value tolerance, a solve that stalled still looks for values this good.
constexpr double stalled_tolerance = 1e-10;

constexpr std::size_t named_vertices = 5;

bool meets_tolerance(const certificate& c, const refinement_goal& goal) {
  return error_bounds_of(c).relative_upper <= goal.tolerance;
}

// The error that the goal allows at a vertex, if the largest potential is at least this.
double allowed_error(const refinement_goal& goal, double largest) {
  return goal.value_tolerance < infinity ? round_down(wide{goal.value_tolerance} * largest)
                                         : infinity;
}

// The share of itself to which the remainder must fall, for the usual vertex to be within the share
// `aim` of the largest potential.
double pointwise_shortfall(const problem& p, const certificate& c, double aim, double largest) {
  if (c.remainder == 0) return 1;
  const auto share =
      static_cast<double>(wide{aim} * largest / (c.remainder * p.basis.usual_sqrt_resistance));
  return share > 0 ? share : aim;
}

// Both hold, and so does their intersection.
void keep_within(potential_bounds& found, const potential_bounds& earlier) {
  for (index i = 0; i < count_of(earlier.best); ++i) {
    found.lower[i] = std::max(found.lower[i], earlier.lower[i]);
    found.upper[i] = std::min(found.upper[i], earlier.upper[i]);
    found.best[i] = std::min(std::max(found.best[i], found.lower[i]), found.upper[i]);
  }
}

// A potential may be as good as doubles allow while its forest's bound is far above its error. So a
// bound that misses the tolerance is tightened, if there are iterations to do that with.
certificate sharp_certificate(const engine::parts& parts, equilibrator& bounds,
                              const refinement_goal& goal, const values& v, bool may_iterate) {
  const auto is_enough = [&](const certificate& c) { return meets_tolerance(c, goal); };
  values z;
  certificate c = bounds.certify(v, z, nullptr, is_enough);
  if (!is_enough(c) && may_iterate)
    c.improve(tighten(parts, bounds, v, certify_options{}.efficiency, z));
  return c;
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

potential_bounds refine_pointwise(const engine::parts& parts, const problem& p,
                                  equilibrator& bounds, values v, double tolerance,
                                  std::size_t& iterations) {
  tolerance = std::max(tolerance, DBL_EPSILON);
  potential_bounds best;
  wide remainder = infinity;
  double aim = tolerance / 4;
  for (int pass = 0; pass < most_passes; ++pass, aim *= deepening) {
    values z;
    const double start = largest_magnitude(v, p.threads);
    const auto shortfall = [&](const certificate& c) {
      // The start may be zero, and then only the correction shows the size of the potentials.
      const double largest = pass == 0 ? std::max(start, largest_magnitude(z, p.threads)) : start;
      return pointwise_shortfall(p, c, aim, largest);
    };
    const certificate c = correct_apart(parts.inner_solvers(), bounds, v, z, shortfall, iterations);
    potential_bounds found = enclose_potential(p, v, z, c, tolerance);
    keep_within(found, best);
    best = std::move(found);
    p.net.impose(best.best, p.fixed_scale);
    const bool is_narrow = best.largest_error(best.best) <=
                           std::max(tolerance, 8 * DBL_EPSILON) * best.largest_potential();
    const bool is_stuck = pass > 1 && !(c.remainder < remainder / 2);
    if (is_narrow || is_stuck) break;
    remainder = c.remainder;
    v = best.best;
  }
  return best;
}

bool bound_each_vertex(const problem& p, const refinement_goal& goal, refined& task) {
  const values& v = *task.potential;
  task.meets_value_tolerance = goal.value_tolerance == infinity;
  if (goal.bounds_values) task.max_error = error_by_reach(p, v, task.bounds);
  if (!task.meets_value_tolerance) {
    const double largest = std::max(largest_magnitude(v, p.threads) - task.max_error, 0.0);
    task.meets_value_tolerance = task.max_error <= allowed_error(goal, largest);
  }
  return task.meets_value_tolerance && meets_tolerance(task.bounds, goal);
}

void improve_pointwise(const engine::parts& parts, const problem& p, equilibrator& bounds,
                       const refinement_goal& goal, refined& task) {
  // First the intervals. They also bound the error of the potential as it stands.
  values& v = *task.potential;
  std::size_t left = goal.max_iterations - std::min(task.iterations, goal.max_iterations);
  const double tolerance =
      goal.value_tolerance < infinity ? goal.value_tolerance : stalled_tolerance;
  const potential_bounds intervals = refine_pointwise(parts, p, bounds, v, tolerance, left);
  task.iterations = goal.max_iterations - left;
  task.max_error = std::min(task.max_error, intervals.largest_error(v));
  const double allowed = allowed_error(goal, intervals.largest_potential());

  // Then the energy bounds: of their centres, and of the old potential if neither is good yet.
  const values& centres = intervals.best;
  const certificate of_centres = sharp_certificate(parts, bounds, goal, centres, left > 0);
  const bool centres_meet_tolerance = meets_tolerance(of_centres, goal);
  if (!centres_meet_tolerance && !meets_tolerance(task.bounds, goal))
    task.bounds.improve(sharp_certificate(parts, bounds, goal, v, left > 0));

  // The centres win on any one of three counts.
  const double error_of_centres = intervals.largest_error(centres);
  const bool have_needed_values =
      error_of_centres < task.max_error / 2 && !(task.max_error <= allowed);
  const bool have_less_error = of_centres.error.upper < task.bounds.error.upper;
  if (centres_meet_tolerance || have_needed_values || have_less_error) {
    v = centres;
    task.bounds = of_centres;
    task.max_error = std::min(error_of_centres, error_by_reach(p, v, of_centres));
  }
  task.meets_value_tolerance = task.max_error <= allowed;
  if (!task.meets_value_tolerance) task.worst_vertices = worst_of(intervals, v, allowed);
}

}  // namespace hypercircle::detail
