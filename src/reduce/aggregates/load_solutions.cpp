#include <hypercircle/graph/generators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "reduce/aggregates/adaptation.hpp"

namespace hypercircle::detail {
namespace {

// The variation is then known to about a thousandth of the potential's size.
constexpr double rough_tolerance = 1e-2;
constexpr double rough_value_tolerance = 1e-4;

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

}  // namespace

std::vector<values> probing_loads(const network& net) {
  constexpr std::uint64_t count = 3;
  std::vector<values> loads;
  for (std::uint64_t seed = 1; seed <= count; ++seed)
    loads.push_back(smoothed_noise(net, smooth_load_steps, seed));
  return loads;
}

std::vector<load_solution> rough_solutions(const large_solver& solver,
                                           const std::vector<values>& loads) {
  std::vector<load_solution> solutions;
  if (loads.empty()) return solutions;
  refinement_goal goal{rough_tolerance, rough_value_tolerance};
  goal.bounds_values = true;
  solve_in_blocks(
      solver.held().inner(), loads.size(), goal, {},
      [&](std::size_t k, values& load) { load = loads[k]; },
      [&](std::size_t /*k*/, const refined& task) {
        const certificate& c = task.bounds;
        solutions.push_back({std::move(*task.potential),
                             round_down(narrow(c.solution.lower * (1 - 4 * c.rounding))),
                             task.max_error});
      });
  return solutions;
}

values relative_deviations(const values& potential, const partition& aggregates,
                           const share_matrix& shares) {
  const auto spread = static_cast<double>(spread_of(potential));
  values relative = deviations(potential, aggregates, shares);
  for (double& x : relative) x = spread > 0 && spread < infinity ? x / spread : 0;
  return relative;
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
