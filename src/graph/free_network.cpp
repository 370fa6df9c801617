#include "graph/free_network.hpp"

#include "arithmetic/rounding.hpp"

namespace hypercircle::detail {

double exact_unit(double smallest, double largest) {
  if (!(smallest <= largest)) return 1;
  return std::max(unit_for(largest), std::min(1.0, std::ldexp(DBL_MIN, -std::ilogb(smallest))));
}

free_network::free_network(const network& whole) : net(take_free_nodes(whole)) {
  rounding = 1.01 * (rounding + net.weight_rounding());
}

network free_network::take_free_nodes(const network& whole) {
  const partition groups = whole.groups();
  const network merged = whole.has_shorts() ? whole.contracted(groups, true) : whole;
  rounding = merged.weight_rounding();
  indices place(merged.size());
  index size = 0;
  for (index a = 0; a < merged.size(); ++a) place[a] = merged.is_fixed(a) ? none : size++;
  node.resize(whole.size());
  for (index i = 0; i < whole.size(); ++i) node[i] = place[groups.of[i]];

  adjacency rows;
  rows.targets.reserve(merged.rows().targets.size());
  rows.weights.reserve(merged.rows().targets.size());
  vertex_values leaks;
  double smallest = infinity;
  double largest = 0;
  for (index a = 0; a < merged.size(); ++a) {
    if (place[a] == none) continue;
    const auto take = [&](index other, double weight) {
      smallest = std::min(smallest, std::abs(weight));
      largest = std::max(largest, std::abs(weight));
      if (other != none) return rows.add_arc(other, weight);
      leaks.emplace_back(place[a], weight);
    };
    if (merged.leak(a) != 0) take(none, merged.leak(a));
    merged.rows().neighbours(a, [&](index b, double weight) { take(place[b], weight); });
    rows.end_row();
  }
  unit = exact_unit(smallest, largest);
  for (double& weight : rows.weights) weight *= unit;
  for (auto& leak : leaks) leak.second *= unit;
  return network(from_tidy_rows(std::move(rows), 0, whole.is_signed()), {{}, std::move(leaks)});
}

values free_network::summed(const values& x) const {
  values sums(net.size(), 0.0);
  for (std::size_t i = 0; i < node.size(); ++i) {
    if (node[i] != none) sums[node[i]] += x[i];
  }
  return sums;
}

values free_network::extended(const values& x) const {
  values whole(node.size());
  for (std::size_t i = 0; i < node.size(); ++i) whole[i] = node[i] == none ? 0 : x[node[i]];
  return whole;
}

network with_leaks(const network& net, const values& leaks) {
  numbered_boundary conditions;
  for (index i = 0; i < net.size(); ++i) {
    if (leaks[i] != 0) conditions.leaks.emplace_back(i, leaks[i]);
  }
  return network(net.graph(), conditions);
}

}  // namespace hypercircle::detail
