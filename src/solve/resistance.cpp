// The effective resistance between s and t is |u|_A^2 for the load e_s - e_t, with every fixed
// vertex and leak joined to one ground.

#include "solve/resistance.hpp"

#include <map>

namespace hypercircle::detail {
namespace {

// Solves for unit currents between the pairs, a block at a time, and calls use(k, solution).
template <class Use>
void solve_dipoles(const engine::parts& parts, const std::vector<vertex_pair>& pairs,
                   double tolerance, const solve_counter& counter, Use use) {
  const auto fill = [&](std::size_t k, values& load) {
    load[pairs[k].first] += 1;
    load[pairs[k].second] -= 1;
  };
  solve_in_blocks(parts, pairs.size(), energy_goal(tolerance, 0), counter, fill, use);
}

// The potentials at the terminals for a unit current from one of them to its circuit's first.
struct terminal_solution {
  std::vector<double> potential;
  wide error = 0;
  wide norm = 0;  // bounds |u|
};

// For v = v_a - v_b and f = e_a - e_b, |R - (f, v)| <= |u| |u - v|. With positive weights |u| is
// sqrt(R), and that is a quadratic in it.
certificate from_terminal_solutions(certificate c, const terminal_solution& from,
                                    const terminal_solution& to, std::size_t a, std::size_t b) {
  const wide first = wide{from.potential[a]} - from.potential[b];
  const wide second = wide{to.potential[b]} - to.potential[a];
  const wide rounding = 4 * wide_epsilon * (magnitude(first) + magnitude(second));
  const wide half = widen(from.error + to.error) / 2;
  if (c.is_signed) {
    c.solution.upper = widen(from.norm + to.norm);
    const wide slack = widen(2 * half * c.solution.upper + 2 * rounding);
    intersect(c.energy, {first + second - slack, first + second + slack});
    return c;
  }
  const auto solved = [&](const wide& drop) { return root(half * half + std::max<wide>(drop, 0)); };
  intersect(c.solution, {narrow(narrow(solved(first + second - rounding)) - half),
                         widen(solved(first + second + rounding) + half)});
  return c;
}

}  // namespace

interval resistance_of(const engine::parts& parts, const refined& task, double tolerance) {
  const interval first = energy_bounds_of(task.bounds);
  if (is_narrow(first, tolerance)) return first;
  values potential = *task.potential;
  std::vector<refined> again{{task.load, &potential}};
  refine(parts, again, energy_goal(tolerance, 0));
  const interval second = energy_bounds_of(again[0].bounds);
  return {std::max(first.lower, second.lower), std::min(first.upper, second.upper)};
}

std::vector<interval> engine::resistances(const std::vector<vertex_pair>& pairs, double tolerance,
                                          const solve_counter& counter) const {
  const default_rounding guard;
  check_tolerance(tolerance);
  std::vector<interval> results(pairs.size(), interval{infinity, infinity});
  std::vector<vertex_pair> connected;
  std::vector<std::size_t> place;
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    if (circuit_of(net(), pairs[k].first) != circuit_of(net(), pairs[k].second)) continue;
    connected.push_back(pairs[k]);
    place.push_back(k);
  }
  solve_dipoles(*parts_, connected, tolerance_for_energy(net(), tolerance), counter,
                [&](std::size_t k, const refined& task) {
                  results[place[k]] = resistance_of(*parts_, task, tolerance);
                });
  return results;
}

std::vector<interval> engine::terminal_resistances(const indices& terminals, double tolerance,
                                                   const solve_counter& counter) const {
  return resistances_among(*this, terminals, tolerance, counter, {});
}

std::vector<interval> resistances_among(const engine& solver, const indices& terminals,
                                        double tolerance, const solve_counter& counter,
                                        const solution_taker& take) {
  const default_rounding guard;
  const network& net = solver.net();
  check_tolerance(tolerance);
  const std::size_t count = terminals.size();
  std::vector<terminal_solution> solutions(count, {std::vector<double>(count, 0.0), 0});
  std::map<index, index> first_of_circuit;
  std::vector<vertex_pair> dipoles;
  std::vector<std::size_t> place;
  for (std::size_t k = 0; k < count; ++k) {
    const auto [first, is_new] =
        first_of_circuit.try_emplace(circuit_of(net, terminals[k]), terminals[k]);
    if (is_new) continue;
    dipoles.emplace_back(terminals[k], first->second);
    place.push_back(k);
  }
  solve_dipoles(solver.inner(), dipoles, tolerance / 100, counter,
                [&](std::size_t k, const refined& task) {
                  terminal_solution& solution = solutions[place[k]];
                  for (std::size_t t = 0; t < count; ++t)
                    solution.potential[t] = (*task.potential)[terminals[t]];
                  solution.error = task.bounds.error.upper;
                  solution.norm = task.bounds.solution.upper;
                  if (take) take(place[k], task);
                });

  // Two terminals that are far closer to each other than to the first get a solve of their own.
  certificate blank;
  blank.is_signed = net.is_signed();
  blank.rounding = net.weight_rounding() / solver.inner().basis().gap;
  std::vector<interval> results;
  std::vector<vertex_pair> ambiguous;
  place.clear();
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = a + 1; b < count; ++b) {
      const interval r =
          energy_bounds_of(from_terminal_solutions(blank, solutions[a], solutions[b], a, b));
      if (circuit_of(net, terminals[a]) != circuit_of(net, terminals[b]) ||
          !is_narrow(r, tolerance)) {
        ambiguous.emplace_back(terminals[a], terminals[b]);
        place.push_back(results.size());
      }
      results.push_back(r);
    }
  }
  const std::vector<interval> again = solver.resistances(ambiguous, tolerance, counter);
  for (std::size_t k = 0; k < again.size(); ++k) results[place[k]] = again[k];
  return results;
}

}  // namespace hypercircle::detail
