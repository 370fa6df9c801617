// Solves by CHOLMOD whose values reach the user. A factor loses an edge that is 1e16 times weaker
// than its neighbours, and its own refinement cannot tell. So the certificate checks each vertex,
// and the certified solver takes over from there if it has to.

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/linear/direct_solve.hpp>

#include "linear/direct_solver.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {
namespace {

// Relative to the largest potential. A sound factor is far better, so this costs it one sweep.
constexpr double direct_value_tolerance = 1e-6;

values checked_direct_solve(const network& net, const values& load) {
  std::vector<values> potential{direct_solver(net).solve(load)};
  if (!std::all_of(potential[0].begin(), potential[0].end(),
                   [](double x) { return std::isfinite(x); }))
    potential[0].clear();
  solve_options options;
  options.tolerance = infinity;
  options.value_tolerance = direct_value_tolerance;
  options.balance = true;
  const solve_result checked = engine(net, {}, false).solve({load}, potential, options)[0];
  if (!checked.converged) {
    throw error("the direct solve did not converge: the error at a vertex may be " +
                to_text(checked.max_error_upper, 2) + "; solve gives its best with a bound");
  }
  return std::move(potential[0]);
}

}  // namespace

values solve_directly(const network& net, const values& load) {
  if (values own; net.translates_loads()) return solve_directly(net.translate(own = load), own);
  const default_rounding guard;
  net.check_load(load, false);
  return checked_direct_solve(net, load);
}

values solve_galerkin(const network& net, const partition& aggregates, const values& load) {
  if (values own; net.translates_loads())
    return solve_galerkin(net.translate(own = load), aggregates, own);
  const default_rounding guard;
  net.require_no_drops("the Galerkin solution");
  net.check_load(load, false);
  const partition separated = separate_fixed(net, aggregates);
  values potential = prolong(separated, checked_direct_solve(net.contracted(separated, true),
                                                             coarse_load(net, separated, load)));
  net.remove_means(potential);
  return potential;
}

}  // namespace hypercircle::detail
