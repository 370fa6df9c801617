// GraphML, streamed. Boost's reader would give a missing weight the value 0, and recurses on nested
// elements.

#include <map>

#include "io/graphs/attributed_graph.hpp"
#include "io/text/xml_reader.hpp"

namespace hypercircle::detail {
namespace {

class graphml_reader final : xml_reader {
 public:
  explicit graphml_reader(graph_builder& builder)
      : xml_reader(builder.lines), builder_(builder), graph_(builder) {}

  graph_file read() {
    parse();
    if (!has_graph_) builder_.lines.fail_at(0, "the file has no GraphML graph");
    return graph_.finish();
  }

 private:
  void open(std::string_view tag, const char** attributes) override {
    if (text_ != nullptr && !is_in_name_)
      fail("a weight holds the element " + quote(tag) + ", not a number");
    text_ = nullptr;
    const std::string parent = path_.empty() ? "" : path_.back();
    if (path_.empty()) {
      prefix_ = tag.substr(0, tag.find(':') + 1);
      if (tag != prefix_ + "graphml") fail("the root element is " + quote(tag) + ", not graphml");
    }
    const std::string& name =
        path_.emplace_back(starts_with(tag, prefix_) ? tag.substr(prefix_.size()) : "");
    if (name == "key") {
      declare_key(attributes);
    } else if (name == "graph" && parent == "graphml") {
      if (std::exchange(has_graph_, true)) fail("the file holds more than one graph");
      if (attribute(attributes, "edgedefault") == "undirected")
        builder_.two_way = two_way_pairs::parallel;
    } else if (name == "node" && parent == "graph") {
      nodes_.push_back({attribute(attributes, "id"), line()});
      graph_.mention(nodes_.back().id, line());
    } else if (name == "edge" && parent == "graph") {
      edge_ = {attribute(attributes, "source"), attribute(attributes, "target"), line(),
               defaults_.weight, defaults_.status};
      const std::string directed = attribute(attributes, "directed");
      if (directed == (builder_.two_way == two_way_pairs::parallel ? "true" : "false"))
        builder_.two_way = two_way_pairs::ambiguous;
    } else if (name == "data" && (parent == "node" || parent == "graph")) {
      open_data(parent, attribute(attributes, "key"));
    } else if (name == "data" && parent == "edge") {
      open_edge_data(edge_, attribute(attributes, "key"));
    } else if (name == "default" && parent == "key") {
      open_edge_data(defaults_, last_key_);
    } else if (name == "hyperedge") {
      fail("a hyperedge is no edge of a graph");
    }
  }

  // NetworkX declares one key for each type that an attribute's values have.
  void declare_key(const char** attributes) {
    const std::string& id = last_key_ = attribute(attributes, "id");
    const std::string name = attribute(attributes, "attr.name");
    const bool is_for_edges = is_one_of(attribute(attributes, "for"), {"edge", "all", ""});
    if (is_for_edges && graph_.is_status(name.empty() ? id : name)) {
      edge_keys_[id] = &declared_edge::status;
    } else if (is_for_edges && graph_.is_weight(name.empty() ? id : name)) {
      edge_keys_[id] = &declared_edge::weight;
    }
    if (name == "name" || name == leak_attribute || name == signed_attribute) own_keys_[id] = name;
  }

  void open_edge_data(declared_edge& edge, const std::string& key) {
    const auto known = edge_keys_.find(key);
    if (known != edge_keys_.end()) text_ = &(edge.*known->second).emplace();
  }

  void open_data(const std::string& parent, const std::string& key) {
    const auto known = own_keys_.find(key);
    if (known == own_keys_.end()) return;
    if (known->second == signed_attribute) builder_.allowed = signs::any;
    if (parent != "node" || nodes_.empty() || known->second == signed_attribute) return;
    is_in_name_ = known->second == "name";
    text_ = &(is_in_name_ ? nodes_.back().name : nodes_.back().leak).emplace();
  }

  void collect(std::string_view text) override {
    if (text_ == nullptr) return;
    if (text_->size() > longest_label)
      fail("a weight or a name is longer than the limit of 65,536 bytes");
    for (const char c : text) *text_ += c == '\n' ? ' ' : c;
  }

  void close() override {
    text_ = nullptr;
    is_in_name_ = false;
    const bool is_in_graph = path_.size() > 1 && path_[path_.size() - 2] == "graph";
    if (is_in_graph && path_.back() == "node") {
      graph_.add_node(nodes_.back());
      nodes_.pop_back();
    } else if (is_in_graph && path_.back() == "edge") {
      graph_.add_edge(edge_);
      edge_ = {};
    }
    path_.pop_back();
  }

  graph_builder& builder_;
  attributed_graph graph_;
  std::string prefix_;
  std::vector<std::string> path_;
  std::map<std::string, std::optional<std::string> declared_edge::*> edge_keys_;
  std::string last_key_;
  declared_edge defaults_;
  std::map<std::string, std::string> own_keys_;
  std::vector<declared_node> nodes_;  // that are open; a node may hold a graph
  bool is_in_name_ = false;
  declared_edge edge_;
  std::string* text_ = nullptr;  // where character data goes
  bool has_graph_ = false;
};

}  // namespace

graph_file read_graphml(graph_builder& builder) {
  return graphml_reader(builder).read();
}

}  // namespace hypercircle::detail
