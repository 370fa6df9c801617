#include "reduce/flows/flow_fit.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {
namespace {

// The regularising loads' squared flows count by this fraction of the given loads'.
constexpr double regularising_fraction = 0.03;

// A large graph gets fewer steps, and rougher ones. It starts better, and stays nearer its start.
fitting_effort effort_for(index aggregates, const flow_effort& wanted, int threads) {
  fitting_effort effort{wanted.is_quick ? 5 : 60, 1e-5};
  if (is_large(aggregates)) {
    effort.most_steps = wanted.is_quick ? 3 : 20;
    effort.most_inner_steps = wanted.is_quick ? 10 : 20;
    effort.pull = 1e-2;
  }
  effort.threads = threads;
  effort.beat = wanted.beat;
  return effort;
}

// The aggregates, and after them the ground as a fixed vertex, so that leaks are edges to fit.
fitting_problem flow_problem(const network& net, const partition& aggregates) {
  const index ground = aggregates.count;
  fitting_problem problem{
      fitted_quantity::fluxes,
      graph_of_arcs(ground + 1, edges_and_leaks(net.magnitudes().contracted(aggregates, false))),
      fixed_aggregates(net, aggregates),
      {},
      {}};
  problem.fixed.emplace_back(ground, 0);
  return problem;
}

// Returns the factor by which each sample was scaled.
values add_samples(fitting_problem& problem, const network& net, const partition& aggregates,
                   const std::vector<flow_sample>& samples, int threads) {
  const graph_data& coarse = data_of(problem.graph);
  const indices& of = aggregates.of;
  std::vector<std::pair<index, arc>> crossings;
  each_edge_and_leak(net, [&](index i, index j, double weight) {
    const index a = of[i];
    const index b = j == net.size() ? aggregates.count : of[j];
    if (a != b) crossings.emplace_back(coarse.find_edge(a, b), arc{i, j, a < b ? weight : -weight});
  });
  problem.samples.resize(samples.size());
  for_tasks(threads, samples.size(), [&](std::size_t k) {
    const values& u = samples[k].potential;
    fitting_sample& sample = problem.samples[k];
    sample = {restrict_sums(aggregates, samples[k].load), values(coarse.edge_count(), 0.0), 1,
              samples[k].fixed_scale};
    sample.load.push_back(0);
    for (const auto& [e, line] : crossings)
      sample.target[e] += line.weight * (u[line.from] - potential_at(u, line.to));
  });
  std::array<wide, 2> squares{0, 0};  // of the given loads, and of the regularising ones
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const values& target = problem.samples[k].target;
    squares[samples[k].is_regularising ? 1 : 0] += dot(target, target);
  }
  if (squares[0] > 0) squares[1] = squares[1] / regularising_fraction;
  values scales;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const wide whole = squares[samples[k].is_regularising ? 1 : 0];
    const double scale = whole > 0 ? static_cast<double>(1 / root(whole)) : 0;
    fitting_sample& sample = problem.samples[k];
    for (values* part : {&sample.load, &sample.target}) {
      for (double& x : *part) x *= scale;
    }
    sample.fixed_scale *= scale;
    scales.push_back(scale);
  }
  return scales;
}

// Each interface's flows over the differences of the true means, both in the 2-norm over the
// samples. Flows leave many weights of a large graph free, and these then keep its potentials of
// some use.
void take_weights_from_means(const fitting_problem& problem, const coarse_space& space,
                             const std::vector<flow_sample>& samples, const values& scales,
                             values& weights) {
  const share_matrix shares(space);
  values flows(weights.size(), 0.0);
  values differences = flows;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    values means;
    take_centres(shares.means_of(space.aggregates, samples[k].potential), means, 1);
    means.push_back(0);
    data_of(problem.graph).each_edge([&](index e, index a, index b, double /*weight*/) {
      flows[e] += std::pow(problem.samples[k].target[e], 2);
      differences[e] += std::pow(scales[k] * (means[a] - means[b]), 2);
    });
  }
  for (std::size_t e = 0; e < weights.size(); ++e) {
    if (const double ratio = std::sqrt(flows[e] / differences[e]); std::isnormal(ratio))
      weights[e] = ratio;
  }
}

// Flows leave the scale of a component's weights free, unless it is held at two values. The scale
// that gives the samples their true energy on the aggregates is taken.
void rescale(const fitting_problem& problem, const coarse_space& space,
             const std::vector<flow_sample>& samples, solve_method method, values& weights) {
  const network coarse(reweighted(problem.graph, weights), {problem.fixed});
  const partition& components = coarse.components();
  numbered_boundary held{problem.fixed};
  std::vector<std::optional<double>> value(components.count);
  std::vector<char> is_free(components.count, 1);
  for (auto& [a, fixed] : held.fixed) {
    std::optional<double>& seen = value[components.of[a]];
    if (seen.value_or(fixed) != fixed) is_free[components.of[a]] = 0;
    seen = std::exchange(fixed, 0);
  }
  const engine solver(coarse.with(coarse.graph(), held), {1, method});
  const share_matrix shares(space);
  std::vector<std::array<wide, 2>> energies(components.count, {0, 0});  // reduced, and true
  for (const flow_sample& sample : samples) {
    if (!sample.is_regularising) continue;
    values totals = restrict_sums(space.aggregates, sample.load);
    totals.push_back(0);
    std::vector<values> solved;
    solver.solve({totals}, solved, inner_options(1e-8, infinity));
    const values& y = solved[0];
    const balls means = shares.means_of(space.aggregates, sample.potential);
    for (index a = 0; a < space.aggregates.count; ++a) {
      energies[components.of[a]][0] += wide{totals[a]} * y[a];
      energies[components.of[a]][1] += wide{totals[a]} * means[a].centre();
    }
  }
  coarse.rows().each_edge([&](index e, index a, index /*b*/, double /*weight*/) {
    const auto& [reduced, exact] = energies[components.of[a]];
    const auto factor = static_cast<double>(reduced / exact);
    if (is_free[components.of[a]] != 0 && factor > 1e-6 && factor < 1e6) weights[e] *= factor;
  });
}

}  // namespace

flow_fit fit_flows(const large_solver& solver, const coarse_space& space,
                   const std::vector<flow_sample>& samples, const flow_effort& wanted) {
  const network& net = solver.net();
  const partition& aggregates = space.aggregates;
  fitting_problem problem = flow_problem(net, aggregates);
  values scales = add_samples(problem, net, aggregates, samples, solver.threads());
  const graph_data& coarse = data_of(problem.graph);
  values start = geometric_weights(net.rows(), aggregates, coarse);
  if (is_large(aggregates.count)) take_weights_from_means(problem, space, samples, scales, start);
  fitted_weights fitted =
      fit_weights(problem, start, effort_for(aggregates.count, wanted, solver.threads()));
  if (!wanted.is_quick && !is_large(aggregates.count) && !start.empty())
    rescale(problem, space, samples, solver.settings().method, fitted.weights);

  arc_list edges = edge_list(coarse);
  for (std::size_t e = 0; e < edges.size(); ++e) edges[e].weight = fitted.weights[e];
  return {std::move(edges), std::sqrt(fitted.squared_residual), std::move(problem.graph),
          std::move(scales), std::move(fitted.residuals)};
}

}  // namespace hypercircle::detail
