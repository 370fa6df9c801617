#include "io/graphs/matrix_market.hpp"

#include "io/graphs/matrix_graph.hpp"

namespace hypercircle::detail {
namespace {

bool is_banner_line(std::string_view line) {
  line = trim(line);
  const std::string start = lower_case(line.substr(0, 14));
  return starts_with(start, "%%matrixmarket") || starts_with(start, "%matrixmarket");
}

}  // namespace

bool has_matrix_market_banner(std::string_view text) {
  std::string_view line;
  while (!text.empty() && trim(line).empty()) line = take_line(text);
  return is_banner_line(line);
}

void matrix_entries_reader::read_banner() {
  line_reader& lines = builder_.lines;
  while (trim(line_).empty()) {
    if (!lines.next(line_)) lines.fail_at(0, "the file is empty");
  }
  if (!is_banner_line(line_))
    lines.fail("expected the banner %%MatrixMarket", error_code::other_format);
  take_word(line_);
  const auto choice = [&](const std::string& what, std::initializer_list<std::string_view> known) {
    std::string word = lower_case(take_word(line_));
    if (!is_one_of(word, known))
      lines.fail("the banner has the unknown " + what + " " + quote(word));
    return word;
  };
  is_vector_ = choice("object", {"matrix", "vector"}) == "vector";
  is_array = choice("format", {"coordinate", "array"}) == "array";
  const std::string field =
      choice("field", {"real", "double", "integer", "unsigned-integer", "pattern", "complex"});
  const std::string symmetry =
      is_vector_ && trim(line_).empty()
          ? "general"
          : choice("symmetry", {"general", "symmetric", "hermitian", "skew-symmetric"});
  is_pattern = field == "pattern";
  is_symmetric = symmetry != "general";
  if (is_pattern && is_array) lines.fail("an array cannot be a pattern");
  if (field != "complex" && symmetry != "skew-symmetric") return;
  const bool has_entry = next_line() && next_line();
  lines.fail(
      (field == "complex" ? "the values are complex" : "a skew-symmetric matrix has mixed signs") +
      (has_entry ? ", as in the entry " + quote(trim(line_)) : std::string()));
}

matrix_entries_reader::matrix_entries_reader(graph_builder& builder) : builder_(builder) {
  read_banner();
  if (!next_line()) builder.lines.fail("the file ends before the line with its sizes");
  rows = builder.declared_count(take_word(line_), "rows");
  if (!is_vector_) columns = builder.declared_count(take_word(line_), "columns");
  if (is_symmetric && rows != columns) builder.lines.fail("a symmetric matrix must be square");
  promised_ = !is_array      ? builder.declared_count(take_word(line_), "entries")
              : is_symmetric ? rows * (rows + 1) / 2
                             : rows * columns;
  if (!trim(line_).empty()) builder.lines.fail("the line of sizes has too many numbers");
}

bool matrix_entries_reader::next_line() {
  while (builder_.lines.next(line_)) {
    while (!line_.empty() && is_blank(line_[0])) line_.remove_prefix(1);
    if (!line_.empty() && line_[0] != '%') return true;
    is_marked_signed = is_marked_signed || trim(line_) == signed_mark;
  }
  return false;
}

bool matrix_entries_reader::next() {
  const line_reader& lines = builder_.lines;
  if (!next_line()) {
    if (seen_ < promised_)
      lines.fail("the file ends after " + counted(seen_, "entry", "entries") +
                 ", but its header promises " + std::to_string(promised_));
    return false;
  }
  if (seen_ == promised_)
    lines.fail("there are more entries than the " + std::to_string(promised_) +
               " that the header promises");
  if (!is_array) {
    row = builder_.numbered_vertex(take_word(line_), rows);
    if (!is_vector_) column = builder_.numbered_vertex(take_word(line_), columns);
  } else if (seen_ > 0 && ++row == rows) {
    ++column;
    row = is_symmetric ? column : 0;
  }
  ++seen_;
  if (!is_pattern) value = builder_.number(text = take_word(line_));
  if (const std::string_view extra = take_word(line_); !extra.empty())
    lines.fail("the entry has the extra field " + quote(extra));
  return true;
}

graph_file read_matrix_market(graph_builder& builder) {
  matrix_entries_reader entry(builder);
  if (entry.rows != entry.columns) {
    builder.lines.fail("the matrix is " + std::to_string(entry.rows) + " by " +
                       std::to_string(entry.columns) + ", but a graph needs a square one");
  }
  matrix_graph matrix(builder, entry.is_array);
  matrix.is_symmetric = entry.is_symmetric;
  matrix.is_pattern = entry.is_pattern;
  matrix.is_declared_laplacian = entry.is_marked_signed;
  if (entry.is_marked_signed) builder.allowed = signs::any;
  while (entry.next()) matrix.add(entry.row, entry.column, entry.value, entry.text);
  builder.check_vertex_count(entry.rows, matrix.mentions());
  return matrix.finish(vertex_names(entry.rows));
}

}  // namespace hypercircle::detail
