// The pairs of nodes that may become edges of a large reduced graph.

#ifndef HYPERCIRCLE_SRC_REDUCE_NEAR_PAIRS_HPP
#define HYPERCIRCLE_SRC_REDUCE_NEAR_PAIRS_HPP

#include <hypercircle/graph/generators.hpp>

namespace hypercircle::detail {

/// Pairs that are no edges, but two edges apart, and not by way of the ground. The weights say how
/// much each edge matters. Paths follow those that matter most, and at a hub some others at random,
/// so there are only so many for each node.
arc_list near_pairs(const graph_data& graph, index ground, random_source& random);

}  // namespace hypercircle::detail

#endif
