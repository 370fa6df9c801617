// Which of the attributes on a file's edges holds their weights.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_WEIGHT_ATTRIBUTE_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_WEIGHT_ATTRIBUTE_HPP

#include <set>

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

class weight_attribute {
 public:
  explicit weight_attribute(graph_builder& builder) : builder_(builder) {}

  /// Whether an attribute of this name holds the weight. Remembers the others, for a note.
  bool is(std::string_view attribute);

  /// The weight of an edge, from the attribute's text or for its absence.
  double value(const std::optional<std::string_view>& text, std::size_t line);

  void finish();

 private:
  graph_builder& builder_;
  std::string name_;
  std::set<std::string, std::less<>> others_;
  std::size_t unweighted_ = 0;
};

}  // namespace hypercircle::detail

#endif
