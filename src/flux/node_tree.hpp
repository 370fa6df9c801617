// Coordinates for dense work. Potentials on the nodes of a small graph become
// drops along the branches of a heavy spanning tree, and loads become the branches' fluxes. Scaled
// by each branch's resistance, matrices in these coordinates are well conditioned whatever the
// range of the weights, and they are formed without subtraction.
//
// Nodes are in preorder, and coordinate p belongs to the branch from p to its parent. A root has no
// branch; its row and column are those of the identity.

#ifndef HYPERCIRCLE_SRC_FLUX_NODE_TREE_HPP
#define HYPERCIRCLE_SRC_FLUX_NODE_TREE_HPP

#include <hypercircle/detail/graph/assembly.hpp>

#include "linear/dense.hpp"

namespace hypercircle::detail {

class node_tree {
 public:
  node_tree() = default;

  /// Each component is rooted at the first of `preferred_roots` in it, else at its lowest node.
  node_tree(const graph_data& graph, const indices& preferred_roots);

  index size() const { return count_of(node); }
  bool is_root(index p) const { return parent[p] == none; }

  /// The Laplacian of these edges between places.
  dense_matrix laplacian(const arc_list& edges) const;

  /// Its product with a vector. Unlike the matrix, this subtracts potentials.
  dense_vector laplacian_times(const arc_list& edges, const dense_vector& x) const;

  /// For the inverse of a Laplacian: the resistance between each two places of one component,
  dense_matrix resistances(const dense_matrix& inverse) const;
  /// and the potential at each place for a unit from each place to its root.
  dense_matrix potentials(const dense_matrix& inverse) const;

  /// For a Laplacian: its entries between places.
  dense_matrix entries(const dense_matrix& laplacian) const;

  indices node;   ///< at each place
  indices place;  ///< of each node
  indices parent;
  indices end;   ///< the subtree of p has the places from p up to end[p]
  indices root;  ///< of each place's component

  /// Powers of two, near one over the root of each branch's resistance. A coordinate is a drop
  /// times its scale, or a flux over it.
  dense_vector scale;

 private:
  dense_matrix unscaled(const dense_matrix& a, const dense_vector& factor) const;
};

}  // namespace hypercircle::detail

#endif
