// The engine's intervals for potentials and fluxes, and its currents, from any start.

#include "bounds/flux_bounds.hpp"
#include "solve/correction.hpp"
#include "solve/currents.hpp"
#include "solve/pointwise.hpp"

namespace hypercircle::detail {
namespace {

// The remainder that the fluxes need is known only once they have been enclosed.
constexpr int most_flux_passes = 4;

values checked_start(const network& net, const values& load, values potential,
                     const enclose_options& options) {
  check_tolerance(options.tolerance);
  net.check_load(load, options.balance);
  net.check_vector(potential, "the potential");
  net.impose(potential);
  return potential;
}

// The widest half-width over the largest flux. Undetermined fluxes do not count.
double relative_width(const line_fluxes& fluxes, const arc_list& lines) {
  double widest = 0;
  double largest = 0;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (lines[k].weight == infinity && std::isnan(fluxes.value[k])) continue;
    widest = std::max(widest, fluxes.upper[k] / 2 - fluxes.lower[k] / 2);
    largest = std::max({largest, fluxes.lower[k], -fluxes.upper[k]});
  }
  return widest == 0 ? 0 : widest / largest;
}

}  // namespace

enclose_result engine::enclose(const values& load, const values& potential,
                               const enclose_options& options, values& lower, values& upper) const {
  if (values own; net().translates_loads())
    return translated(own = load).enclose(own, potential, options, lower, upper);
  const default_rounding guard;
  values start = checked_start(net(), load, potential, options);
  const problem posed = parts_->pose(load);
  residual_store store;
  equilibrator bounds(posed, store);
  std::size_t iterations = solve_options{}.max_iterations;
  potential_bounds found = refine_pointwise(*parts_, posed, bounds, std::move(start),
                                            std::min(options.tolerance, 1.0), iterations);
  const enclose_result result{
      found.largest_error(potential),
      found.largest_error(found.best) <= options.tolerance * found.largest_potential()};
  lower = std::move(found.lower);
  upper = std::move(found.upper);
  return result;
}

enclose_result engine::enclose_flux(const values& load, const values& potential,
                                    const arc_list& lines, const enclose_options& options,
                                    line_fluxes& fluxes) const {
  if (values own; net().translates_loads())
    return translated(own = load).enclose_flux(own, potential, lines, options, fluxes);
  const default_rounding guard;
  values v = checked_start(net(), load, potential, options);
  const problem posed = parts_->pose(load);
  residual_store store;
  equilibrator bounds(posed, store);
  values z;
  std::size_t iterations = solve_options{}.max_iterations;
  wide needed = infinity;
  double width = infinity;
  for (int pass = 0; pass < most_flux_passes; ++pass) {
    for (std::size_t i = 0; i < z.size(); ++i) {
      const exact_pair sum = two_sum(v[i], z[i]);
      v[i] = sum.high;
      z[i] = sum.low;
    }
    net().impose(v);  // The sums may have rounded a drop.
    const auto shortfall = [&](const certificate& c) {
      return c.remainder <= needed ? 1 : static_cast<double>(needed / c.remainder);
    };
    const certificate c =
        correct_apart(parts_->inner_solvers(), bounds, v, z, shortfall, iterations);
    fluxes = enclose_fluxes(posed, v, z, c, bounds.branch_fluxes(v, z), lines);
    width = relative_width(fluxes, lines);
    if (width <= options.tolerance || !(c.remainder <= needed)) break;
    needed = c.remainder * (options.tolerance / (width < infinity ? 2 * width : 1));
  }

  // The given potential's own flux is the weight times its drop, with two roundings.
  enclose_result result{0, width <= options.tolerance};
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (lines[k].weight == infinity) continue;
    const double own = lines[k].weight * (potential[lines[k].from] - potential[lines[k].to]);
    const double miss = std::max(own - fluxes.lower[k], fluxes.upper[k] - own);
    result.max_error_upper =
        std::max(result.max_error_upper,
                 just_above(miss * (1 + 2 * DBL_EPSILON) + 2 * DBL_EPSILON * std::abs(own)));
  }
  return result;
}

enclose_result engine::current(const values& load, const values& potential,
                               const enclose_options& options, values& current) const {
  if (values own; net().translates_loads())
    return translated(own = load).current(own, potential, options, current);
  const default_rounding guard;
  std::vector<driven_potential> found(2);
  found[0].potential = checked_start(net(), load, potential, options);
  const current_meter meter(net(), parts_->threads);
  std::vector<refined> tasks{{&load, &found[0].potential}};
  refine(*parts_, tasks, energy_goal(options.tolerance));

  // The first pass finds the scale of the currents, and the second meets the tolerance on it.
  enclose_result result;
  double allowed = infinity;
  for (int pass = 0; pass < 2 && !result.converged; ++pass) {
    found[0] = meter.take(*parts_, tasks[0], 1, allowed);
    values summed(net().size(), 0.0);
    current.assign(net().size(), 0.0);
    meter.add(found, {{0, 1}}, summed, current);
    const double largest = largest_magnitude(current, parts_->threads);
    allowed = options.tolerance * largest;
    result.max_error_upper = largest < infinity ? found[0].current_error : infinity;
    result.converged = result.max_error_upper <= allowed;
  }
  return result;
}

std::vector<interval> engine::short_fluxes(const values& load, const values& potential,
                                           const enclose_options& options) const {
  arc_list lines;
  for (const auto& [a, b] : net().shorts()) lines.push_back({a, b, infinity});
  line_fluxes fluxes;
  enclose_flux(load, potential, lines, options, fluxes);
  std::vector<interval> result;
  for (std::size_t k = 0; k < lines.size(); ++k)
    result.push_back({fluxes.lower[k], fluxes.upper[k]});
  return result;
}

}  // namespace hypercircle::detail
