#include "reduce/adaptation.hpp"

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/reduce/model.hpp>
#include <numeric>

#include "adapt/splitter.hpp"
#include "reduce/splitting_rules.hpp"

namespace hypercircle::detail {
namespace {

// Below this |t| / |u| a load has nothing more to gain from a split.
constexpr double negligible_rest = 1e-6;

// Where a load is spread, its rest already follows the potential. So the squared variation counts
// by the share of the vertices that have no load, but at least by this.
constexpr double least_variation_weight = 0.02;

constexpr double probe_weight = 0.1;  // of loads that nobody has asked for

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
  double worst_share = 0;  // the largest |t| / |u|, or weighted variation
  values indicators;       // for each aggregate, its part of the sum of their squares
  values largest;          // and its largest single part,
  values guide;            // with the local potential for that

  explicit rest_estimate(const partition& aggregates)
      : indicators(aggregates.count, 0.0), largest(indicators), guide(aggregates.of.size(), 0.0) {}

  void add(const partition& aggregates, const values& squares, const values& potential) {
    for (index i = 0; i < count_of(aggregates.of); ++i) {
      if (squares[aggregates.of[i]] > largest[aggregates.of[i]]) guide[i] = potential[i];
    }
    for (index a = 0; a < aggregates.count; ++a) {
      indicators[a] += squares[a];
      largest[a] = std::max(largest[a], squares[a]);
    }
  }

  void add_rest(const local_fluxes& local, const values& load, double norm, double weight) {
    load_parts parts = local.split(load, true);
    if (!(norm > 0 && parts.rest_norm > 0)) return;
    const double share = weight * std::min(static_cast<double>(parts.rest_norm / norm), 1e100);
    worst_share = std::max(worst_share, share);
    const double whole = std::accumulate(parts.squares.begin(), parts.squares.end(), 0.0);
    if (!(whole > 0 && whole < infinity)) return;
    for (double& square : parts.squares) square = square / whole * share * share;
    add(local.aggregates(), parts.squares, parts.potential);
  }

  // Cuts along the potential's own level sets would leave thin strips, which need many edges. The
  // deviations, taken as a load, raise a local potential that is rounder.
  void add_variation(const local_fluxes& local, const values& load, const values& potential) {
    const partition& aggregates = local.aggregates();
    const values off = relative_deviations(potential, aggregates, local.shares());
    values squares(aggregates.count, 0.0);
    const double variation_weight = std::max(
        least_variation_weight, static_cast<double>(std::count(load.begin(), load.end(), 0)) /
                                    static_cast<double>(load.size()));
    for (std::size_t i = 0; i < off.size(); ++i)
      squares[aggregates.of[i]] += variation_weight * off[i] * off[i];
    worst_share =
        std::max(worst_share, std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0)));
    add(aggregates, squares, local.split(off, true).potential);
  }
};

}  // namespace

stop_reason adapt_zoning(const network& net, const std::vector<values>& loads,
                         const std::vector<load_solution>& solutions, zoning& zones,
                         const adaptation_goal& goal, unsigned threads,
                         const reduction_visitor& visitor) {
  const page_reuse pages;
  const splitting_pace pace(zones.aggregates, goal.max_aggregates, goal.rest_share.has_value());
  const marking_rule mark = pace.marking(bulk_marking{}.share);
  const splitting_rule cut = [&](const split_context& context) {
    return cut_along_level(context, zones.weight, pace.least_side(context.members().size()));
  };
  // Where negative edges make the matrix indefinite, an interface through one would show that in
  // the response. So the splitter sees them as shorts.
  const network whole =
      goal.ties_negative_edges ? with_negative_edges_tied(net, zones.aggregates) : net;
  splitter refiner(whole, mark, cut, goal.max_aggregates, &zones.weight);
  std::vector<values> probes;
  std::vector<load_solution> probed;
  for (;; zones.regions = zones.aggregates) {
    const local_fluxes local(net, zones, usable_threads(threads));
    rest_estimate found(zones.aggregates);
    for (std::size_t k = 0; k < loads.size(); ++k)
      found.add_rest(local, loads[k], solutions[k].norm, 1);
    const double worst_rest = found.worst_share;
    if (!goal.rest_share) {
      // Once the loads are resolved, some aggregates go to loads that may come later.
      if (worst_rest <= negligible_rest && probes.empty())
        probed = rough_solutions(net, probes = probing_loads(net), threads);
      for (std::size_t k = 0; k < probes.size(); ++k)
        found.add_rest(local, probes[k], probed[k].norm, probe_weight);
      for (std::size_t k = 0; k < loads.size(); ++k)
        found.add_variation(local, loads[k], solutions[k].potential);
    }
    const bool go_on =
        !visitor ||
        call_out(visitor, reduction_progress{reduction_stage::aggregates, zones.aggregates.count,
                                             goal.max_aggregates, worst_rest});
    if (goal.rest_share && worst_rest <= *goal.rest_share) return stop_reason::tolerance;
    if (!go_on) return stop_reason::visitor;
    const auto guide = [&](index /*aggregate*/) -> const values& { return found.guide; };
    if (zones.aggregates.count == goal.max_aggregates) return stop_reason::max_aggregates;
    if ((!goal.rest_share && found.worst_share <= negligible_rest) ||
        !refiner.split_some(zones.aggregates, found.indicators, guide))
      return stop_reason::nothing_to_split;
  }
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
