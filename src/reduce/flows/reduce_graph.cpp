#include <hypercircle/adapt/reduce.hpp>

#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/aggregation/galerkin.hpp>

#include "linear/conjugate_gradients.hpp"
#include "linear/direct_solver.hpp"
#include "reduce/aggregates/coarse_space.hpp"
#include "reduce/flows/fitting.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {
namespace {

// The fit and the misfit read mean potentials, to about three digits.
constexpr double fitted_value_tolerance = 1e-4;

// The size-weighted square of x, less its mean on each floating component.
double weighted_square(const network& coarse, const values& sizes, values x) {
  coarse.remove_means(x, sizes);
  double square = 0;
  for (index a = 0; a < coarse.size(); ++a) square += sizes[a] * x[a] * x[a];
  return square;
}

std::vector<double> misfits(const fitting_problem& problem, const network& fitted) {
  const direct_solver solver(fitted);
  std::vector<double> result;
  for (const fitting_sample& sample : problem.samples) {
    values residual = solver.solve(sample.load);
    add_multiple(residual, -1, sample.target);
    result.push_back(std::sqrt(sample.weight * weighted_square(fitted, problem.sizes, residual)));
  }
  return result;
}

// Each interface's flux over its difference of mean potential, by least squares over the loads.
// Where the differences are small, or go against the flux, the geometric weight stands in.
values first_weights(const graph_data& fine, const partition& aggregates,
                     const fitting_problem& problem, const std::vector<values>& potentials) {
  const graph_data& coarse = data_of(problem.graph);
  values weights = geometric_weights(fine, aggregates, coarse);
  values product(weights.size(), 0.0);
  values square(weights.size(), 0.0);
  for (std::size_t k = 0; k < potentials.size(); ++k) {
    const values& mean = problem.samples[k].target;
    values difference(weights.size());
    coarse.each_edge(
        [&](index e, index a, index b, double /*weight*/) { difference[e] = mean[a] - mean[b]; });
    const auto scale =
        static_cast<double>(static_cast<double>(difference.size()) / dot(difference, difference));
    if (!std::isfinite(scale)) continue;
    for (std::size_t e = 0; e < difference.size(); ++e)
      square[e] += scale * difference[e] * difference[e];
    fine.each_edge([&](index /*e*/, index i, index j, double weight) {
      const index a = aggregates.of[i];
      const index b = aggregates.of[j];
      if (a != b)
        product[coarse.find_edge(a, b)] +=
            scale * weight * (potentials[k][i] - potentials[k][j]) * (mean[a] - mean[b]);
    });
  }
  constexpr double prior = 0.01;
  for (std::size_t e = 0; e < weights.size(); ++e) {
    weights[e] = std::max((product[e] + prior * weights[e]) / (square[e] + prior), weights[e] / 30);
  }
  return weights;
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
  const network coarse = net.contracted(aggregates, true);
  coarse.require_plain("a graph on these aggregates");
  fitting_problem problem{
      fitted_quantity::potentials, coarse.graph(), {}, {}, aggregate_sizes(aggregates)};
  for (index a = 0; a < coarse.size(); ++a) {
    if (coarse.is_fixed(a)) problem.fixed.emplace_back(a, coarse.fixed_value(a));
    if (coarse.leak(a) > 0) problem.leaks.emplace_back(a, coarse.leak(a));
  }

  std::vector<values> potentials;
  for (const solve_result& solved : fine.solve(
           loads, potentials, inner_options(1e-6, fitted_value_tolerance, options.balance))) {
    reduced.converged = reduced.converged && solved.worst_vertices.empty();
  }
  for (std::size_t k = 0; k < loads.size(); ++k) {
    values means = restrict_means(aggregates, potentials[k]);
    const double whole = weighted_square(coarse, problem.sizes, means);
    problem.samples.push_back(
        {coarse_load(net, aggregates, loads[k]), std::move(means), whole > 0 ? 1 / whole : 0});
  }
  if (options.weights == reduced_weights::fitted) {
    const values start = first_weights(net.rows(), aggregates, problem, potentials);
    reduced.graph = reweighted(coarse.graph(), fit_weights(problem, start, {}).weights);
  }
  reduced.misfit = misfits(problem, coarse.with(reduced.graph));
  return reduced;
}

}  // namespace hypercircle::detail
