#include "reduce/flows/interfaces.hpp"

namespace hypercircle::detail {

interfaces::interfaces(const network& net, const partition& aggregates)
    : graph_(quotient_of(net.magnitudes().rows(), aggregates)) {
  const indices& of = aggregates.of;
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    if (of[i] == of[j]) return;
    crossings_.push_back(of[i] < of[j] ? arc{i, j, weight} : arc{j, i, weight});
    interface_of_.push_back(data_of(graph_).find_edge(of[i], of[j]));
  });
}

// By Cauchy and Schwarz, an interface of total weight w carries an error of at most sqrt(w) |e|.
interface_fluxes interfaces::measure(const engine& solver, const refined& solved,
                                     double allowed) const {
  const values& u = *solved.potential;
  std::vector<rough_sum> sums(num_edges(graph_), rough_sum{0, 0});
  for (std::size_t k = 0; k < crossings_.size(); ++k) {
    const double flux = crossings_[k].weight * (u[crossings_[k].from] - u[crossings_[k].to]);
    const double rounding = 2 * DBL_EPSILON + solver.net().weight_rounding();
    sums[interface_of_[k]].add({flux, rounding * std::abs(flux) + DBL_TRUE_MIN});
  }
  const double error = error_bounds_of(solved.bounds).upper;
  interface_fluxes fluxes{values(sums.size()), values(sums.size())};
  data_of(graph_).each_edge([&](index e, index /*a*/, index /*b*/, double weight) {
    fluxes.value[e] = sums[e].value;
    fluxes.radius[e] = safety_factor * (sums[e].radius + std::sqrt(weight) * error);
  });
  if (std::all_of(fluxes.radius.begin(), fluxes.radius.end(),
                  [&](double r) { return r <= allowed; }))
    return fluxes;

  // An interface adds the widths of its edges, and the tolerance is relative to the largest flux.
  constexpr double edge_tolerance = 1e-11;
  line_fluxes lines;
  solver.enclose_flux(*solved.load, u, crossings_, {edge_tolerance, true}, lines);
  sums.assign(sums.size(), rough_sum{0, 0});
  for (std::size_t k = 0; k < crossings_.size(); ++k) {
    const double flux = lines.value[k];
    sums[interface_of_[k]].add({flux, std::max(lines.upper[k] - flux, flux - lines.lower[k])});
  }
  for (std::size_t e = 0; e < sums.size(); ++e) {
    if (!(safety_factor * sums[e].radius < fluxes.radius[e])) continue;
    fluxes.value[e] = sums[e].value;
    fluxes.radius[e] = safety_factor * sums[e].radius;
  }
  return fluxes;
}

// A factor would come with use, and change the last digits.
reduced_flows::reduced_flows(const network& reduced)
    : solver_(reduced, {1, solve_method::multilevel}, false),
      edges_(reduced, singletons(reduced.size())) {}

reduced_solution reduced_flows::under(const values& load) const {
  values potential;
  std::vector<refined> task{{&load, &potential}};
  refine(solver_.inner(), task, flow_goal());
  interface_fluxes fluxes = edges_.measure(solver_, task[0], 0);
  return {std::move(fluxes), std::move(potential), task[0].max_error};
}

}  // namespace hypercircle::detail
