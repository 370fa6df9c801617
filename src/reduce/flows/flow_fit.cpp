#include "reduce/flows/flow_fit.hpp"

#include <hypercircle/aggregation/galerkin.hpp>
#include <map>

#include "linear/conjugate_gradients.hpp"
#include "reduce/flows/mean_norm.hpp"

namespace hypercircle::detail {
namespace {

// The squared errors of each regularising role count by this fraction of the given loads'.
constexpr double regularising_fraction = 0.03;

// An interface starts at no more than so many times its summed weight.
constexpr double most_start_over_sum = 10;

// A large graph gets fewer steps, and rougher ones. It stays nearer its start.
fitting_effort effort_for(index aggregates, const flow_effort& wanted) {
  fitting_effort effort{wanted.is_quick ? 5 : 60, 1e-5};
  if (is_large(aggregates)) {
    effort.most_steps = wanted.is_quick ? 3 : 20;
    effort.most_inner_steps = wanted.is_quick ? 10 : 20;
    effort.pull = 1e-3;
  }
  effort.threads = wanted.threads;
  effort.beat = wanted.beat;
  return effort;
}

// The samples' totals, flows and means. The ground is a vertex after the aggregates.
std::vector<fitting_sample> restricted_samples(const network& net, const coarse_space& space,
                                               const graph_data& coarse,
                                               const std::vector<flow_sample>& samples,
                                               int threads) {
  const partition& aggregates = space.aggregates;
  const share_matrix shares(space);
  std::vector<std::pair<index, arc>> crossings;
  each_edge_and_leak(net, [&](index i, index j, double weight) {
    const index a = aggregates.of[i];
    const index b = j == net.size() ? aggregates.count : aggregates.of[j];
    if (a != b) crossings.emplace_back(coarse.find_edge(a, b), arc{i, j, a < b ? weight : -weight});
  });
  std::vector<fitting_sample> restricted(samples.size());
  for_tasks(threads, samples.size(), [&](std::size_t k) {
    const values& u = samples[k].potential;
    fitting_sample& sample = restricted[k];
    sample = {restrict_sums(aggregates, samples[k].load), values(coarse.edge_count(), 0.0), {}};
    take_centres(shares.means_of(aggregates, u), sample.potentials, 1);
    for (const auto& [e, line] : crossings)
      sample.fluxes[e] += line.weight * (u[line.from] - potential_at(u, line.to));
  });
  return restricted;
}

// The samples of one role, whose errors are relative to all of them together.
struct sample_group {
  std::vector<fitting_sample*> samples;
  double fraction = 1;  // of the cost
  double emphasis = 1;  // on the kept aggregates
};

// Makes the squares of the flows sum to the group's fraction, and returns the factor.
double scale_flows(const sample_group& group) {
  wide square = 0;
  for (const fitting_sample* sample : group.samples) square += dot(sample->fluxes, sample->fluxes);
  const auto factor = static_cast<double>(root(group.fraction / square));
  const double scale = std::isnormal(factor) ? factor : 0;
  for (fitting_sample* sample : group.samples) {
    for (values* part : {&sample->load, &sample->fluxes, &sample->potentials}) {
      for (double& x : *part) x *= scale;
    }
  }
  return scale;
}

// Kept aggregates count as much as all the rest. Where they are few, it costs next to nothing to
// match them closely, and they count for up to so many times more. Held wells need that most, since
// a small difference of pressure decides a weak one's rate. Under random loads they cannot be
// matched, and the few steps on a large graph bear little of it.
double kept_emphasis(sample_role role, index aggregates, std::size_t kept) {
  constexpr double least_cap = 10;
  constexpr double rare = 3000;  // the square of the aggregates for each kept one
  const double most = role == sample_role::other_fixed_values ? 30'000
                      : role == sample_role::given            ? 1000
                                                              : least_cap;
  const double rarity = aggregates / static_cast<double>(kept);
  return std::clamp(most * rarity * rarity / rare, 1.0, is_large(aggregates) ? least_cap : most);
}

// Makes the means' errors relative too. A well in tight rock has a far larger potential than the
// others, so each kept aggregate is measured against its own.
void weigh_means(const sample_group& group, const network& coarse, const values& masses,
                 const indices& kept) {
  const mean_norm norm(coarse, masses);
  std::vector<wide> own(kept.size(), 0);
  wide whole = 0;
  for (const fitting_sample* sample : group.samples) {
    const values spread = norm.spread(sample->potentials);
    const wide size = norm.of_error(spread);
    whole += size * size;
    for (std::size_t k = 0; k < kept.size(); ++k) own[k] += wide{spread[kept[k]]} * spread[kept[k]];
  }
  const wide fraction = kept.empty() ? group.fraction : group.fraction / 2;
  const wide typical = whole / (norm.for_radius(1) * norm.for_radius(1));
  const auto usable = [](const wide& x) { return x < 1e250 ? static_cast<double>(x) : 0; };
  values weights = masses;
  for (double& weight : weights) weight = usable(fraction * weight / whole);
  for (std::size_t k = 0; k < kept.size(); ++k)
    weights[kept[k]] +=
        usable(group.emphasis * fraction / (own[k] + typical) / static_cast<double>(kept.size()));
  for (fitting_sample* sample : group.samples) sample->masses = weights;
}

// Returns the factor by which each sample was scaled.
values make_errors_relative(const network& coarse, const partition& aggregates,
                            const flow_targets& targets, std::vector<fitting_sample>& samples) {
  std::map<sample_role, sample_group> groups;
  for (std::size_t k = 0; k < samples.size(); ++k)
    groups[targets.samples[k].role].samples.push_back(&samples[k]);
  const values masses = restrict_sums(aggregates, targets.masses);
  indices kept;
  for (const std::size_t v : targets.keep) kept.push_back(aggregates.of[v]);
  std::map<sample_role, double> scale_of;
  for (auto& [role, group] : groups) {
    if (role != sample_role::given && scale_of[sample_role::given] > 0)
      group.fraction = regularising_fraction;
    if (!kept.empty()) group.emphasis = kept_emphasis(role, coarse.size(), kept.size());
    scale_of[role] = scale_flows(group);
    weigh_means(group, coarse, masses, kept);
  }
  values scales;
  for (const flow_sample& sample : targets.samples) scales.push_back(scale_of[sample.role]);
  return scales;
}

// Each interface's flows over its differences of means, both in the 2-norm over the samples.
values starting_weights(const fitting_problem& problem) {
  const graph_data& coarse = data_of(problem.graph);
  values flows(coarse.edge_count(), 0.0);
  values differences = flows;
  for (const fitting_sample& sample : problem.samples) {
    coarse.each_edge([&](index e, index a, index b, double sum) {
      flows[e] += std::pow(sample.fluxes[e], 2);
      differences[e] += std::pow(sum * (sample.potentials[a] - sample.potentials[b]), 2);
    });
  }
  values weights = edge_weights(coarse);
  for (std::size_t e = 0; e < weights.size(); ++e) {
    const double start =
        weights[e] * std::min(std::sqrt(flows[e] / differences[e]), most_start_over_sum);
    if (std::isnormal(start)) weights[e] = start;
  }
  return weights;
}

}  // namespace

// The ground is a fixed vertex of the fit, so that leaks are edges like any other.
flow_fit fit_flows(const network& net, const coarse_space& space, const flow_targets& targets,
                   const flow_effort& wanted) {
  const index ground = space.aggregates.count;
  const network summed = net.magnitudes().contracted(space.aggregates, false);
  fitting_problem problem{graph_of_arcs(ground + 1, edges_and_leaks(summed)),
                          fixed_aggregates(net, space.aggregates)};
  const graph_data& coarse = data_of(problem.graph);
  problem.samples = restricted_samples(net, space, coarse, targets.samples, wanted.threads);
  values scales = make_errors_relative(summed, space.aggregates, targets, problem.samples);
  problem.fixed.emplace_back(ground, 0);
  for (fitting_sample& sample : problem.samples) {
    for (values* part : {&sample.load, &sample.potentials, &sample.masses}) part->push_back(0);
  }
  fitted_weights fitted =
      fit_weights(problem, starting_weights(problem), effort_for(ground, wanted));

  arc_list edges = edge_list(coarse);
  for (std::size_t e = 0; e < edges.size(); ++e) edges[e].weight = fitted.weights[e];
  return {std::move(edges), std::sqrt(fitted.squared_residual), std::move(problem.graph),
          std::move(scales), std::move(fitted.residuals)};
}

}  // namespace hypercircle::detail
