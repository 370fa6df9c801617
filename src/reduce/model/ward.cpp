// Ward's loads (1949, doi:10.1109/T-AIEE.1949.5059947) are the reduced graph's Laplacian times the
// true means. On a weakly attached part they are what is left when far larger currents cancel, so
// the reduced graph is solved again with them, and the two sets of potentials are compared.

#include <hypercircle/aggregation/galerkin.hpp>

#include "reduce/model/reduced_model.hpp"

namespace hypercircle::detail {
namespace {

constexpr double ward_tolerance = 1e-6;

// The reduced graph magnifies an error of the means by its condition number, so ask for far more.
constexpr double inner_tolerance = 1e-11;
constexpr double inner_value_tolerance = 1e-9;

// What the fixed vertices of each aggregate supply: all that leaves them, less their own loads.
values true_supplies(const reduced_model_data& model, const values& load, const values& potential) {
  const network& net = model.net();
  values supplied(model.aggregates().count, 0.0);
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (net.is_fixed(i))
      supplied[model.aggregates().of[i]] += laplacian_at(net, net.rows(), potential, i) - load[i];
  }
  return supplied;
}

equivalent_loads judge_loads(const reduced_model_data& model, const large_solution& exact,
                             values means, const values& injections) {
  const network& small = model.reduced();
  small_solution again = model.solve_small(injections);
  const error_bounds error = with_drift(
      model.measured_error(again.potential, exact),
      model.fixed_rounding() + model.format().drift(again.potential, injections, again.error));

  std::vector<double> potential(again.potential.begin(), again.potential.end());

  // On a floating component only differences count.
  small.remove_means(means);
  small.remove_means(again.potential);
  double distance = 0;
  for (index a = 0; a < small.size(); ++a)
    distance = std::max(distance, std::abs(again.potential[a] - means[a]));
  const double largest = largest_magnitude(exact.potential, 1);
  const double max_error =
      round_up(widen(wide{distance} + 2 * (wide{again.max_error} + exact.solved.max_error) +
                     8 * DBL_EPSILON * largest));
  return {{injections.begin(), injections.end()},
          std::move(potential),
          error,
          max_error,
          max_error <= ward_tolerance * largest || distance + largest == 0};
}

}  // namespace

equivalent_loads find_ward_loads(const reduced_model_data& model, const values& given,
                                 bool balance) {
  const default_rounding guard;
  values spare;
  const values& load = model.parts().large.load_beside_sources(given, spare);
  model.net().check_load(load, balance);
  return ward_loads_of(model, load);
}

equivalent_loads written_loads(const reduced_model_data& model, values given) {
  const load_map& large = model.parts().large;
  if (given.empty()) {  // A matrix's right-hand side holds its fixed values.
    values potential = given = values(large.stated().size(), 0.0);
    large.plain().impose(potential);
    large.stated().to_right_hand_side(given, potential);
  }
  if (model.parts().kind == model_kind::terminals) return find_ward_loads(model, given, true);
  values spare;
  const values& load = large.checked_load(given, true, spare);
  const balls enclosed = balanced_load(model.net(), load).totals(model.aggregates());
  values totals;
  take_centres(enclosed, totals, 1);
  const values sums = restrict_sums(model.aggregates(), load);
  for (const auto& fixed : model.parts().reduced.conditions.fixed)
    totals[fixed.first] = sums[fixed.first];
  const values potential =
      model.solve_small(with_offset_loads(enclosed, model.parts().offset_loads)).potential;
  return {{totals.begin(), totals.end()}, {potential.begin(), potential.end()}, {}, 0, true};
}

equivalent_loads ward_loads_of(const reduced_model_data& model, const values& load) {
  const large_solution exact = model.solve_large(load, inner_tolerance, inner_value_tolerance);
  const network& small = model.reduced();
  values means;
  take_centres(model.shares().means_of(model.aggregates(), exact.potential), means, 1);
  small.impose(means);

  // A fixed aggregate gets the load under which it supplies what it does in the large graph.
  values injections = laplacian_of(small, means);
  const values supplied = true_supplies(model, load, exact.potential);
  for (index a = 0; a < small.size(); ++a) injections[a] -= supplied[a];

  // In a file each load is an element, so those that are only rounding go if they make no
  // difference.
  const double largest = largest_magnitude(exact.potential, 1);
  values significant = injections;
  for (index a = 0; a < small.size(); ++a) {
    if (std::abs(injections[a]) <= inner_tolerance * small.absolute_diagonal(a) * largest)
      significant[a] = 0;
  }
  equivalent_loads whole = judge_loads(model, exact, means, injections);
  if (significant == injections) return whole;
  equivalent_loads fewer = judge_loads(model, exact, means, significant);
  const bool is_as_good = fewer.max_error_upper <= std::max(2 * whole.max_error_upper,
                                                            inner_value_tolerance * largest) &&
                          !(fewer.error.relative_upper >
                            std::max(2 * whole.error.relative_upper, inner_value_tolerance));
  return is_as_good ? fewer : whole;
}

}  // namespace hypercircle::detail
