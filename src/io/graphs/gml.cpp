// GML: keys and values, where a value is a number, a string, or a list in brackets.

#include <boost/locale/utf.hpp>

#include "io/graphs/attributed_graph.hpp"

namespace hypercircle::detail {
namespace {

// The names of the characters of ISO 8859-1 from 0xa0 on, which is GML's own character set.
constexpr std::string_view latin_entities =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn "
    "sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave "
    "Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml "
    "ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN "
    "szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave "
    "iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute "
    "ucirc uuml yacute thorn yuml";

// The character for the name between & and ;, or 0.
char32_t entity_code(std::string_view name) {
  using entity = std::pair<std::string_view, char32_t>;
  for (const auto& [known, code] :
       {entity{"amp", '&'}, {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}) {
    if (name == known) return code;
  }
  std::string_view rest = latin_entities;
  for (char32_t code = 0xa0; !rest.empty(); ++code) {
    if (take_word(rest) == name) return code;
  }
  if (!starts_with(name, "#")) return 0;
  const bool is_hex = starts_with(name, "#x");
  std::uint32_t code = 0;
  const char* const last = name.data() + name.size();
  const auto [end, failure] =
      std::from_chars(name.data() + (is_hex ? 2 : 1), last, code, is_hex ? 16 : 10);
  return failure == std::errc() && end == last && code <= 0x10ffff && code >> 11 != 0x1b ? code : 0;
}

std::string without_entities(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 12).find(';') : std::string_view::npos;
    const char32_t code = end == std::string_view::npos ? 0 : entity_code(text.substr(1, end - 1));
    if (code == 0) {
      plain += text[0];
    } else {
      boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(plain));
    }
    text.remove_prefix(code == 0 ? 1 : end + 1);
  }
  return plain;
}

class gml_reader {
 public:
  explicit gml_reader(graph_builder& builder)
      : builder_(builder), lines_(builder.lines), graph_(builder) {}

  graph_file read() {
    std::string key;
    std::string value;
    for (token kind = next(key); kind != token::end; kind = next(key)) {
      if (kind == token::close) {
        close_list();
        continue;
      }
      if (kind != token::word) lines_.fail("expected a key");
      kind = next(value);
      if (kind == token::open) {
        open_list(lower_case(key));
      } else if (kind == token::word || kind == token::string) {
        take_value(key, value);
      } else {
        lines_.fail("the key " + quote(key) + " has no value");
      }
    }
    if (!path_.empty()) lines_.fail("the file ends inside the list " + quote(path_.back()));
    if (!has_graph_) lines_.fail_at(0, "the file has no graph");
    // A graph that does not say is undirected, but many such files still list both directions.
    if (is_directed_ != true)
      builder_.two_way =
          is_directed_ || is_multigraph_ ? two_way_pairs::parallel : two_way_pairs::ambiguous;
    return graph_.finish();
  }

 private:
  enum class token { word, string, open, close, end };

  token next(std::string& text) {
    for (rest_ = trim(rest_); rest_.empty() || rest_[0] == '#'; rest_ = trim(rest_)) {
      if (!lines_.next(rest_)) return token::end;
    }
    const char first = rest_[0];
    if (first == '"') return read_string(text);
    const std::size_t length =
        first == '[' || first == ']' ? 1 : std::min(rest_.find_first_of(" \t[]\""), rest_.size());
    if (length > longest_label) lines_.fail("a word is longer than the limit of 65,536 bytes");
    text = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return first == '[' ? token::open : first == ']' ? token::close : token::word;
  }

  token read_string(std::string& text) {
    const std::size_t first_line = lines_.line_number();
    text.clear();
    rest_.remove_prefix(1);
    while (rest_.find('"') == std::string_view::npos) {
      text.append(rest_).append("\n");
      if (text.size() > longest_line || !lines_.next(rest_))
        lines_.fail_at(first_line, "a string is opened and not closed");
    }
    text = without_entities(text.append(rest_.substr(0, rest_.find('"'))));
    rest_.remove_prefix(rest_.find('"') + 1);
    return token::string;
  }

  bool is_in(std::string_view kind) const {
    return path_.size() == 2 && path_[0] == "graph" && path_[1] == kind;
  }

  void open_list(std::string key) {
    if (path_.size() == deepest_nesting)
      lines_.fail("lists are nested deeper than the limit of 100");
    if (path_.empty() && key == "graph" && std::exchange(has_graph_, true))
      lines_.fail("the file holds more than one graph");
    path_.push_back(std::move(key));
    if (path_.size() == 2) item_ = {lines_.line_number()};
  }

  void close_list() {
    if (path_.empty()) lines_.fail("a bracket closes no list");
    if (is_in("node")) graph_.add_node({item_.first, item_.line, item_.extra, item_.name});
    if (is_in("edge"))
      graph_.add_edge({item_.first, item_.second, item_.line, item_.extra, item_.status});
    path_.pop_back();
  }

  void take_value(const std::string& key, const std::string& value) {
    const std::string name = lower_case(key);
    if (path_.size() == 1 && path_[0] == "graph") {
      if (name == "directed") is_directed_ = value != "0";
      if (name == "multigraph") is_multigraph_ = value != "0";
    } else if (is_in("node")) {
      if (name == "name") item_.name = value;
      if (name == "id") item_.first = value;
      if (name == "label") item_.extra = value;
    } else if (is_in("edge")) {
      if (name == "source") {
        item_.first = value;
      } else if (name == "target") {
        item_.second = value;
      } else if (graph_.is_status(key)) {
        item_.status = value;
      } else if (graph_.is_weight(key)) {
        item_.extra = value;
      }
    }
  }

  struct item {
    std::size_t line = 0;
    std::string first = {};                 // id or source
    std::string second = {};                // target
    std::optional<std::string> extra = {};  // label or weight
    std::optional<std::string> name = {};
    std::optional<std::string> status = {};
  };
  graph_builder& builder_;
  line_reader& lines_;
  attributed_graph graph_;
  std::string_view rest_;
  std::vector<std::string> path_;
  item item_;
  bool has_graph_ = false;
  std::optional<bool> is_directed_;
  bool is_multigraph_ = false;
};

}  // namespace

graph_file read_gml(graph_builder& builder) {
  return gml_reader(builder).read();
}

}  // namespace hypercircle::detail
