// What GML and GraphML share: declared nodes, and edges whose weight is one of their attributes.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_ATTRIBUTED_GRAPH_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_ATTRIBUTED_GRAPH_HPP

#include "io/graphs/service_status.hpp"
#include "io/graphs/weight_attribute.hpp"

namespace hypercircle::detail {

/// The attributes in which a graph that this library wrote keeps its leaks, and says that its
/// weights may be negative.
inline constexpr std::string_view leak_attribute = "leak_to_ground";
inline constexpr std::string_view signed_attribute = "signed_weights";

struct declared_node {
  std::string id;
  std::size_t line = 0;
  std::optional<std::string> label = {};  ///< replaces the id
  std::optional<std::string> name = {};   ///< finds the node too
  std::optional<std::string> leak = {};
};

struct declared_edge {
  std::string source;
  std::string target;
  std::size_t line = 0;
  std::optional<std::string> weight = {};
  std::optional<std::string> status = {};
};

class attributed_graph {
 public:
  explicit attributed_graph(graph_builder& builder)
      : builder_(builder), weight_(builder), status_(builder) {}

  bool is_weight(std::string_view attribute) { return weight_.is(attribute); }
  bool is_status(std::string_view attribute) { return status_.is(attribute); }

  /// Nodes are numbered as they are first mentioned.
  index mention(std::string_view id, std::size_t line);

  void add_node(const declared_node& node);
  void add_edge(const declared_edge& edge);

  /// Labels and names count only if all nodes have different ones.
  graph_file finish();

 private:
  label_table distinct(const std::vector<std::optional<std::string>>& texts,
                       const std::string& kind);

  graph_builder& builder_;
  weight_attribute weight_;
  service_status status_;
  label_table ids_;
  std::vector<std::size_t> undeclared_at_;  // the line of the first mention; 0 once declared
  std::vector<std::optional<std::string>> labels_;
  std::vector<std::optional<std::string>> names_;
  std::vector<std::pair<std::string, double>> leaks_;
};

}  // namespace hypercircle::detail

#endif
