// The flow on a line of weight w from i to j is w (e_i - e_j)'u. The matrix is symmetric, so that
// is h'f for the potential h of the load w (e_i - e_j), plus what the fixed values drive. For a
// short, h is the potential when a source of one volt takes its place.

#include <hypercircle/solve/transfer_factors.hpp>

#include "solve/refinement.hpp"

namespace hypercircle::detail {
namespace {

// The network with a drop of 1 in place of the short. Nothing if other shorts contradict that.
std::optional<network> with_source_for(const network& net, const arc& line) {
  numbered_boundary conditions = net.homogeneous_conditions();
  std::vector<vertex_pair>& shorts = conditions.shorts;
  const auto own = std::find_if(shorts.begin(), shorts.end(), [&](const vertex_pair& ends) {
    return std::minmax(ends.first, ends.second) == std::minmax(line.from, line.to);
  });
  if (own == shorts.end() || line.from == line.to) return {};
  shorts.erase(own);
  conditions.drops.push_back({line.from, line.to, 1});
  try {
    return net.with(net.graph(), conditions);
  } catch (const input_error&) {
    return {};
  }
}

}  // namespace

transfer_result find_transfer_factors(const engine& solver, const arc_list& lines, double tolerance,
                                      const factor_sink& sink) {
  const default_rounding guard;
  check_tolerance(tolerance);
  const network& net = solver.net();
  const bool is_negated = net.translates_loads() && net.stated_conditions().is_negated;
  const double sign = is_negated ? -1 : 1;
  refinement_goal goal{tolerance / default_value_factor, tolerance};
  goal.bounds_values = true;
  transfer_result result{std::vector<double>(lines.size(), 0.0)};
  const auto take = [&](std::size_t k, const values& factors, double error) {
    sink(k, factors, result.error_upper[k] = error);
  };

  const values zeros(net.size(), 0.0);
  std::vector<std::size_t> dipoles;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const auto [from, to, weight] = lines[k];
    if (weight != infinity) {
      const bool is_idle = weight == 0 || net.leader(from) == net.leader(to) ||
                           (net.is_fixed(from) && net.is_fixed(to));
      is_idle ? take(k, zeros, 0) : dipoles.push_back(k);
    } else if (const std::optional<network> driven =
                   with_source_for(net, is_negated ? arc{to, from, weight} : lines[k])) {
      values factors;
      std::vector<refined> task{{&zeros, &factors}};
      refinement_goal by_values = goal;
      by_values.tolerance = infinity;  // Across a bridge the source drives no current.
      refine(engine(solver, *driven).inner(), task, by_values);
      take(k, factors, task[0].max_error);
    } else {
      take(k, values(net.size(), std::nan("")), infinity);
    }
  }
  const engine plain(solver, net.with(net.graph(), net.homogeneous_conditions()));
  solve_in_blocks(
      plain.inner(), dipoles.size(), goal, {},
      [&](std::size_t k, values& load) {
        const auto [from, to, weight] = lines[dipoles[k]];
        load = zeros;
        load[from] = sign * weight;
        load[to] = -sign * weight;
      },
      [&](std::size_t k, const refined& task) {
        take(dipoles[k], *task.potential, task.max_error);
      },
      true);
  result.converged = std::all_of(result.error_upper.begin(), result.error_upper.end(),
                                 [&](double error) { return error <= tolerance; });
  return result;
}

line_fluxes flows_on(const engine& solver, const arc_list& lines, const values& load) {
  constexpr double flow_tolerance = 1e-10;
  std::vector<values> potential;
  solver.solve({load}, potential, inner_options(flow_tolerance, infinity));
  line_fluxes flows;
  solver.enclose_flux(load, potential[0], lines, {flow_tolerance, true}, flows);
  return flows;
}

}  // namespace hypercircle::detail
