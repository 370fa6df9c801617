#include "reduce/adaptation.hpp"

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/reduce/model.hpp>
#include <numeric>

#include "adapt/splitter.hpp"
#include "reduce/local_fluxes.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {
namespace {

// Below this |t| / |u| a load has nothing more to gain from a split.
constexpr double negligible_rest = 1e-6;

network with_negative_edges_tied(const network& net, const partition& aggregates) {
  numbered_boundary conditions{{}, {}, net.shorts()};
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    if (weight < 0 && aggregates.of[i] == aggregates.of[j] && !net.is_fixed(i))
      conditions.shorts.emplace_back(i, j);
  });
  conditions.fixed = net.conditions().fixed;
  return net.with(net.graph(), conditions);
}

struct rest_estimate {
  double worst_share = 0;  // the largest |t| / |u|
  values indicators;       // for each aggregate, its part of the sum of their squares
  values guide;            // on each aggregate, the local potential of the load that is worst there
};

rest_estimate estimate_rests(const local_fluxes& local, const std::vector<values>& loads,
                             const std::vector<double>& norms) {
  const partition& aggregates = local.aggregates();
  rest_estimate found{0, values(aggregates.count, 0.0), values(aggregates.of.size(), 0.0)};
  values largest = found.indicators;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    load_parts parts = local.split(loads[k], true);
    if (!(norms[k] > 0 && parts.rest_norm > 0)) continue;
    const double share = std::min(static_cast<double>(parts.rest_norm / norms[k]), 1e100);
    found.worst_share = std::max(found.worst_share, share);
    const double whole = std::accumulate(parts.squares.begin(), parts.squares.end(), 0.0);
    if (!(whole > 0 && whole < infinity)) continue;
    for (double& square : parts.squares) square = square / whole * share * share;
    for (index i = 0; i < count_of(aggregates.of); ++i) {
      const index a = aggregates.of[i];
      if (parts.squares[a] > largest[a]) found.guide[i] = parts.potential[i];
    }
    for (index a = 0; a < aggregates.count; ++a) {
      found.indicators[a] += parts.squares[a];
      largest[a] = std::max(largest[a], parts.squares[a]);
    }
  }
  return found;
}

// Cuts at the middle of the potential's range over the members with a share, so that both sides
// have some.
std::vector<std::size_t> cut_between_shares(const split_context& context, const values& weight) {
  const std::vector<double> potentials = context.potentials();
  double low = infinity;
  double high = -infinity;
  for (std::size_t k = 0; k < potentials.size(); ++k) {
    if (weight[context.members()[k]] == 0) continue;
    low = std::min(low, potentials[k]);
    high = std::max(high, potentials[k]);
  }
  return labels_above(potentials, low < high ? low / 2 + high / 2 : infinity);
}

}  // namespace

std::vector<double> solution_norms(const network& net, const std::vector<values>& loads,
                                   unsigned threads) {
  std::vector<double> norms;
  solve_in_blocks(
      engine(net, threads).inner(), loads.size(), energy_goal(0.05), {},
      [&](std::size_t k, values& load) { load = loads[k]; },
      [&](std::size_t /*k*/, const refined& task) {
        norms.push_back(
            round_down(narrow(task.bounds.solution.lower * (1 - 4 * task.bounds.rounding))));
      });
  return norms;
}

stop_reason adapt_zoning(const network& net, const std::vector<values>& loads,
                         const std::vector<double>& load_norms, zoning& zones,
                         const adaptation_goal& goal, unsigned threads,
                         const reduction_visitor& visitor) {
  const page_reuse pages;
  const marking_rule mark = bulk_marking{};
  const splitting_rule cut = [&](const split_context& context) {
    return cut_between_shares(context, zones.weight);
  };
  // Where negative edges make the matrix indefinite, an interface through one would show that in
  // the response. So the splitter sees them as shorts.
  const network whole =
      goal.ties_negative_edges ? with_negative_edges_tied(net, zones.aggregates) : net;
  splitter refiner(whole, mark, cut, goal.max_aggregates, &zones.weight);
  const auto adapt_to = [&](const std::vector<values>& current, const std::vector<double>& norms) {
    for (;; zones.regions = zones.aggregates) {
      const rest_estimate found =
          estimate_rests(local_fluxes(net, zones, usable_threads(threads)), current, norms);
      const bool go_on =
          !visitor ||
          call_out(visitor, reduction_progress{reduction_stage::aggregates, zones.aggregates.count,
                                               goal.max_aggregates, found.worst_share});
      if (goal.rest_share && found.worst_share <= *goal.rest_share) return stop_reason::tolerance;
      if (!go_on) return stop_reason::visitor;
      const auto guide = [&](index /*aggregate*/) -> const values& { return found.guide; };
      if (zones.aggregates.count == goal.max_aggregates) return stop_reason::max_aggregates;
      if ((!goal.rest_share && found.worst_share <= negligible_rest) ||
          !refiner.split_some(zones.aggregates, found.indicators, guide))
        return stop_reason::nothing_to_split;
    }
  };
  // If the loads are resolved early, the remaining aggregates go to loads that may come later.
  const stop_reason reason = adapt_to(loads, load_norms);
  if (reason != stop_reason::nothing_to_split || goal.rest_share) return reason;
  const std::vector<values> probes = probing_loads(net);
  return adapt_to(probes, solution_norms(net, probes, threads));
}

// For each such load, the two neighbours between which it differs most.
bool merge_negative_parts(const network& net, const std::vector<values>& negative_loads,
                          const std::vector<std::size_t>& keep, zoning& zones) {
  partition& aggregates = zones.aggregates;
  std::vector<char> may_merge(aggregates.count, 1);
  for (const std::size_t v : keep) may_merge[aggregates.of[v]] = 0;
  for (const auto& fixed : fixed_aggregates(net, aggregates)) may_merge[fixed.first] = 0;
  const compact_graph quotient = quotient_of(net.magnitudes().rows(), aggregates);
  std::vector<vertex_pair> joined;
  for (const values& load : negative_loads) {
    std::pair<double, vertex_pair> best{0, {none, none}};
    data_of(quotient).each_edge([&](index /*e*/, index a, index b, double /*weight*/) {
      const double score = std::abs(load[a] - load[b]);
      if (may_merge[a] != 0 && may_merge[b] != 0 && score > best.first) best = {score, {a, b}};
    });
    if (best.first > 0) joined.push_back(best.second);
  }
  const partition merged = connected_parts(data_of(graph_of_shorts(aggregates.count, joined)));
  for (index& a : aggregates.of) a = merged.of[a];
  aggregates.count = merged.count;
  zones.regions = aggregates;
  return !joined.empty();
}

}  // namespace hypercircle::detail
