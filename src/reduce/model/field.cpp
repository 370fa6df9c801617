// The field on the large graph. The basis gives its start, if there is one, and a rough certified
// solve adds what the aggregates cannot see. The flux is the potential's own, with the forest's
// correction, and |flux - D G u| <= |flux - D G v| + |v - u|.

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/graph/operators.hpp>

#include "reduce/model/reduced_model.hpp"

namespace hypercircle::detail {
namespace {

// Lines in components that have no aggregate carry nothing.
wide find_flux(const reduced_model_data& model, const values& load, const values& potential,
               const arc_list& lines, values& flux) {
  const load_map& large = model.parts().large;
  const indices place = large.extended(singletons(model.net().size()).of, none);
  arc_list used_lines;
  for (const auto& [i, j, weight] : lines) {
    const bool is_line = i < place.size() && j < place.size() &&
                         (i == j || !(std::abs(weight) > 0 && weight < infinity) ||
                          large.plain().is_signed() || large.plain().rows().find_arc(i, j) != none);
    if (!is_line) throw input_error("this is not the graph that was reduced");
    if (place[i] != none && place[j] != none) used_lines.push_back({place[i], place[j], weight});
  }
  line_fluxes enclosed;
  model.large_engine().enclose_flux(load, potential, used_lines, {infinity, true}, enclosed);
  wide square = 0;
  flux.clear();
  std::size_t next = 0;
  for (const auto& [i, j, weight] : lines) {
    const bool is_used = place[i] != none && place[j] != none;
    flux.push_back(is_used ? enclosed.value[next++] : 0);
    if (!is_used || weight == infinity || weight == 0) continue;
    const double driven = weight * (potential[place[i]] - potential[place[j]]);
    const double deviation = std::abs(flux.back() - driven) + 4 * DBL_EPSILON * std::abs(driven);
    const double part = deviation / std::abs(weight) * deviation;
    square += is_in_safe_range(part) || deviation == 0
                  ? wide{part}
                  : wide{deviation} * deviation / std::abs(weight);
  }
  return widen(safety_factor * root(square));
}

// The true field lies within `apart` of the solution for this load.
large_field field_around(const reduced_model_data& model, const values& load, large_solution solved,
                         values shown, const wide& apart, const arc_list& lines) {
  const certificate& c = solved.solved.bounds;
  const wide least = narrow(c.solution.lower * (1 - 4 * c.rounding) - apart);
  const auto bounds_at = [&](const wide& distance) {
    const wide upper = widen(distance + error_bounds_of(c).upper + apart);
    return error_bounds{0, round_up(upper), upper == 0 ? 0 : round_up(widen(upper / least))};
  };
  large_field field;
  if (!lines.empty())
    field.bounds.flux_error =
        bounds_at(find_flux(model, load, solved.potential, lines, field.flux));
  field.bounds.error =
      bounds_at(shown.empty() ? 0 : norm_bounds(model.net(), shown, -1, solved.potential, 1).upper);
  field.potential =
      model.parts().large.extended(std::move(shown.empty() ? solved.potential : shown), 0);
  return field;
}

// The given means, and not a convention, fix the constant on a floating component.
values at_level_of(const reduced_model_data& model, const values& means, values potential) {
  const network& net = model.net();
  const indices& component = net.components().of;
  const balls solved_means = model.shares().means_of(model.aggregates(), potential);
  values level(net.components().count, 0.0);
  for (index i = 0; i < net.size(); ++i) {
    const index a = model.aggregates().of[i];
    if (net.floats(component[i]))
      level[component[i]] +=
          (means[a] - solved_means[a].centre()) / net.component_size(component[i]);
  }
  for (index i = 0; i < net.size(); ++i) potential[i] += level[component[i]];
  return potential;
}

}  // namespace

large_field field_of_load(const reduced_model_data& model, const values& given, bool balance,
                          double tolerance, const arc_list& lines) {
  const default_rounding guard;
  check_tolerance(tolerance);
  values spare;
  const values& load = model.parts().large.checked_load(given, balance, spare);
  values start;
  if (model.parts().basis) {
    values carried;
    take_centres(model.carrier().carry(load).loads, carried, 1);
    model.reduced().impose(carried, 0);
    start = model.parts().basis->potential_for(model.solve_small(carried).potential);
  }
  if (!(largest_magnitude(start, 1) < infinity)) start.clear();
  // The flux's bound has the potential's twice.
  large_field field = field_around(
      model, load, model.solve_large(load, tolerance / 2.1, infinity, std::move(start)), {}, 0,
      lines);
  field.bounds.converged = std::max(field.bounds.error.relative_upper,
                                    field.bounds.flux_error.relative_upper) <= tolerance;
  return field;
}

large_field field_of_means(const reduced_model_data& given, const values& means, double tolerance,
                           const arc_list& lines) {
  const default_rounding guard;
  check_tolerance(tolerance);
  given.parts().large.plain().require_no_drops("a field from means");
  given.reduced().check_vector(means, "the list of means");
  values fixed = prolong(given.aggregates(), means);
  std::shared_ptr<const reduced_model_data> changed;
  if (!given.reduced().admits(means))
    changed = given.with_fixed(given.parts().large.extended(std::move(fixed), 0));
  const reduced_model_data& model = changed ? *changed : given;
  const network& net = model.net();

  values load = prolong(model.aggregates(), laplacian_of(model.reduced(), means));
  for (index i = 0; i < net.size(); ++i) load[i] *= net.is_fixed(i) ? 0 : model.shares().share[i];
  net.check_vector(load, "the load for these means");
  values shown = model.parts().basis ? model.parts().basis->potential_for(means) : values{};
  large_solution solved = model.solve_large(load, tolerance / 10, infinity, shown);
  const bool converged = error_bounds_of(solved.solved.bounds).relative_upper <= tolerance;

  // The potential of least energy with exactly these means differs from that solution by the norm
  // of the means' error, and by what rounding has left of the load beyond its totals.
  wide apart = 0;
  if (!net.is_signed())
    apart = model.measured_error(means, solved).upper + model.local().split(load).oscillation_norm;
  if (shown.empty()) shown = at_level_of(model, means, solved.potential);
  large_field field = field_around(model, load, std::move(solved), std::move(shown), apart, lines);
  field.bounds.converged = converged;
  return field;
}

}  // namespace hypercircle::detail
