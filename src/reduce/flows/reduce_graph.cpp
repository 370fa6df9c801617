#include <hypercircle/adapt/reduce.hpp>

#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/aggregation/galerkin.hpp>

#include "linear/conjugate_gradients.hpp"
#include "linear/direct_solver.hpp"
#include "reduce/flows/flow_fit.hpp"
#include "reduce/flows/mean_norm.hpp"

namespace hypercircle::detail {
namespace {

// The misfit reads mean potentials, to about three digits.
constexpr double misfit_value_tolerance = 1e-4;

void measure_misfits(const engine& fine, const std::vector<values>& loads,
                     const partition& aggregates, bool balance, reduced_graph& reduced) {
  const network coarse = make_network(numbering(reduced.graph), reduced.weight());
  const direct_solver solver(coarse);
  const mean_norm norm(coarse, aggregate_sizes(aggregates));
  std::vector<values> potentials;
  const std::vector<solve_result> solved =
      fine.solve(loads, potentials, inner_options(1e-6, misfit_value_tolerance, balance));
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const values means = restrict_means(aggregates, potentials[k]);
    values error = solver.solve(coarse_load(fine.net(), aggregates, loads[k]));
    add_multiple(error, -1, means);
    const wide whole = norm.of_error(means);
    reduced.misfit.push_back(whole > 0 ? static_cast<double>(norm.of_error(error) / whole) : 0);
    reduced.converged = reduced.converged && solved[k].worst_vertices.empty();
  }
}

}  // namespace

reduced_graph reduce_network(const engine& fine, const std::vector<values>& loads,
                             const partition& aggregates, const reduce_options& options) {
  const network& net = fine.net();
  if (std::vector<values> plain_loads; net.translates_loads())
    return reduce_network(engine(fine, net.translate(plain_loads = loads)), plain_loads, aggregates,
                          options);
  net.require_no_drops("a graph on aggregates");
  require_connected(net, aggregates);
  reduced_graph reduced{summed_graph(net, aggregates), {}};
  net.contracted(aggregates, true).require_plain("a graph on these aggregates");
  for (const values& load : loads) net.check_load(load, options.balance);
  if (options.weights == reduced_weights::fitted && !loads.empty()) {
    const flow_targets targets =
        targets_for(fine, aggregates, loads.data(), loads.data() + loads.size(), {});
    const coarse_space space{aggregates, aggregates, targets.masses};
    const network fitted = network_of_edges(
        aggregates.count, fit_flows(net, space, targets, {fine.inner().threads}).edges,
        signs::positive);
    const vertex_values leaks = fitted.conditions().leaks;
    reduced.graph = fitted.graph();
    reduced.conditions.leaks.assign(leaks.begin(), leaks.end());
  }
  measure_misfits(fine, loads, aggregates, options.balance, reduced);
  return reduced;
}

}  // namespace hypercircle::detail
