// What GML and GraphML share: declared nodes, and edges whose weight is one of their attributes.

#ifndef HYPERCIRCLE_SRC_IO_FORMATS_ATTRIBUTED_GRAPH_HPP
#define HYPERCIRCLE_SRC_IO_FORMATS_ATTRIBUTED_GRAPH_HPP

#include <set>

#include "io/formats/graph_builder.hpp"

namespace hypercircle::detail {

class attributed_graph {
 public:
  explicit attributed_graph(graph_builder& builder) : builder_(builder) {}

  /// Whether an edge attribute of this name holds the weight. Remembers the others, for a note.
  bool is_weight(const std::string& attribute);

  void add_node(std::string_view id, const std::optional<std::string>& label, std::size_t line);
  void add_edge(std::string_view source, std::string_view target,
                const std::optional<std::string>& weight, std::size_t line);

  /// Vertices go by their labels if all have different ones, else by their ids.
  graph_file finish();

 private:
  index mention(std::string_view id, std::size_t line);

  graph_builder& builder_;
  label_table ids_;
  std::vector<std::size_t> undeclared_at_;  // the line of the first mention; 0 once declared
  std::vector<std::optional<std::string>> labels_;
  std::string weight_name_;
  std::set<std::string> other_attributes_;
  std::size_t unweighted_ = 0;
};

}  // namespace hypercircle::detail

#endif
