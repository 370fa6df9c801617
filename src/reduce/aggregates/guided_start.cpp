#include "reduce/aggregates/guided_start.hpp"

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/flux/spanning_forest.hpp>
#include <hypercircle/graph/generators.hpp>
#include <numeric>

namespace hypercircle::detail {
namespace {

constexpr std::size_t noise_count = 8;
constexpr std::uint64_t first_noise_seed = 101;  // far from those of the loads `smooth`
constexpr double noise_tolerance = 0.1;
constexpr std::size_t most_noise_iterations = 50;

// The squared spreads of a load's features, beside 1 for all the noise. The load itself stands for
// its oscillation. Both count for up to so many times more where the variation does.
constexpr double load_square = 0.17;
constexpr double potential_square = 1.5;
constexpr double most_emphasis = 10;

// An aggregate with no share joins the one with a share that heavy edges reach first.
partition with_shares_in_each(const graph_data& graph, partition aggregates, const values& weight) {
  const values totals = restrict_sums(aggregates, weight);
  forest seeds;
  for (index a = 0; a < aggregates.count; ++a) {
    if (totals[a] > 0) seeds.push_back({a, none, 0});
  }
  if (seeds.size() == aggregates.count) return aggregates;
  indices host = singletons(aggregates.count).of;
  const auto joins = [](index /*a*/, index /*b*/) { return true; };
  for (const branch& b : grow_forest(data_of(quotient_of(graph, aggregates)), joins, seeds)) {
    if (b.parent != none) host[b.vertex] = host[b.parent];
  }
  for (index& a : aggregates.of) a = host[a];
  return by_first_members(std::move(aggregates));
}

}  // namespace

void scale_together(values* first, values* last, double square) {
  wide sum = 0;
  for (const values* x = first; x != last; ++x) {
    const wide spread = spread_of(*x);
    sum += spread * spread;
  }
  const auto scale = static_cast<double>(root(square / sum));
  for (values* x = first; x != last; ++x) {
    for (double& entry : *x) entry = std::isfinite(scale * entry) ? scale * entry : 0;
  }
}

std::vector<values> noise_features(const engine& solver, int solves, int sweeps) {
  const network& net = solver.net();
  std::vector<std::uint64_t> seeds(noise_count);
  std::iota(seeds.begin(), seeds.end(), first_noise_seed);
  std::vector<values> features = smoothed_noises(net, 0, seeds);
  refinement_goal goal = energy_goal(noise_tolerance, 0);
  goal.max_iterations = most_noise_iterations;
  for (int solve = 0; solve < solves; ++solve) {
    solve_in_blocks(
        solver.inner(), noise_count, goal, {},
        [&](std::size_t k, values& load) { load = std::move(features[k]); },
        [&](std::size_t k, const refined& task) { features[k] = std::move(*task.potential); });
    scale_together(features.data(), features.data() + noise_count, 1);
  }
  for (int sweep = 0; sweep < sweeps; ++sweep) smooth_once(net.rows(), features);
  scale_together(features.data(), features.data() + noise_count, 1);
  return features;
}

void add_load_features(const std::vector<values>& loads,
                       const std::vector<load_solution>& solutions, std::vector<values>& features) {
  const auto add = [&](const values& x, double square) {
    values* const added = &features.emplace_back(x);
    scale_together(added, added + 1, square);
  };
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const double emphasis = 1 + most_emphasis * variation_weight(loads[k]);
    add(loads[k], emphasis * load_square);
    add(solutions[k].potential, emphasis * potential_square);
  }
}

void match_within(const network& net, matching_guide guide, std::size_t count, int threads,
                  coarse_space& space) {
  const indices& of = space.aggregates.of;
  partition start = net.groups();
  indices whole(space.aggregates.count, none);
  for (const auto& fixed : fixed_aggregates(net, space.aggregates))
    whole[fixed.first] = start.count++;
  for (index i = 0; i < net.size(); ++i) {
    if (whole[of[i]] != none) start.of[i] = whole[of[i]];
  }
  compact_graph inside = net.is_signed() ? net.magnitudes().graph() : net.graph();
  if (space.aggregates.count > 1)
    inside = subgraph_of(data_of(inside), [&](index i, index j) { return of[i] == of[j]; });
  space.regions = space.aggregates = with_shares_in_each(
      data_of(inside), guided_matching(inside, std::move(start), std::move(guide), count, threads),
      space.weight);
}

}  // namespace hypercircle::detail
