// Vertices that a Kron equivalent does better to keep. To eliminate the branch points of a tree
// would turn it into a clique.

#ifndef HYPERCIRCLE_SRC_REDUCE_KRON_INNER_VERTICES_HPP
#define HYPERCIRCLE_SRC_REDUCE_KRON_INNER_VERTICES_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

struct element_costs {
  double of_vertex;       ///< beside its edges: 1 if it has a capacity
  double edges_for_node;  ///< that a large piece is expected to need, for each node that it touches
};

/// Adds the vertices that lower the expected number of elements.
void keep_branch_points(const network& net, const element_costs& costs,
                        std::vector<std::size_t>& kept);

/// Adds all that are left, one of each group.
void keep_all_vertices(const network& net, std::vector<std::size_t>& kept);

/// Adds one vertex of each component that has none and no fixed one.
void keep_each_component(const network& net, std::vector<std::size_t>& kept);

}  // namespace hypercircle::detail

#endif
