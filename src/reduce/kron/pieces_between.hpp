// The connected pieces of a graph that lie between the vertices that a Kron equivalent keeps.

#ifndef HYPERCIRCLE_SRC_REDUCE_KRON_PIECES_BETWEEN_HPP
#define HYPERCIRCLE_SRC_REDUCE_KRON_PIECES_BETWEEN_HPP

#include "reduce/aggregates/coarse_space.hpp"

namespace hypercircle::detail {

/// One piece, as a network of its own. Its first vertices are the nodes that it touches.
struct eliminated_piece {
  network net;
  coarse_space space;
  indices nodes;  ///< their aggregates in the whole
  index ground;   ///< of the whole

  bool touches_nodes() const { return space.weight.back() == 0; }
  index in_whole(index node) const { return node < nodes.size() ? nodes[node] : ground; }
};

/// Marks the terminals, the fixed vertices, and whatever is shorted to either.
std::vector<char> staying_vertices(const network& net, const coarse_space& space,
                                   index terminal_count);

/// Refers to its arguments.
class pieces_between {
 public:
  pieces_between(const network& net, const coarse_space& space, index terminal_count);

  index count() const { return count_; }

  bool stays(index i) const { return stays_[i] != 0; }
  index piece_of(index i) const { return piece_of_[i]; }            ///< if it does not stay
  index node_of(index i) const { return space_.aggregates.of[i]; }  ///< if it does
  index ground() const { return space_.aggregates.count; }

  /// The nodes that a piece touches, and then the ground if it leaks.
  indices nodes_and_ground(index piece) const;

  /// How many nodes a piece touches.
  index node_count(index piece) const { return count_of(nodes_of(piece)); }
  eliminated_piece at(index piece) const;

  /// The aggregates, with only the edges and the leaks of the vertices that stay.
  network kept_part(bool by_size) const;

 private:
  indices nodes_of(index piece) const;

  const network& net_;
  const coarse_space& space_;
  std::vector<char> stays_;
  index count_ = 0;
  indices piece_of_;
  std::optional<member_lists> members_;
  indices rank_;  // of each vertex within its piece
};

}  // namespace hypercircle::detail

#endif
