// A sparse Laplacian L whose inverse is close to the response S, and the proof of how close.

#ifndef HYPERCIRCLE_SRC_REDUCE_SPARSIFY_HPP
#define HYPERCIRCLE_SRC_REDUCE_SPARSIFY_HPP

#include "reduce/response.hpp"

namespace hypercircle::detail {

struct sparsity_goal {
  double tolerance = 0;
  std::size_t max_edges = 0;
  bool positive = false;
};

/// Adds edges in rounds until the response is within the tolerance, or no more can help.
tree_edges sparse_edges(const measured_response& response, const sparsity_goal& goal,
                        const reduction_visitor& visitor);

/// lower S <= L^+ <= upper S, safe against rounding.
interval confirmed_response(const measured_response& response, const tree_edges& edges);

/// Between the aggregates and the ground, which is the node after them, and back.
grounded_graph graph_of_edges(index aggregates, const node_tree& tree, const tree_edges& edges);
tree_edges edges_of_graph(const node_tree& tree, const grounded_graph& reduced);

inline double distance_from_one(const interval& range) {
  return std::max(1 - range.lower, range.upper - 1);
}

}  // namespace hypercircle::detail

#endif
