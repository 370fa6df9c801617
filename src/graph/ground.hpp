// The ground as a node. It is the one after the last vertex, its potential is 0, and a leak is an
// edge to it.

#ifndef HYPERCIRCLE_SRC_GRAPH_GROUND_HPP
#define HYPERCIRCLE_SRC_GRAPH_GROUND_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

/// Calls visit(i, j, weight) for the edges in the order of their indices, and then for the leaks.
template <class Visit>
void each_edge_and_leak(const network& net, const Visit& visit) {
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) { visit(i, j, weight); });
  for (index i = 0; net.has_leaks() && i < net.size(); ++i) {
    if (net.leak(i) != 0) visit(i, net.size(), net.leak(i));
  }
}

inline arc_list edges_and_leaks(const network& net) {
  arc_list edges;
  each_edge_and_leak(net, [&](index i, index j, double weight) {
    edges.push_back({i, j, weight});
  });
  return edges;
}

inline arc_list negative_edges(const network& net) {
  arc_list edges;
  each_edge_and_leak(net, [&](index i, index j, double weight) {
    if (weight < 0) edges.push_back({i, j, weight});
  });
  return edges;
}

/// The way back, for so many vertices. Repeats add.
inline network network_of_edges(index vertices, const arc_list& edges, signs allowed = signs::any) {
  numbered_boundary conditions;
  arc_list arcs;
  for (const arc& e : edges) {
    const auto [a, b] = std::minmax(e.from, e.to);
    b == vertices ? void(conditions.leaks.emplace_back(a, e.weight))
                  : arcs.push_back({a, b, e.weight});
  }
  return network(graph_of_arcs(vertices, std::move(arcs), allowed), conditions);
}

/// With the sizes of the negative weights and leaks.
inline network negative_part_of(const network& net) {
  arc_list edges = negative_edges(net);
  for (arc& e : edges) e.weight = -e.weight;
  return network_of_edges(net.size(), edges, signs::positive);
}

inline double potential_at(const values& potential, index node) {
  return node < potential.size() ? potential[node] : 0;
}

}  // namespace hypercircle::detail

#endif
