// METIS and Chaco: a header "n m [fmt [ncon]]", then one line of neighbours for each vertex.

#include <set>

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {
namespace {

struct metis_layout {
  std::size_t leading = 0;  // numbers before a line's neighbours: a size, and vertex weights
  bool has_edge_weights = false;
  bool has_sizes = false;
};

std::optional<metis_layout> parse_layout(std::string_view rest) {
  const std::string_view code = take_word(rest);
  const std::string_view constraints = take_word(rest);
  const auto format = code.empty() ? 0 : parse_digits(code);
  const auto weights = constraints.empty() ? 0 : parse_digits(constraints);
  if (!format || *format > 111 || code.find_first_not_of("01") != std::string_view::npos ||
      !weights || !trim(rest).empty())
    return {};
  const bool has_weights = *format / 10 % 10 == 1;
  if (!has_weights && *weights > 1) return {};
  const bool has_sizes = *format >= 100;
  return metis_layout{
      (has_sizes ? 1U : 0U) +
          (has_weights ? static_cast<std::size_t>(std::max<std::int64_t>(*weights, 1)) : 0),
      *format % 10 == 1, has_sizes};
}

bool is_metis_comment(std::string_view line) {
  const std::string_view word = take_word(line);
  return starts_with(word, "%") || starts_with(word, "#");
}

class metis_reader {
 public:
  explicit metis_reader(graph_builder& builder) : builder_(builder), lines_(builder.lines) {}

  graph_file read() {
    read_header();
    for (std::string_view line; lines_.next(line);) {
      if (!is_metis_comment(line)) read_row(line);
    }
    // A blank line is an isolated vertex, unless the other lines already make up the count.
    if (rows_.size() < size_) fail_short();
    add_rows(filled_ == size_);
    if (builder_.arc_count() != 2 * edges_) {
      lines_.fail_at(header_line_, "the header promises " + counted(edges_, "edge") +
                                       ", each listed from both ends, but the lines hold " +
                                       counted(builder_.arc_count(), "neighbour") + hint());
    }
    if (layout_.leading > 0)
      builder_.note(note_code::dropped, "ignored the vertex sizes and weights");
    graph_file file = builder_.finish(size_, true);
    if (builder_.counts.two_way != edges_) refuse_one_way();
    return file;
  }

 private:
  std::string hint() const {
    return layout_.has_sizes
               ? " (fmt 100 was read as in METIS and Chaco, not as a DIMACS10 multigraph)"
               : "";
  }

  [[noreturn]] void fail_short() const {
    lines_.fail("the file ends after " + counted(rows_.size(), "vertex line") +
                ", but its header promises " + std::to_string(size_));
  }

  void read_header() {
    std::string_view line;
    while (trim(line).empty() || is_metis_comment(line)) {
      if (!lines_.next(line)) lines_.fail("the file has no header");
    }
    header_line_ = lines_.line_number();
    size_ = builder_.declared_count(take_word(line), "vertices");
    edges_ = builder_.declared_count(take_word(line), "edges");
    const auto layout = parse_layout(line);
    if (!layout)
      lines_.fail("the header's fmt and ncon, " + quote(trim(line)) + ", are not valid",
                  error_code::other_format);
    layout_ = *layout;
  }

  void read_row(std::string_view line) {
    const bool is_empty = trim(line).empty();
    if (!is_empty && ++filled_ > size_)
      lines_.fail("there are more vertex lines than the " + std::to_string(size_) +
                  " that the header promises");
    if (is_empty && rows_.size() > size_ + filled_) return;
    if (rows_.size() > filled_ + most_unlisted_vertices)
      lines_.fail("there are more than the limit of 10 million blank lines");
    for (std::size_t k = 0; k < layout_.leading && !is_empty; ++k) {
      if (!(builder_.number(take_word(line)) >= 0))
        lines_.fail("a vertex size or weight is negative");
    }
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      const index j = builder_.numbered_vertex(word, size_);
      const double weight = layout_.has_edge_weights ? builder_.number(take_word(line)) : 1;
      if (!(weight > 0))
        lines_.fail("the edge to " + std::string(word) + " has weight " + to_text(weight) +
                    ", but METIS weights are positive");
      rows_.add_arc(j, weight);
    }
    rows_.end_row();
    lines_of_rows_.push_back({lines_.line_number(), is_empty});
  }

  void add_rows(bool skip_blanks) {
    indices seen_from(size_, none);
    index i = 0;
    for (index r = 0; r < rows_.size(); ++r) {
      const std::size_t line = lines_of_rows_[r].number;
      const bool is_empty = lines_of_rows_[r].is_empty;
      if (is_empty && (skip_blanks || i == size_)) continue;
      if (i == size_)
        lines_.fail_at(line,
                       "with its blank lines, which are isolated vertices, the file has more "
                       "vertices than its header promises");
      if (is_empty && layout_.leading > 0)
        lines_.fail_at(line, "the vertex's size or weights are missing");
      rows_.neighbours(r, [&](index j, double weight) {
        if (j == i)
          lines_.fail_at(line, "vertex " + std::to_string(i + 1) + " lists itself" + hint());
        if (std::exchange(seen_from[j], i) == i)
          lines_.fail_at(line, "neighbour " + std::to_string(j + 1) + " is listed twice" + hint());
        builder_.add(i, j, weight, line, [](index v) { return std::to_string(v + 1); });
      });
      lines_of_rows_[r].vertex = i++;
    }
    rows_.weights = values();
  }

  [[noreturn]] void refuse_one_way() const {
    indices row_of(size_);
    for (index r = 0; r < rows_.size(); ++r) {
      if (lines_of_rows_[r].vertex != none) row_of[lines_of_rows_[r].vertex] = r;
    }
    indices sorted = rows_.targets;
    const auto row = [&](index v) {
      return std::make_pair(sorted.begin() + rows_.offsets[row_of[v]],
                            sorted.begin() + rows_.offsets[row_of[v] + 1]);
    };
    for (index i = 0; i < size_; ++i) std::sort(row(i).first, row(i).second);
    for (index i = 0; i < size_; ++i) {
      const auto lonely = std::find_if(row(i).first, row(i).second, [&](index j) {
        return !std::binary_search(row(j).first, row(j).second, i);
      });
      if (lonely == row(i).second) continue;
      lines_.fail_at(lines_of_rows_[row_of[i]].number,
                     "vertex " + std::to_string(i + 1) + " lists " + std::to_string(*lonely + 1) +
                         ", which does not list it back" + hint());
    }
    lines_.fail_at(0, "the lists of neighbours are not symmetric");
  }

  struct row_origin {
    std::size_t number;
    bool is_empty;
    index vertex = none;
  };
  graph_builder& builder_;
  line_reader& lines_;
  std::size_t header_line_ = 0;
  std::size_t size_ = 0;
  std::size_t edges_ = 0;
  std::size_t filled_ = 0;  // rows that are not blank
  metis_layout layout_;
  adjacency rows_;
  std::vector<row_origin> lines_of_rows_;
};

}  // namespace

graph_file read_metis(graph_builder& builder) {
  return metis_reader(builder).read();
}

likeness metis_likeness(std::string_view text, bool is_whole) {
  std::string_view header;
  while (!text.empty() && (trim(header).empty() || is_metis_comment(header)))
    header = take_line(text);
  std::set<std::size_t> widths{2};
  const auto size = parse_digits(take_word(header));
  const auto edges = parse_digits(take_word(header));
  const auto layout = parse_layout(header);
  if (!size || !edges || !layout) return likeness::no;
  if (!trim(header).empty()) widths = {3};

  std::vector<std::pair<std::int64_t, std::int64_t>> arcs;
  std::int64_t rows = 0;
  while (!text.empty()) {
    std::string_view line = take_line(text);
    if (is_metis_comment(line)) continue;
    ++rows;
    std::size_t width = 0;
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line), ++width) {
      if (width < layout->leading ||
          (layout->has_edge_weights && (width - layout->leading) % 2 == 1))
        continue;
      const auto j = parse_digits(word);
      if (!j || *j < 1 || *j > *size || rows > *size) return likeness::no;
      arcs.emplace_back(rows, *j);
    }
    if (width > 0) widths.insert(width);
  }
  const auto listed = static_cast<std::int64_t>(arcs.size());
  if (is_whole ? listed != 2 * *edges || rows < *size : listed > 2 * *edges) return likeness::no;
  std::sort(arcs.begin(), arcs.end());
  for (const auto& [i, j] : arcs) {
    if (j <= rows && !std::binary_search(arcs.begin(), arcs.end(), std::make_pair(j, i)))
      return likeness::no;
  }
  return widths.size() > 1 ? likeness::certain : likeness::possible;
}

}  // namespace hypercircle::detail
