// Ward's loads are the equivalent's Laplacian times the true potentials. On a weakly attached part
// they are what is left when far larger currents cancel, so the equivalent is solved again with
// them, and the two sets of potentials are compared.

#include <hypercircle/graph/operators.hpp>
#include <hypercircle/reduce/model.hpp>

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

ward_loads find_ward_loads(const engine& fine, const grounded_graph& equivalent,
                           const std::vector<std::size_t>& kept, const values& load) {
  const default_rounding guard;
  double fine_error = 0;
  const values whole = solved_with_bound(fine, load, fine_error);
  values wanted;
  for (const std::size_t v : kept) wanted.push_back(whole[v]);

  const engine small(make_network(numbering(equivalent.graph), equivalent.weight(), signs::any), 1);
  ward_loads found{laplacian_of(small.net(), wanted)};
  for (const auto& fixed : equivalent.conditions.fixed) found.load[fixed.first] = 0;

  double small_error = 0;
  const values again = solved_with_bound(small, found.load, small_error);
  small.net().remove_means(wanted);  // On a floating component only differences count.
  double miss = 0;
  for (std::size_t a = 0; a < kept.size(); ++a)
    miss = std::max(miss, std::abs(again[a] - wanted[a]));
  const double largest = largest_magnitude(whole, 1);
  found.max_error_upper =
      round_up(widen(wide{miss} + small_error + 2 * fine_error + 4 * DBL_EPSILON * largest));
  found.converged = found.max_error_upper <= ward_tolerance * largest || miss + largest == 0;
  return found;
}

}  // namespace hypercircle::detail
