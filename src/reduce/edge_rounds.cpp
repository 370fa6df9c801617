#include "reduce/edge_rounds.hpp"

#include "arithmetic/floating_point.hpp"

namespace hypercircle::detail {
namespace {

// The first round has as many edges as a planar graph. On meshes the miss then falls about as the
// square of the number of edges, which sizes each later round.
constexpr std::size_t first_edges_per_node = 3;
constexpr double least_growth = 1.06;
constexpr double far_off = 30;  // times the tolerance; the edges double while the miss is larger

}  // namespace

arc_list best_of_rounds(edge_fit& fit, index nodes, const sparsity_goal& goal,
                        const round_limits& limits, const reduction_visitor& visitor) {
  arc_list best;
  double least = infinity;
  for (int idle = 0;;) {
    const double miss = fit.miss();
    idle = miss < 0.98 * least ? 0 : idle + 1;
    if (miss < least || best.empty()) std::tie(best, least) = std::pair(fit.edges(), miss);
    const std::size_t count = fit.edges().size();
    const bool go_on = !visitor || call_out(visitor, reduction_progress{reduction_stage::weights,
                                                                        count, 0, least});
    if (!go_on || least <= goal.tolerance || idle == limits.most_idle) return best;

    const double widespread = fit.widespread_miss(miss);
    const double growth =
        widespread <= far_off * goal.tolerance
            ? std::clamp(std::sqrt(widespread / goal.tolerance), least_growth, limits.most_growth)
            : 2;
    const std::size_t wanted =
        std::max(first_edges_per_node * nodes,
                 static_cast<std::size_t>(growth * static_cast<double>(count)) + 1);
    if (!fit.extend(std::min(wanted, goal.max_edges))) return best;
  }
}

void keep_largest(arc_list& pairs, std::size_t count) {
  pairs.erase(
      std::remove_if(pairs.begin(), pairs.end(), [](const arc& e) { return !(e.weight > 0); }),
      pairs.end());
  const auto last = pairs.begin() + static_cast<std::ptrdiff_t>(std::min(count, pairs.size()));
  std::nth_element(pairs.begin(), last, pairs.end(),
                   [](const arc& x, const arc& y) { return x.weight > y.weight; });
  pairs.erase(last, pairs.end());
}

interval response_for(const interval& spectrum, double radius) {
  const double margin = 1 + 8 * DBL_EPSILON;
  if (!(radius < 1)) return {0, infinity};
  return {spectrum.upper > 0 ? 1 / (spectrum.upper * (1 + radius) * margin) : 0,
          spectrum.lower > 0 ? margin / (spectrum.lower * (1 - radius)) : infinity};
}

grounded_graph graph_of_edges(index aggregates, const arc_list& edges) {
  grounded_graph reduced;
  array<arc> arcs;
  for (const arc& e : edges) {
    const auto [a, b] = std::minmax(e.from, e.to);
    if (b == aggregates) {
      reduced.conditions.leaks.emplace_back(a, e.weight);
    } else {
      arcs.push_back({a, b, e.weight});
    }
  }
  std::sort(reduced.conditions.leaks.begin(), reduced.conditions.leaks.end());
  reduced.graph = assemble(rows_of(aggregates, std::move(arcs)), symmetrize::refuse, name_by_number,
                           nullptr, signs::any);
  return reduced;
}

arc_list edges_of_graph(const grounded_graph& reduced) {
  const graph_data& graph = data_of(reduced.graph);
  auto edges = edges_as<arc_list>(graph);
  for (const auto& [a, leak] : reduced.conditions.leaks)
    edges.push_back({static_cast<index>(a), graph.size(), leak});
  return edges;
}

}  // namespace hypercircle::detail
