#include <hypercircle/graph/generators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "reduce/aggregates/load_solutions.hpp"

namespace hypercircle::detail {
namespace {

// The variation is then known to about a thousandth of the potential's size.
constexpr double rough_tolerance = 1e-2;
constexpr double rough_value_tolerance = 1e-4;

}  // namespace

std::vector<values> probing_loads(const network& net) {
  return smoothed_noises(net, smooth_load_steps, {1, 2, 3});
}

std::vector<load_solution> rough_solutions(const engine& solver, const std::vector<values>& loads) {
  std::vector<load_solution> solutions;
  refinement_goal goal{rough_tolerance, rough_value_tolerance};
  goal.bounds_values = true;
  solve_in_blocks(
      solver.inner(), loads.size(), goal, {}, [&](std::size_t k, values& load) { load = loads[k]; },
      [&](std::size_t /*k*/, const refined& task) {
        const certificate& c = task.bounds;
        solutions.push_back({std::move(*task.potential),
                             round_down(narrow(c.solution.lower * (1 - 4 * c.rounding))),
                             task.max_error});
      });
  return solutions;
}

// Two passes, so that the mean that is left is at the rounding of the differences.
wide spread_of(values x) {
  for (int pass = 0; pass < 2; ++pass) {
    double mean = 0;
    for (const double value : x) mean += value / static_cast<double>(x.size());
    for (double& value : x) value -= mean;
  }
  return root(dot(x, x));
}

values deviations(values potential, const partition& aggregates, const share_matrix& shares) {
  const balls means = shares.means_of(aggregates, potential);
  for (std::size_t i = 0; i < potential.size(); ++i)
    potential[i] -= means[aggregates.of[i]].centre();
  return potential;
}

// Where a load is spread, its oscillation already follows the potential.
double variation_weight(const values& load) {
  constexpr double least = 0.02;
  return std::max(least, static_cast<double>(std::count(load.begin(), load.end(), 0)) /
                             static_cast<double>(load.size()));
}

double variation_upper(const load_solution& solved, const partition& aggregates,
                       const share_matrix& shares) {
  const values& v = solved.potential;
  const double largest = largest_magnitude(v, 1);
  if (aggregates.count == v.size() || largest + solved.max_error == 0) return 0;
  const auto size = static_cast<double>(v.size());
  // The rounding of the shares, of the means and of the sums grows at most with their length.
  const double rounding = 16 * (size + 8) * DBL_EPSILON;
  const wide blur = root(size) * (solved.max_error + rounding * wide{largest} + DBL_MIN);
  const values off = deviations(v, aggregates, shares);
  return round_up(widen((root(dot(off, off)) * (1 + rounding) + 2 * blur) /
                        narrow(spread_of(v) * (1 - rounding) - blur)));
}

}  // namespace hypercircle::detail
