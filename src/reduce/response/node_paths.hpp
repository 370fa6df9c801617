// Bounds on the resistances in a reduced graph. The root of a resistance is a norm of the dipole,
// so the roots for the branches of a path add up to a bound for its ends.

#ifndef HYPERCIRCLE_SRC_REDUCE_RESPONSE_NODE_PATHS_HPP
#define HYPERCIRCLE_SRC_REDUCE_RESPONSE_NODE_PATHS_HPP

#include <algorithm>
#include <hypercircle/detail/runtime/arrays.hpp>

#include "arithmetic/wide.hpp"

namespace hypercircle::detail {

/// A forest on the aggregates and the ground, which is the node after them and always a root.
class node_paths {
 public:
  explicit node_paths(index aggregates) : nodes_(aggregates + 1) {
    for (index a = 0; a <= aggregates; ++a) nodes_[a].root = a;
  }

  /// A parent's own branch must come before those of its children.
  void add_branch(index a, index parent, const wide& length) {
    const node& above = nodes_[parent];
    nodes_[a] = {parent, above.root, above.depth + 1, length, above.to_root + length};
    nodes_[above.root].longest = std::max(nodes_[above.root].longest, nodes_[a].to_root);
    longest_ = std::max(longest_, nodes_[a].to_root);
  }

  wide between(index a, index b) const {
    wide length = 0;
    while (a != b) {
      index& lower = nodes_[a].depth > nodes_[b].depth ? a : b;
      if (nodes_[lower].parent == none) return infinity;
      length += nodes_[lower].length;
      lower = nodes_[lower].parent;
    }
    return length;
  }

  /// To the ground. Without a leak, whoever solves may put any vertex of the component at 0.
  wide to_ground(index a) const {
    const bool is_grounded = nodes_[a].root + 1 == count_of(nodes_);
    return nodes_[a].to_root + (is_grounded ? 0 : nodes_[nodes_[a].root].longest);
  }
  wide longest_path() const { return 2 * longest_; }

 private:
  struct node {
    index parent = none;
    index root = none;
    index depth = 0;
    wide length = 0;
    wide to_root = 0;
    wide longest = 0;  // at a root: of its tree
  };
  std::vector<node> nodes_;
  wide longest_ = 0;
};

}  // namespace hypercircle::detail

#endif
