// Spanning forests that follow heavy edges, grown on any rows.

#ifndef HYPERCIRCLE_DETAIL_FLUX_SPANNING_FOREST_HPP
#define HYPERCIRCLE_DETAIL_FLUX_SPANNING_FOREST_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

/// A vertex and the edge to its parent. With no parent the edge is a leak, or for weight 0 absent.
struct branch {
  index vertex;
  index parent;
  double weight;
};

/// Parents come before their children.
using forest = array<branch>;

/// Prim's queue with weights rounded to powers of four, first in first out among equals. Where
/// weights are alike the tree is then breadth-first, and its paths are short. Weights must not be
/// negative; an infinite one is a short, and ranks above all others.
class branch_queue {
 public:
  explicit branch_queue(index size) : best_(size, 0), buckets_(settled) {}

  bool is_settled(index i) const { return best_[i] == settled; }
  void settle(index i) { best_[i] = settled; }

  /// Returns whether it is the best offer for its vertex so far.
  bool offer(const branch& b) {
    const auto rank = static_cast<std::uint16_t>((bits_of(b.weight) >> 53) +
                                                 (is_usable_weight(b.weight) ? 1 : 2));
    if (rank <= best_[b.vertex]) return false;
    best_[b.vertex] = rank;
    buckets_[rank].branches.push_back(b);
    top_ = waiting_++ == 0 ? rank : std::max(top_, rank);
    return true;
  }

  /// Settles the vertex with the best offer. Returns false if there is none.
  bool take(branch& b) {
    while (waiting_ > 0) {
      while (buckets_[top_].branches.empty()) --top_;
      auto& [branches, taken] = buckets_[top_];
      b = branches[taken++];
      --waiting_;
      if (taken == branches.size() || (taken > 4096 && 2 * taken > branches.size())) {
        branches.erase(branches.begin(),
                       branches.begin() + static_cast<std::ptrdiff_t>(std::exchange(taken, 0)));
      }
      if (std::exchange(best_[b.vertex], settled) != settled) return true;
    }
    return false;
  }

  /// The vertex that is likely to be taken after `steps` others, or none.
  index coming(std::size_t steps) const {
    const auto& [branches, taken] = buckets_[top_];
    return taken + steps < branches.size() ? branches[taken + steps].vertex : none;
  }

 private:
  static constexpr std::uint16_t settled = 1026;
  struct bucket {
    std::vector<branch> branches;
    std::size_t taken = 0;
  };
  array<std::uint16_t> best_;
  std::vector<bucket> buckets_;
  std::uint16_t top_ = 0;
  std::size_t waiting_ = 0;
};

/// Spans the parts that the edges with joins(i, j) connect. Trees grow first from `seeds`: roots
/// (weight 0), and leaks that may become branches. Any other part is rooted at its lowest vertex.
template <class Rows, class Joins>
forest grow_forest(const Rows& rows, Joins&& joins, const forest& seeds = {}) {
  forest tree;
  tree.reserve(rows.size());
  branch_queue queue(rows.size());
  const auto attach = [&](const branch& b) {
    tree.push_back(b);
    if constexpr (std::is_base_of_v<adjacency, Rows>)
      rows.prefetch(queue.coming(16), queue.coming(8));
    rows.neighbours(b.vertex, [&](index j, double weight) {
      [[maybe_unused]] const bool is_best =
          joins(b.vertex, j) && queue.offer({j, b.vertex, weight});
      if constexpr (std::is_base_of_v<adjacency, Rows>) {
        if (is_best && queue.coming(8) == none) rows.prefetch(none, j);
      }
    });
  };
  for (const branch& seed : seeds) {
    if (!is_zero_weight(seed.weight)) {
      queue.offer(seed);
    } else {
      queue.settle(seed.vertex);
      attach(seed);
    }
  }
  for (index root = 0; root < rows.size(); ++root) {
    for (branch b{}; queue.take(b);) attach(b);
    if (queue.is_settled(root)) continue;
    queue.settle(root);
    attach({root, none, 0});
  }
  return tree;
}

/// Leaves to roots: turns each vertex's demand into the flux to its parent.
inline void sweep_to_roots(const forest& tree, values& demand) {
  for (auto b = tree.rbegin(); b != tree.rend(); ++b) {
    if (b->parent != none) demand[b->parent] += demand[b->vertex];
  }
}

/// Adds the fluxes to parents to a flux on the graph's edges.
void add_branch_fluxes(const graph_data& graph, const forest& tree, const values& to_parent,
                       values& flux);

}  // namespace hypercircle::detail

#endif
