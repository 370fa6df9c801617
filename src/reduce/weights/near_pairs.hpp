// The pairs of nodes that may become edges of a large reduced graph.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_NEAR_PAIRS_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_NEAR_PAIRS_HPP

#include <hypercircle/graph/generators.hpp>

namespace hypercircle::detail {

/// Two nodes, the lower first, and the two edges of a path between them.
struct near_pair {
  index from;
  index to;
  index first;
  index second;
};

/// Pairs that are no edges, but two edges apart, and not by way of the ground. The weights say how
/// much each edge matters. Paths follow those that matter most, and at a hub some others at random,
/// so there are only so many for each node. A pair gets the path with the least product of
/// resistances.
std::vector<near_pair> near_pairs(const graph_data& graph, const values& resistances, index ground,
                                  random_source& random);

/// The weights of the pairs are their gains. Each belongs to its end with the smaller sum of
/// weights in the graph, whose samples will decide its weight. A node keeps only so many of its
/// best: those at a node with a large error all promise much, but the same.
void thin_out(arc_list& pairs, const graph_data& graph, std::size_t most);

}  // namespace hypercircle::detail

#endif
