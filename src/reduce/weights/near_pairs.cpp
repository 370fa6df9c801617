#include "reduce/weights/near_pairs.hpp"

#include "reduce/weights/edge_fit.hpp"

namespace hypercircle::detail {
namespace {

// So many of a node's strongest edges lead on, at the start of a path and in its middle.
constexpr index first_hops = 14;
constexpr index second_hops = 10;
constexpr index random_hops = 2;

struct hop {
  double weight;
  index to;
  index edge;
};

// In the places of the graph's arcs.
std::vector<hop> strongest_first(const graph_data& graph) {
  std::vector<hop> hops(graph.targets.size());
  indices next = graph.offsets;
  graph.each_edge([&](index e, index a, index b, double weight) {
    hops[next[a]++] = {weight, b, e};
    hops[next[b]++] = {weight, a, e};
  });
  for (index a = 0; a < graph.size(); ++a) {
    std::sort(hops.begin() + graph.offsets[a], hops.begin() + graph.offsets[a + 1],
              [](const hop& x, const hop& y) {
                return std::tie(y.weight, x.to) < std::tie(x.weight, y.to);
              });
  }
  return hops;
}

}  // namespace

std::vector<near_pair> near_pairs(const graph_data& graph, const values& resistances, index ground,
                                  random_source& random) {
  const std::vector<hop> hops = strongest_first(graph);
  const auto each_hop = [&](index a, index strong, const auto& visit) {
    const hop* const row = hops.data() + graph.offsets[a];
    const index degree = graph.degree(a);
    const bool is_hub = degree > strong + random_hops;
    for (index k = 0; k < std::min(degree, strong + random_hops); ++k)
      visit(row[is_hub && k >= strong ? strong + random.below(degree - strong) : k]);
  };
  const auto length = [&](const near_pair& pair) {
    const double mean = std::sqrt(resistances[pair.first]) * std::sqrt(resistances[pair.second]);
    return mean < infinity ? mean : infinity;
  };
  std::vector<near_pair> pairs;
  indices seen_from(graph.size(), none);
  std::vector<std::size_t> place(graph.size());  // of its pair; past the end for a neighbour
  for (index a = 0; a < graph.size(); ++a) {
    interruptible::check();
    const auto exclude = [&](index b, double /*weight*/) {
      seen_from[b] = a;
      place[b] = std::numeric_limits<std::size_t>::max();
    };
    exclude(a, 0);
    graph.neighbours(a, exclude);
    each_hop(a, first_hops, [&](const hop& first) {
      if (first.to == ground) return;
      each_hop(first.to, second_hops, [&](const hop& second) {
        const index c = second.to;
        const near_pair pair{std::min(a, c), std::max(a, c), first.edge, second.edge};
        if (std::exchange(seen_from[c], a) != a) {
          place[c] = pairs.size();
          pairs.push_back(pair);
        } else if (place[c] < pairs.size() && length(pair) < length(pairs[place[c]])) {
          pairs[place[c]] = pair;
        }
      });
    });
  }
  std::sort(pairs.begin(), pairs.end(), [&](const near_pair& x, const near_pair& y) {
    if (x.from != y.from || x.to != y.to) return std::tie(x.from, x.to) < std::tie(y.from, y.to);
    return length(x) < length(y);
  });
  const auto is_same = [](const near_pair& x, const near_pair& y) {
    return x.from == y.from && x.to == y.to;
  };
  pairs.erase(std::unique(pairs.begin(), pairs.end(), is_same), pairs.end());
  return pairs;
}

void thin_out(arc_list& pairs, const graph_data& graph, std::size_t most) {
  values stiffness(graph.size(), 0.0);
  for (index a = 0; a < graph.size(); ++a)
    graph.neighbours(a, [&](index /*b*/, double weight) { stiffness[a] += weight; });
  partition owners{indices(pairs.size()), graph.size()};
  for (std::size_t e = 0; e < pairs.size(); ++e)
    owners.of[e] = stiffness[pairs[e].from] < stiffness[pairs[e].to] ? pairs[e].from : pairs[e].to;
  const member_lists owned(owners);
  arc_list kept;
  arc_list candidates;
  for (index a = 0; a < graph.size(); ++a) {
    candidates.clear();
    for (index k = owned.offsets[a]; k < owned.offsets[a + 1]; ++k)
      candidates.push_back(pairs[owned.vertices[k]]);
    keep_largest(candidates, most);
    kept.insert(kept.end(), candidates.begin(), candidates.end());
  }
  pairs = std::move(kept);
}

}  // namespace hypercircle::detail
