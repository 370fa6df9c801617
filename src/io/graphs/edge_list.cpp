// Edge lists: SNAP, KONECT, NetworkX, CSV and TSV.

#include "io/graphs/dense_table.hpp"
#include "io/graphs/edge_columns.hpp"
#include "io/graphs/first_row.hpp"
#include "io/graphs/service_status.hpp"
#include "io/graphs/weight_attribute.hpp"
#include "io/tables/column_names.hpp"

namespace hypercircle::detail {
namespace {

// KONECT's first line says "sym" for undirected, and "unweighted" if no pair repeats.
void read_konect_line(graph_builder& builder) {
  std::string_view text = builder.lines.preview();
  std::string_view first = take_line(text);
  if (take_word(first) != "%") return;
  const std::string_view kind = take_word(first);
  if (kind == "bip") {
    builder.lines.fail_at(1,
                          "this KONECT graph is bipartite, and numbers each side from 1; give the "
                          "two sides different labels");
  }
  if (kind == "sym" && take_word(first) != "unweighted") builder.two_way = two_way_pairs::parallel;
}

bool knows_edge_headings(const table_row& row, bool loosely) {
  return named_ends(row, loosely) ||
         (row.size() > 2 && std::any_of(row.begin(), row.end(), heads_weights) &&
          std::none_of(row.begin(), row.end(), is_number));
}

// Removes and returns a Python literal, up to the first `end` outside its quotes and brackets.
std::string_view take_literal(std::string_view& text, char end) {
  int depth = 0;
  char quote_mark = 0;
  std::size_t k = 0;
  for (; k < text.size() && (text[k] != end || depth > 0 || quote_mark != 0); ++k) {
    const char c = text[k];
    if (quote_mark != 0) {
      k += c == '\\' ? 1 : 0;
      quote_mark = c == quote_mark ? '\0' : quote_mark;
    } else if (c == '\'' || c == '"') {
      quote_mark = c;
    } else {
      depth += c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
    }
  }
  const std::string_view literal = trim(text.substr(0, k));
  text.remove_prefix(std::min(k + 1, text.size()));
  return literal;
}

class edge_list_reader {
 public:
  edge_list_reader(graph_builder& builder, table& rows)
      : builder_(builder),
        rows_(rows),
        columns_(find_edge_columns(rows, builder)),
        attribute_(builder),
        status_(builder) {
    for (std::size_t c = 0; c < rows.headings().size(); ++c) {
      const bool is_taken = c == columns_.source || c == columns_.target || c == columns_.weight;
      if (!is_taken && status_.is(rows.headings()[c])) status_column_ = c;
    }
  }

  graph_file read() {
    label_table labels;
    const auto name = [&](index id) { return labels.text(id); };
    first_row_watch first_row;
    while (rows_.next()) {
      if (rows_.size() != rows_.width()) check_width();
      const index from = labels.insert(rows_.label(columns_.source));
      const index to = labels.insert(rows_.label(columns_.target));
      first_row.take_edge(from, to);
      if (const std::optional<double> found = weight()) {
        builder_.add(from, to, *found, builder_.lines.line_number(), name);
      } else {
        builder_.add_out_of_service(from, to);
      }
    }
    if (rows_.headings().empty() && !builder_.options.style.has_header &&
        !columns_.has_dictionaries)
      first_row.check(rows_, labels.size());
    rows_.finish();
    attribute_.finish();
    return builder_.finish(std::move(labels));
  }

 private:
  // A row of another width may hide a weight, have a label with blanks, or be of another format.
  void check_width() const {
    const bool by_blanks = rows_.separator() == ' ';
    const bool may_vary = !by_blanks && (columns_.weight != no_column || rows_.width() > 2) &&
                          rows_.separator() != ',';
    // Between blanks, nothing shows which field is missing. A row too short to read is refused
    // later.
    const bool may_be_short = !by_blanks || !builder_.wants_weights() || rows_.size() < 2 ||
                              (columns_.weight != no_column && rows_.size() <= columns_.weight);
    if (rows_.size() < rows_.width() ? may_be_short
                                     : rows_.size() <= rows_.headings().size() || may_vary ||
                                           (!builder_.wants_weights() && rows_.size() == 3))
      return;
    rows_.fail("the row has " + counted(rows_.size(), "field") + ", but most have " +
                   std::to_string(rows_.width()) + "; quote labels that have blanks",
               error_code::other_format);
  }

  // Nothing for an edge that is out of service.
  std::optional<double> weight() {
    if (columns_.has_dictionaries) return weight_in_dictionary();
    if (status_column_ != no_column &&
        !status_.is_in_service(rows_.field(status_column_), builder_.lines.line_number()))
      return {};
    if (columns_.weight == no_column) return 1;
    return rows_.number(columns_.weight, builder_.options.weights == weight_meaning::resistance);
  }

  std::optional<double> weight_in_dictionary() {
    std::string_view text = rows_.field(columns_.weight);
    if (rows_.size() != 3 || text.size() < 2 || text[0] != '{')
      rows_.fail(
          "the attributes do not follow two labels; labels that have blanks need quotes, or "
          "another separator");
    std::optional<std::string_view> found;
    for (text = text.substr(1, text.size() - 2); !trim(text).empty();) {
      const std::string_view key = take_literal(text, ':');
      std::string_view value = take_literal(text, ',');
      if (key.size() < 2) continue;
      const std::string_view name = key.substr(1, key.size() - 2);
      const bool is_status = status_.is(name);
      if (is_status && !status_.is_in_service(value, builder_.lines.line_number())) return {};
      if (is_status || !attribute_.is(name)) continue;
      // NumPy 2 writes its numbers as np.float64(0.5).
      if (const std::size_t open = value.find('(');
          starts_with(value, "np.") && open != std::string_view::npos)
        value = value.substr(open + 1, value.size() - open - 2);
      found = value;
    }
    return attribute_.value(found, builder_.lines.line_number());
  }

  graph_builder& builder_;
  table& rows_;
  edge_columns columns_;
  weight_attribute attribute_;
  service_status status_;
  std::size_t status_column_ = no_column;
};

}  // namespace

graph_file read_edge_list(graph_builder& builder) {
  read_konect_line(builder);
  table rows(builder.lines, {knows_edge_headings, {}}, builder.options.style, builder.remarks);
  if (is_dense_table(rows, builder.options)) return read_dense_table(rows, builder);
  return edge_list_reader(builder, rows).read();
}

}  // namespace hypercircle::detail
