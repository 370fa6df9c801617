// Wells that were fitted at given rates may be run at fixed pressures. One in tight rock then takes
// little, and the flow is another. These samples prepare the fit for that.

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/graph/generators.hpp>

#include "reduce/flows/flow_fit.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t held_count = 8;

// A well is a fixed aggregate, or a connected set of kept vertices. Other vertices have none.
partition wells_of(const network& net, const partition& aggregates,
                   const std::vector<std::size_t>& keep) {
  std::vector<char> is_kept(aggregates.count, 0);
  for (const std::size_t v : keep) is_kept[aggregates.of[v]] = 1;
  const auto is_free_and_kept = [&](index i) {
    return is_kept[aggregates.of[i]] != 0 && !net.is_fixed(i);
  };
  partition wells = connected_parts(net.skeleton(), [&](index i, index j) {
    return (is_free_and_kept(i) && is_free_and_kept(j)) || aggregates.of[i] == aggregates.of[j];
  });
  indices of_aggregate(aggregates.count, none);  // A fixed one need not be connected.
  for (index i = 0; i < net.size(); ++i) {
    const bool is_held = is_free_and_kept(i) || net.is_fixed(i);
    index& well = of_aggregate[aggregates.of[i]];
    if (is_held && well == none) well = wells.of[i];
    wells.of[i] = is_held ? well : none;
  }
  return wells;
}

bool shares_a_component(const network& net, const partition& wells) {
  indices seen(net.components().count, none);
  for (index i = 0; i < net.size(); ++i) {
    if (wells.of[i] == none) continue;
    const index before = std::exchange(seen[net.components().of[i]], wells.of[i]);
    if (before != none && before != wells.of[i]) return true;
  }
  return false;
}

network held_at(const network& net, const partition& wells, const values& levels) {
  numbered_boundary conditions{{}, net.conditions().leaks, net.shorts()};
  for (index i = 0; i < net.size(); ++i) {
    if (wells.of[i] != none && net.leader(i) == i)
      conditions.fixed.emplace_back(i, levels[wells.of[i]]);
  }
  return net.with(net.graph(), conditions);
}

}  // namespace

std::vector<flow_sample> held_samples(const engine& solver, const partition& aggregates,
                                      const std::vector<std::size_t>& keep) {
  const network& net = solver.net();
  const partition wells = wells_of(net, aggregates, keep);
  if (!shares_a_component(net, wells)) return {};
  random_source random(3);
  values levels(wells.count, 0.0);
  const solver_settings settings{static_cast<unsigned>(solver.inner().threads),
                                 solver.inner().method};
  const engine held = keep.empty() ? solver : engine(held_at(net, wells, levels), settings);
  std::vector<flow_sample> samples(held_count,
                                   {values(net.size(), 0.0), {}, sample_role::other_fixed_values});
  for (flow_sample& sample : samples) {
    for (double& level : levels) level = random.uniform();
    std::vector<refined> task{{&sample.load, &sample.potential}};
    refine(engine(held, held_at(net, wells, levels)).inner(), task, energy_goal(sample_tolerance));
    // A kept vertex is free in the reduced graph, so its rate becomes its load.
    for (index i = 0; i < net.size(); ++i) {
      if (wells.of[i] != none && !net.is_fixed(i))
        sample.load[i] = laplacian_at(net, net.rows(), sample.potential, i);
    }
    net.remove_means(sample.load);
  }
  return samples;
}

}  // namespace hypercircle::detail
