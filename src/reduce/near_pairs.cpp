#include "reduce/near_pairs.hpp"

#include "runtime/interruption.hpp"

namespace hypercircle::detail {
namespace {

// So many of a node's strongest edges lead on, at the start of a path and in its middle.
constexpr index first_hops = 14;
constexpr index second_hops = 10;
constexpr index random_hops = 2;

adjacency strongest_first(const graph_data& graph) {
  adjacency sorted;
  std::vector<std::pair<double, index>> row;
  for (index a = 0; a < graph.size(); ++a) {
    row.clear();
    graph.neighbours(a, [&](index b, double weight) { row.emplace_back(-weight, b); });
    std::sort(row.begin(), row.end());
    for (const auto& [weight, b] : row) sorted.add_arc(b, -weight);
    sorted.end_row();
  }
  return sorted;
}

}  // namespace

arc_list near_pairs(const graph_data& graph, index ground, random_source& random) {
  const adjacency sorted = strongest_first(graph);
  const auto each_hop = [&](index a, index strong, const auto& visit) {
    const index* const row = sorted.targets.data() + sorted.offsets[a];
    const index degree = sorted.degree(a);
    const bool is_hub = degree > strong + random_hops;
    for (index k = 0; k < std::min(degree, strong + random_hops); ++k)
      visit(row[is_hub && k >= strong ? strong + random.below(degree - strong) : k]);
  };
  array<arc> arcs;
  indices seen_from(graph.size(), none);
  for (index a = 0; a < graph.size(); ++a) {
    interruptible::check();
    seen_from[a] = a;
    graph.neighbours(a, [&](index b, double /*weight*/) { seen_from[b] = a; });
    each_hop(a, first_hops, [&](index b) {
      if (b == ground) return;
      each_hop(b, second_hops, [&](index c) {
        if (std::exchange(seen_from[c], a) != a)
          arcs.push_back({std::min(a, c), std::max(a, c), 1});
      });
    });
  }
  const compact_graph distinct = assemble(rows_of(graph.size(), std::move(arcs)));
  arc_list pairs;
  pairs.reserve(num_edges(distinct));
  data_of(distinct).each_edge([&](index /*e*/, index a, index b, double /*weight*/) {
    pairs.push_back({a, b, 0});
  });
  return pairs;
}

}  // namespace hypercircle::detail
