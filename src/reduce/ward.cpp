// Ward's loads are the equivalent's Laplacian times the true means. On a weakly attached part
// they are what is left when far larger currents cancel, so the equivalent is solved again with
// them, and the two sets of potentials are compared.

#include <hypercircle/graph/operators.hpp>

#include "reduce/reduced_model.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {
namespace {

constexpr double ward_tolerance = 1e-6;

// The equivalent magnifies an error of the potentials by its condition number, so ask for far more.
constexpr double inner_tolerance = 1e-11;
constexpr double inner_value_tolerance = 1e-9;

values solved_with_bound(const engine& solver, const values& load, double& max_error) {
  std::vector<values> potential;
  max_error =
      solver.solve({load}, potential, inner_options(inner_tolerance, inner_value_tolerance))[0]
          .max_error_upper;
  return std::move(potential[0]);
}

}  // namespace

equivalent_loads find_ward_loads(const reduced_model_data& model, const values& given,
                                 bool balance) {
  const default_rounding guard;
  values spare;
  const values& load = model.plain_load(given, spare);
  model.large_solver().net().check_load(load, balance);
  double fine_error = 0;
  const values whole = solved_with_bound(model.large_solver(), load, fine_error);
  values wanted;
  take_centres(model.shares().means_of(model.aggregates(), whole), wanted, 1);

  const engine small(model.reduced(), 1);
  values injections = laplacian_of(small.net(), wanted);
  small.net().impose(injections, 0);
  equivalent_loads found{{injections.begin(), injections.end()}};

  double small_error = 0;
  const values again = solved_with_bound(small, injections, small_error);
  small.net().remove_means(wanted);  // On a floating component only differences count.
  double miss = 0;
  for (std::size_t a = 0; a < wanted.size(); ++a)
    miss = std::max(miss, std::abs(again[a] - wanted[a]));
  const double largest = largest_magnitude(whole, 1);
  found.max_error_upper =
      round_up(widen(wide{miss} + small_error + 2 * fine_error + 4 * DBL_EPSILON * largest));
  found.converged = found.max_error_upper <= ward_tolerance * largest || miss + largest == 0;
  return found;
}

}  // namespace hypercircle::detail
