#include "reduce/flow_adaptation.hpp"

#include "adapt/splitter.hpp"
#include "reduce/junctions.hpp"
#include "reduce/splitting_rules.hpp"

namespace hypercircle::detail {
namespace {

// The indicator is the miss to this power, times the hidden flow to the rest.
constexpr double power_of_miss = 0.6;

// Every aggregate is given this share of the mean miss.
constexpr double least_miss = 0.05;

// Each side of a cut gets at least this share of the members.
constexpr double least_side = 0.35;

// A few aggregates form a tree, whose flows are exact and say nothing.
constexpr index least_to_stop = 10;

// One pattern of flow through an aggregate can be fitted, so it counts by only this share.
constexpr double share_of_one_pattern = 0.01;

constexpr double marked_share = 0.25;
constexpr int last_rounds_of_moves = 2;

struct hidden_flows {
  values squares;     // of the fluxes within each aggregate, over all samples
  indices strongest;  // the sample with the most
};

hidden_flows find_hidden_flows(const network& net, const partition& aggregates,
                               const std::vector<flow_sample>& samples, const values& scales,
                               int threads) {
  // For each sample and aggregate, the inner product of its fluxes there with another sample's.
  const auto products_with = [&](const auto& other) {
    std::vector<values> products(samples.size(), values(aggregates.count, 0.0));
    for_tasks(threads, samples.size(), [&](std::size_t k) {
      net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
        const auto flux = [&](std::size_t s) {
          const double drop = samples[s].potential[i] - samples[s].potential[j];
          return weight * drop * (scales[s] > 0 ? scales[s] : 1);
        };
        const index a = aggregates.of[i];
        if (a == aggregates.of[j]) products[k][a] += flux(k) * flux(other(k, a));
      });
    });
    return products;
  };
  const std::vector<values> own = products_with([](std::size_t k, index /*a*/) { return k; });
  hidden_flows found{values(aggregates.count, 0.0), indices(aggregates.count, 0)};
  for (index k = 0; k < count_of(own); ++k) {
    for (index a = 0; a < aggregates.count; ++a) {
      if (own[k][a] > own[found.strongest[a]][a]) found.strongest[a] = k;
    }
  }
  const std::vector<values> along =
      products_with([&](std::size_t /*k*/, index a) { return found.strongest[a]; });
  for (std::size_t k = 0; k < own.size(); ++k) {
    for (index a = 0; a < aggregates.count; ++a) {
      if (!(own[k][a] > 0)) continue;
      const double same = along[k][a] / own[found.strongest[a]][a] * along[k][a];
      found.squares[a] += own[k][a] - (1 - share_of_one_pattern) * same;
    }
  }
  return found;
}

values flow_indicators(const flow_fit& fit, values hidden) {
  const double mean = fit.relative_miss * fit.relative_miss / static_cast<double>(hidden.size());
  values misses(hidden.size() + 1, least_miss * mean + 1e-20);
  for (const panel& miss : fit.misses) {
    data_of(fit.interfaces).each_edge([&](index e, index a, index b, double /*weight*/) {
      for (const index end : {a, b}) misses[end] += (miss[e] * miss[e]).sum() / 2;
    });
  }
  for (std::size_t a = 0; a < hidden.size(); ++a)
    hidden[a] = std::pow(hidden[a], 1 - power_of_miss) * std::pow(misses[a], power_of_miss);
  return hidden;
}

}  // namespace

stop_reason adapt_to_flows(const network& net, const std::vector<flow_sample>& samples,
                           zoning& zones, const flow_goal& goal, int threads,
                           const reduction_visitor& visitor) {
  const marking_rule mark =
      splitting_pace(zones.aggregates, goal.max_aggregates, goal.enough > 0).marking(marked_share);
  const splitting_rule cut = [&](const split_context& context) {
    return cut_along_level(context, zones.weight, least_side);
  };
  splitter refiner(net, mark, cut, goal.max_aggregates, &zones.weight);
  bool go_on = true;
  double miss = 1;
  const auto tell = [&] {
    const reduction_progress now{reduction_stage::aggregates, zones.aggregates.count,
                                 goal.max_aggregates, miss};
    go_on = (!visitor || call_out(visitor, now)) && go_on;
  };
  const auto beat = [&] {
    if (zones.aggregates.count > most_reduced_aggregates) tell();
  };
  const auto fit_and_reshape = [&] {
    flow_fit fit = fit_flows(net, zones, samples, {true, threads, beat});
    move_junctions(net, samples, goal.keep, fit, zones);
    zones.regions = zones.aggregates;
    return fit;
  };
  for (;;) {
    const flow_fit fit = fit_and_reshape();
    const index count = zones.aggregates.count;
    miss = fit.relative_miss;
    tell();
    if (goal.enough > 0 && fit.relative_miss <= goal.enough && count >= least_to_stop)
      return stop_reason::tolerance;
    if (!go_on) return stop_reason::visitor;
    if (count == goal.max_aggregates) {
      for (int round = 0; round < last_rounds_of_moves; ++round) fit_and_reshape();
      return stop_reason::max_aggregates;
    }
    const hidden_flows hidden =
        find_hidden_flows(net, zones.aggregates, samples, fit.scales, threads);
    const auto guide = [&](index a) -> const values& {
      return samples[hidden.strongest[a]].potential;
    };
    if (!refiner.split_some(zones.aggregates, flow_indicators(fit, hidden.squares), guide))
      return stop_reason::nothing_to_split;
  }
}

}  // namespace hypercircle::detail
