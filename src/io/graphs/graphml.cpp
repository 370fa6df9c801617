// GraphML, streamed through Expat. Boost's reader would give a missing weight the value 0, and
// recurses on nested elements.

#include <expat.h>

#include <exception>
#include <map>

#include "io/graphs/attributed_graph.hpp"

// The newest Expat deprecates its position functions for some that older releases lack.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace hypercircle::detail {
namespace {

class graphml_reader {
 public:
  explicit graphml_reader(graph_builder& builder)
      : builder_(builder),
        lines_(builder.lines),
        graph_(builder),
        parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          guarded(self, [&](graphml_reader& r) { r.open(name, attributes); });
        },
        [](void* self, const char* /*name*/) {
          guarded(self, [](graphml_reader& r) { r.close(); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
      guarded(self, [&](graphml_reader& r) {
        r.collect({text, static_cast<std::size_t>(length)});
      });
    });
    XML_SetStartDoctypeDeclHandler(
        parser_.get(), [](void* self, const char*, const char*, const char*, int has_subset) {
          guarded(self, [&](graphml_reader& r) {
            if (has_subset != 0)
              r.fail("the document type declares entities of its own, which are not read");
          });
        });
  }

  graph_file read() {
    std::size_t fed = 0;
    for (bool more = true; more;) {
      std::string_view block;
      more = lines_.next_block(block);
      if (fed == 0) block.remove_prefix(std::min(block.find_first_not_of(" \t\n"), block.size()));
      fed += block.size();
      const bool is_fine = XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()),
                                     more ? 0 : 1) == XML_STATUS_OK;
      if (failure_) std::rethrow_exception(failure_);
      if (!is_fine)
        fail(std::string("the XML is not well formed: ") +
             XML_ErrorString(XML_GetErrorCode(parser_.get())));
      if (static_cast<XML_Index>(fed) - XML_GetCurrentByteIndex(parser_.get()) > 16 << 20)
        fail("a tag is longer than the limit of 16 MiB");
    }
    if (!has_graph_) lines_.fail_at(0, "the file has no GraphML graph");
    return graph_.finish();
  }

 private:
  // An exception must not pass through Expat's frames.
  template <class Action>
  static void guarded(void* self, Action action) {
    auto& reader = *static_cast<graphml_reader*>(self);
    try {
      if (!reader.failure_) action(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }
  [[noreturn]] void fail(const std::string& cause) const { lines_.fail_at(line(), cause); }

  static std::string attribute(const char** attributes, std::string_view name) {
    for (; *attributes != nullptr; attributes += 2) {
      if (name == attributes[0]) return attributes[1];
    }
    return {};
  }

  void open(std::string_view tag, const char** attributes) {
    if (path_.size() == deepest_nesting) fail("elements are nested deeper than the limit of 100");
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
      edge_ = {line(), attribute(attributes, "source"), attribute(attributes, "target"),
               default_weight_};
      const std::string directed = attribute(attributes, "directed");
      if (directed == (builder_.two_way == two_way_pairs::parallel ? "true" : "false"))
        builder_.two_way = two_way_pairs::ambiguous;
    } else if (name == "data" && (parent == "node" || parent == "graph")) {
      open_data(parent, attribute(attributes, "key"));
    } else if (name == "data" && parent == "edge" &&
               weight_keys_.count(attribute(attributes, "key")) > 0) {
      text_ = &edge_.weight.emplace();
    } else if (name == "default" && parent == "key" && in_weight_key_) {
      text_ = &default_weight_.emplace();
    } else if (name == "hyperedge") {
      fail("a hyperedge is no edge of a graph");
    }
  }

  // NetworkX declares one key for each type that an attribute's values have.
  void declare_key(const char** attributes) {
    const std::string id = attribute(attributes, "id");
    const std::string name = attribute(attributes, "attr.name");
    in_weight_key_ = is_one_of(attribute(attributes, "for"), {"edge", "all", ""}) &&
                     graph_.is_weight(name.empty() ? id : name);
    if (in_weight_key_) weight_keys_.insert(id);
    if (name == "name" || name == leak_attribute || name == signed_attribute) own_keys_[id] = name;
  }

  void open_data(const std::string& parent, const std::string& key) {
    const auto known = own_keys_.find(key);
    if (known == own_keys_.end()) return;
    if (known->second == signed_attribute) builder_.allowed = signs::any;
    if (parent != "node" || nodes_.empty() || known->second == signed_attribute) return;
    is_in_name_ = known->second == "name";
    text_ = &(is_in_name_ ? nodes_.back().name : nodes_.back().leak).emplace();
  }

  void collect(std::string_view text) {
    if (text_ == nullptr) return;
    if (text_->size() > longest_label)
      fail("a weight or a name is longer than the limit of 65,536 bytes");
    for (const char c : text) *text_ += c == '\n' ? ' ' : c;
  }

  void close() {
    text_ = nullptr;
    is_in_name_ = false;
    const bool is_in_graph = path_.size() > 1 && path_[path_.size() - 2] == "graph";
    if (is_in_graph && path_.back() == "node") {
      graph_.add_node(nodes_.back());
      nodes_.pop_back();
    } else if (is_in_graph && path_.back() == "edge") {
      graph_.add_edge(edge_.source, edge_.target, edge_.weight, edge_.line);
      edge_ = {};
    }
    path_.pop_back();
  }

  struct edge {
    std::size_t line = 0;
    std::string source;
    std::string target;
    std::optional<std::string> weight;
  };
  graph_builder& builder_;
  line_reader& lines_;
  attributed_graph graph_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::exception_ptr failure_;
  std::string prefix_;
  std::vector<std::string> path_;
  std::set<std::string> weight_keys_;
  std::optional<std::string> default_weight_;
  std::map<std::string, std::string> own_keys_;
  std::vector<declared_node> nodes_;  // that are open; a node may hold a graph
  bool is_in_name_ = false;
  edge edge_;
  std::string* text_ = nullptr;  // where character data goes
  bool in_weight_key_ = false;
  bool has_graph_ = false;
};

}  // namespace

graph_file read_graphml(graph_builder& builder) {
  return graphml_reader(builder).read();
}

}  // namespace hypercircle::detail

#pragma GCC diagnostic pop
