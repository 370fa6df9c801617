// Turns a splitting rule's labels into connected pieces.

#ifndef HYPERCIRCLE_SRC_ADAPT_PIECES_HPP
#define HYPERCIRCLE_SRC_ADAPT_PIECES_HPP

#include <hypercircle/detail/graph/storage.hpp>

namespace hypercircle::detail {

class piece_finder {
 public:
  /// Each label keeps its largest fragment: by `masses` if there are any, else by size.
  piece_finder(const adjacency& graph, const values* masses)
      : graph_(graph), masses_(masses), local_(graph.size(), none) {}

  /// One connected piece for each distinct label. The members must be ascending and connected.
  partition operator()(const std::vector<std::size_t>& members,
                       const std::vector<std::size_t>& labels);

 private:
  const adjacency& graph_;
  const values* masses_;
  indices local_;  // each member's position; none between calls
};

}  // namespace hypercircle::detail

#endif
