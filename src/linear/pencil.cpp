#include "linear/pencil.hpp"

#include "arithmetic/floating_point.hpp"
#include "graph/free_network.hpp"
#include "graph/ground.hpp"
#include "graph/norms.hpp"
#include "linear/grounded_factor.hpp"
#include "linear/gth_elimination.hpp"
#include "linear/gth_factor.hpp"

namespace hypercircle::detail {
namespace {

values masses_of_components(const network& net, const values& masses) {
  values sums(net.components().count, 0.0);
  for (index i = 0; i < net.size(); ++i) sums[net.components().of[i]] += masses[i];
  return sums;
}

network with_massless_parts_grounded(const network& net, const values& component_masses) {
  indices roots;
  for (const index i : grounding_vertices(net)) {
    if (component_masses[net.components().of[i]] == 0) roots.push_back(i);
  }
  return roots.empty() ? net : with_leaks(net, grounding_leaks(net, roots));
}

index count_by_pivots(const pencil& problem, const block_pattern& pattern, double shift,
                      matrix_side side) {
  if (!(shift > 0)) return 0;
  const network& net = problem.net;
  values shifts = problem.masses;
  for (double& mass : shifts) mass *= shift;
  const eliminated_columns found =
      eliminate_stars(pattern, net.rows(), grounding_leaks(net, {}), shifts, side);
  if (found.has_failed) return none;
  const auto negative = static_cast<index>(
      std::count_if(found.pivots.begin(), found.pivots.end(), [](double p) { return p < 0; }));
  return negative - std::min(negative, count_of(problem.roots));
}

}  // namespace

pencil::pencil(const network& plain, values given_masses)
    : masses(std::move(given_masses)),
      net(with_massless_parts_grounded(plain, masses_of_components(plain, masses))),
      roots(grounding_vertices(net)),
      grounded_leaks(grounding_leaks(net, roots)),
      component_masses(masses_of_components(net, masses)) {
  for (const double mass : masses) dimension += mass > 0 ? 1 : 0;
  dimension -= count_of(roots);
  if (net.is_signed()) negative_part = negative_part_of(net);
}

wide_interval pencil::energy_norm(const values& a, const values* b, int threads) const {
  const auto norm_on = [&](const network& part) {
    return b == nullptr ? norm_bounds(part, a, threads) : norm_bounds(part, a, 1, *b, threads);
  };
  const wide_interval sizes = norm_on(net);
  if (!negative_part) return sizes;
  const wide_interval negative = norm_on(*negative_part);
  return {narrow(root(narrow(narrow(sizes.lower * sizes.lower) -
                             widen(2 * negative.upper * negative.upper)))),
          widen(root(std::max<wide>(
              widen(sizes.upper * sizes.upper) - narrow(2 * negative.lower * negative.lower), 0)))};
}

index pencil::most_below(const block_pattern& pattern, double shift) const {
  return count_by_pivots(*this, pattern, shift, matrix_side::below);
}

index pencil::least_below(const block_pattern& pattern, double shift) const {
  const index count = count_by_pivots(*this, pattern, shift, matrix_side::above);
  return count == none ? 0 : count;
}

double pencil::ceiling() const {
  double largest = 0;
  for (index i = 0; i < net.size(); ++i) {
    if (masses[i] > 0) largest = std::max(largest, net.absolute_diagonal(i) / masses[i]);
  }
  return 2.001 * largest + DBL_MIN;
}

// With no mass, any shift is none. Floating components then count as grounded.
bool is_proved_semidefinite(const network& plain) {
  if (!plain.is_signed()) return true;
  const pencil massless(plain, values(plain.size(), 0.0));
  return massless.most_below(block_pattern(plain.rows()), 1) == 0;
}

inverse_action factor_inverse(const block_pattern& pattern, const adjacency& rows,
                              const values& leaks) {
  const auto factor = std::make_shared<const gth_factor>(pattern, rows, leaks);
  if (!(factor->backward_error() < 1e-6)) return {};
  return [factor](std::vector<values>& loads) { factor->solve(loads); };
}

}  // namespace hypercircle::detail
