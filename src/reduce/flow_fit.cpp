#include "reduce/flow_fit.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

#include "adapt/splitter.hpp"
#include "linear/conjugate_gradients.hpp"
#include "linear/direct_solver.hpp"
#include "reduce/adaptation.hpp"

namespace hypercircle::detail {
namespace {

double knob(const char* name, double usual) {
  const char* s = std::getenv(name);
  return s ? std::atof(s) : usual;
}

// The aggregates, and after them the ground as a fixed vertex, so that leaks are edges to fit.
fitting_problem flow_problem(const network& net, const partition& aggregates) {
  const network coarse = net.magnitudes().contracted(aggregates, false);
  const index ground = aggregates.count;
  array<arc> arcs;
  coarse.rows().each_edge([&](index /*e*/, index a, index b, double w) {
    arcs.push_back({a, b, w});
  });
  for (const auto& [a, leak] : coarse.conditions().leaks) arcs.push_back({a, ground, leak});
  fitting_problem problem{fitted_quantity::fluxes,
                          assemble(rows_of(ground + 1, std::move(arcs))),
                          fixed_aggregates(net, aggregates),
                          {},
                          {}};
  problem.fixed.emplace_back(ground, 0);
  return problem;
}

// The given samples count by their flows, and the guards together by a share of that.
void add_samples(fitting_problem& problem, const network& net, const partition& aggregates,
                 const std::vector<flow_sample>& samples, int threads) {
  const graph_data& coarse = data_of(problem.graph);
  const indices& of = aggregates.of;
  std::vector<std::pair<index, arc>> crossings;
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    if (of[i] != of[j])
      crossings.emplace_back(coarse.find_edge(of[i], of[j]),
                             arc{i, j, of[i] < of[j] ? weight : -weight});
  });
  for (const auto& [i, leak] : net.conditions().leaks)
    crossings.emplace_back(coarse.find_edge(of[i], aggregates.count), arc{i, none, leak});

  problem.samples.resize(samples.size());
  for_tasks(threads, samples.size(), [&](std::size_t k) {
    const values& u = samples[k].potential;
    fitting_sample& own = problem.samples[k];
    own = {restrict_sums(aggregates, samples[k].load), values(coarse.edge_count(), 0.0), 1,
           samples[k].fixed_scale};
    own.load.push_back(0);
    for (const auto& [e, line] : crossings)
      own.target[e] += line.weight * (u[line.from] - (line.to == none ? 0 : u[line.to]));
  });
  std::array<wide, 2> squares{0, 0};
  double given = 0;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    squares[samples[k].is_guard ? 1 : 0] +=
        dot(problem.samples[k].target, problem.samples[k].target);
    given += samples[k].is_guard ? 0 : 1;
  }
  const double guard_share = squares[0] > 0 ? knob("GUARD", 0.03) : 1;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const wide whole = squares[samples[k].is_guard ? 1 : 0];
    const double scale =
        whole > 0 ? static_cast<double>(root((samples[k].is_guard ? guard_share : 1) / whole)) : 0;
    fitting_sample& own = problem.samples[k];
    for (values* part : {&own.load, &own.target}) {
      for (double& x : *part) x *= scale;
    }
    own.fixed_scale *= scale;
  }
  (void)given;
}

// Flows leave the scale of a component's weights free, unless it is held at two values. The scale
// that gives the samples their true energy on the aggregates is taken.
void rescale(const fitting_problem& problem, const zoning& zones,
             const std::vector<flow_sample>& samples, values& weights) {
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
  const network grounded = coarse.with(coarse.graph(), held);
  const direct_solver solver(grounded);
  const share_matrix shares(zones);
  std::vector<std::array<wide, 2>> energies(components.count, {0, 0});  // reduced, and true
  for (const flow_sample& sample : samples) {
    if (!sample.is_guard) continue;
    values totals = restrict_sums(zones.aggregates, sample.load);
    totals.push_back(0);
    const values y = solver.solve(totals);
    const balls means = shares.means_of(zones.aggregates, sample.potential);
    for (index a = 0; a < zones.aggregates.count; ++a) {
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

flow_fit fit_flows(const network& net, const zoning& zones, const std::vector<flow_sample>& samples,
                   bool is_quick, int threads) {
  const partition& aggregates = zones.aggregates;
  fitting_problem problem = flow_problem(net, aggregates);
  add_samples(problem, net, aggregates, samples, threads);
  const graph_data& coarse = data_of(problem.graph);
  fitted_weights fitted = fit_weights(
      problem,
      knob("SUMS", 0) > 0 ? edge_weights(coarse)
                          : geometric_weights(net.rows(), aggregates, coarse),
      {is_quick ? static_cast<int>(knob("QUICK", 5)) : 60, knob("PULL", 1e-5), threads});
  if (!is_quick && !fitted.weights.empty()) rescale(problem, zones, samples, fitted.weights);

  flow_fit found{{}, std::sqrt(fitted.squared_miss), values(aggregates.count, 0.0)};
  array<arc> arcs;
  coarse.each_edge([&](index e, index a, index b, double /*weight*/) {
    found.squares[a] += fitted.edge_squares[e] / 2;
    if (b == aggregates.count)
      return void(found.reduced.conditions.leaks.emplace_back(a, fitted.weights[e]));
    found.squares[b] += fitted.edge_squares[e] / 2;
    arcs.push_back({a, b, fitted.weights[e]});
  });
  found.reduced.graph = assemble(rows_of(aggregates.count, std::move(arcs)));
  return found;
}

stop_reason adapt_to_flows(const network& net, const std::vector<flow_sample>& samples,
                           zoning& zones, std::size_t max_aggregates, double enough, int threads,
                           const reduction_visitor& visitor) {
  std::vector<values> loads;
  std::vector<double> norms;
  const std::size_t use = static_cast<std::size_t>(knob("USE", 6));
  for (const flow_sample& sample : samples) {
    if (loads.size() == use) break;
    loads.push_back(sample.load);
    norms.push_back(
        static_cast<double>(
            norm_bounds(
                net,
                samples[sample.is_guard && !samples[0].is_guard ? loads.size() - 1 : 0].potential,
                threads)
                .upper) *
        (sample.is_guard ? 5 : 1));
  }
  const marking_rule mark = bulk_marking{knob("BULK", 0.5)};
  const splitting_rule cut = [&](const split_context& context) {
    return cut_between_shares(context, zones.weight);
  };
  splitter refiner(net, mark, cut, max_aggregates, &zones.weight);
  for (;; zones.regions = zones.aggregates) {
    const flow_fit fit = fit_flows(net, zones, samples, true, threads);
    rest_estimate rest = estimate_rests(local_fluxes(net, zones, threads), loads, norms);
    const double p = knob("POWER", 0.5);
    const double mean = fit.relative_miss * fit.relative_miss / zones.aggregates.count;
    for (index a = 0; a < zones.aggregates.count; ++a)
      rest.indicators[a] =
          std::pow(rest.indicators[a], 1 - p) * std::pow(fit.squares[a] + 0.05 * mean + 1e-20, p);
    const bool go_on =
        !visitor ||
        call_out(visitor, reduction_progress{reduction_stage::aggregates, zones.aggregates.count,
                                             max_aggregates, fit.relative_miss});
    if (fit.relative_miss <= enough && zones.aggregates.count > 9) return stop_reason::tolerance;
    if (!go_on) return stop_reason::visitor;
    if (zones.aggregates.count == max_aggregates) return stop_reason::max_aggregates;
    const auto guide = [&](index /*aggregate*/) -> const values& { return rest.guide; };
    if (!refiner.split_some(zones.aggregates, rest.indicators, guide))
      return stop_reason::nothing_to_split;
  }
}

}  // namespace hypercircle::detail
