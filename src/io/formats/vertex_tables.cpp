#include "io/formats/vertex_tables.hpp"

#include <cmath>
#include <hypercircle/io/vector_file.hpp>
#include <set>

#include "graph/floating_point.hpp"
#include "io/formats/matrix_market.hpp"
#include "io/text/output_file.hpp"
#include "io/text/table.hpp"

namespace hypercircle {
namespace detail {
namespace {

// Tells several unlabelled columns from a vertex with its values, where the numbers might not.
constexpr std::string_view unlabelled_mark =
    "# one row for each vertex, in order; one column for each vector";

constexpr std::size_t most_table_values = std::size_t{1} << 27;  // that no line need hold

bool is_number(const std::string& field) {
  return parse_number(trim(field)).has_value();
}

bool surely_heads_vertices(const std::string& heading) {
  return is_one_of(lower_case(heading), {"vertex", "node", "bus"});
}

bool heads_vertices(const std::string& heading) {
  return surely_heads_vertices(heading) || is_one_of(lower_case(heading), {"id", "name", "label"});
}

vertex_table empty_table(const line_reader& lines, std::size_t size, std::size_t columns) {
  if (columns > 16 && size * columns > most_table_values) {
    lines.fail(std::to_string(columns) + " columns for " + std::to_string(size) +
               " vertices are past the limit of 16 columns or 134 million values");
  }
  return {std::vector<values>(columns, values(size, 0.0)), std::vector<bool>(size, false)};
}

vertex_table read_matrix_columns(line_reader& lines, std::size_t size) {
  const read_options options;
  graph_builder builder(lines, options);
  matrix_entries_reader entry(builder);
  const bool is_row = entry.rows == 1 && entry.columns == size;
  if ((entry.rows != size && !is_row) || entry.columns == 0) {
    lines.fail("the matrix is " + std::to_string(entry.rows) + " by " +
               std::to_string(entry.columns) + ", but the graph has " +
               counted(size, "vertex", "vertices"));
  }
  if (!is_row && entry.columns > 100'000)
    lines.fail("the header promises more than the limit of 100,000 columns");
  array<arc> entries;
  while (entry.next()) {
    if (!std::isfinite(entry.value)) lines.fail(quote(entry.text) + " is not a finite number");
    entries.push_back(is_row ? arc{entry.column, 0, entry.value}
                             : arc{entry.row, entry.column, entry.value});
    if (entry.is_symmetric && entry.row != entry.column)
      entries.push_back({entry.column, entry.row, entry.value});
  }
  vertex_table result = empty_table(lines, size, is_row ? 1 : entry.columns);
  for (const arc& e : entries) {
    double& value = result.columns[e.to][e.from];
    value = entry.is_array ? e.weight : value + e.weight;
    result.is_listed[e.from] = true;
  }
  return result;
}

class vertex_table_reader {
 public:
  vertex_table_reader(line_reader& lines, const vertex_names& names, table_kind kind,
                      notes& remarks)
      : lines_(lines),
        names_(names),
        is_marked_(starts_with(lines.preview(), unlabelled_mark)),
        rows_(lines) {
    if (kind != table_kind::labelled && has_decimal_commas()) {
      rows_.use_single_column();
      remarks.push_back(lines.name() + ": read one number a line, with decimal commas");
    }
    const table::row header = skip_heading(remarks);
    width_ = rows_.sample().empty() ? 2 : rows_.sample()[0].size();
    const auto named = std::find_if(header.begin(), header.end(), surely_heads_vertices);
    if (named != header.end()) label_column_ = static_cast<std::size_t>(named - header.begin());
    const bool names_vertices =
        named != header.end() || (!header.empty() && heads_vertices(header[0]));
    const bool is_plain_xy = kind == table_kind::coordinates && width_ == 2;
    is_labelled_ =
        kind == table_kind::labelled || (std::max(width_, header.size()) > 1 && !is_marked_ &&
                                         !is_plain_xy && (names_vertices || starts_with_labels()));
    if (is_labelled_) width_ = std::max({width_, header.size(), std::size_t{2}});
    find_value_columns(header, kind);
  }

  vertex_table read() {
    vertex_table result = empty_table(lines_, names_.size(), value_columns_.size());
    std::size_t count = 0;
    for (; rows_.next(); ++count) {
      if (rows_.size() > width_)
        rows_.fail("the row has " + counted(rows_.size(), "field") + ", but the first has " +
                   std::to_string(width_));
      if (!is_labelled_ && count == names_.size())
        rows_.fail("there are more rows than the graph's " + counted(count, "vertex", "vertices") +
                   doubt());
      const std::size_t v = is_labelled_ ? vertex_in(rows_, label_column_, names_) : count;
      if (result.is_listed[v]) rows_.fail("vertex " + quote(names_[v]) + " is listed twice");
      result.is_listed[v] = true;
      for (std::size_t c = 0; c < value_columns_.size(); ++c)
        result.columns[c][v] = rows_.number(value_columns_[c]);
    }
    if (count == 0) lines_.fail_at(0, "the file holds no values");
    if (!is_labelled_ && count < names_.size()) {
      rows_.fail("the file ends after " + counted(count, "row") + ", but the graph has " +
                 counted(names_.size(), "vertex", "vertices") + doubt());
    }
    return result;
  }

  static std::size_t vertex_in(const table& rows, std::size_t column, const vertex_names& names) {
    const auto v = names.find(rows.label(column));
    if (!v) rows.fail("the graph has no vertex " + quote(rows.label(column)));
    return *v;
  }

 private:
  void find_value_columns(const table::row& header, table_kind kind) {
    const std::size_t x = find_heading(header, "x");
    const std::size_t y = find_heading(header, "y");
    if (kind == table_kind::coordinates && std::max(x, y) < std::min(header.size(), width_)) {
      value_columns_ = {x, y};
      return;
    }
    // pandas and R write their own index first, under no heading.
    const bool has_index = label_column_ > 0 && width_ > 2 && header[0].empty();
    for (std::size_t c = has_index ? 1 : 0; c < width_; ++c) {
      if (!is_labelled_ || c != label_column_) value_columns_.push_back(c);
    }
  }

  std::string doubt() const {
    return width_ > 1 && !is_marked_ ? "; and its first column does not name vertices" : "";
  }

  // All below a header that names the vertices is data, however spoiled.
  table::row skip_heading(notes& remarks) {
    const auto& sample = rows_.sample();
    const auto header = std::find_if(sample.begin(), sample.end(), [&](const table::row& row) {
      return row.size() > 1 && row.size() >= rows_.width() && heads_vertices(row[0]) &&
             is_text(row);
    });
    const auto below =
        static_cast<std::size_t>(header == sample.end() ? 0 : sample.end() - header - 1);
    return rows_.skip_heading(
        [&](const table::row& row) { return sample.size() > below && is_text(row); }, remarks);
  }

  bool is_text(const table::row& row) const {
    if (std::all_of(row.begin(), row.end(), is_number)) return false;
    if (rows_.width() > 1 && names_.find(row[0]) && !heads_vertices(row[0])) return false;
    if (row.size() != rows_.width())
      return row.size() == 1 || !names_.find(row[0]) || !is_number(row[1]);
    if (row.size() == 1) return true;
    // A vertex may be called "vertex", but then a number follows.
    return std::none_of(row.begin() + 1, row.end(), is_number) && !is_number(row[0]);
  }

  // Values, unlike labels, are often fractions or repeated. A column of distinct whole numbers
  // counts as labels even if the graph lacks them, so that a wrong label is reported.
  bool starts_with_labels() const {
    std::set<std::string> seen;
    std::size_t rows = 0;
    for (const table::row& row : rows_.sample()) {
      if (is_text(row)) continue;
      if (!is_number(row[0])) return true;
      ++rows;
      if (names_.find(row[0]) || (parse_integer(row[0]).value_or(0) > 0)) seen.insert(row[0]);
    }
    return 2 * seen.size() > rows || (rows < names_.size() && rows < 300);
  }

  bool has_decimal_commas() const {
    if (rows_.separator() != ',' || rows_.width() > 2) return false;
    const auto& sample = rows_.sample();
    const auto fits = [&](const table::row& row) {
      return row.size() == 1 || (row.size() == 2 && parse_number(row[0] + "," + row[1]));
    };
    return std::all_of(sample.begin(), sample.end(), fits) && !starts_with_labels();
  }

  line_reader& lines_;
  const vertex_names& names_;
  bool is_marked_;
  table rows_;
  std::size_t width_ = 0;
  bool is_labelled_ = false;
  std::size_t label_column_ = 0;
  std::vector<std::size_t> value_columns_;
};

std::string number_text(double value) {
  const bool is_whole =
      std::abs(value) >= 1 && std::abs(value) < 1e15 && value == std::floor(value);
  return is_whole ? std::to_string(static_cast<std::int64_t>(value)) : to_text(value);
}

}  // namespace

vertex_table read_vertex_table(line_reader& lines, const vertex_names& names, table_kind kind,
                               notes& remarks) {
  const default_rounding guard;
  vertex_table result = has_matrix_market_banner(lines.preview())
                            ? read_matrix_columns(lines, names.size())
                            : vertex_table_reader(lines, names, kind, remarks).read();
  const auto missing = std::find(result.is_listed.begin(), result.is_listed.end(), false);
  if (missing != result.is_listed.end() &&
      (kind == table_kind::complete || kind == table_kind::coordinates)) {
    lines.fail_at(
        0, "vertex " + quote(names[static_cast<std::size_t>(missing - result.is_listed.begin())]) +
               " has no row");
  }
  return result;
}

vertex_table read_vertex_table(const std::string& path, const vertex_names& names, table_kind kind,
                               notes& remarks) {
  const auto in = open_input(path);
  line_reader lines(*in, path);
  return read_vertex_table(lines, names, kind, remarks);
}

indices read_vertex_rows(line_reader& lines, const vertex_names& names, std::size_t width,
                         notes& remarks) {
  table rows(lines);
  // A heading has neither vertices nor numbers; a mistyped first label must not pass for one.
  const auto is_text = [&](const table::row& row) {
    if (row.size() != rows.width() && !names.find(row[0]) && !is_number(row[0])) return true;
    const bool is_usual =
        heads_vertices(row[0]) ||
        is_one_of(lower_case(row[0]), {"source", "target", "from", "to", "s", "u", "vertices",
                                       "nodes", "terminal", "terminals", "keep"});
    const bool has_numbers_below = is_number(rows.sample().back()[0]);
    return (is_usual || has_numbers_below) &&
           std::none_of(row.begin(), row.end(),
                        [&](const std::string& f) { return names.find(f) || is_number(f); });
  };
  rows.skip_heading(is_text, remarks);
  indices found;
  while (rows.next()) {
    for (std::size_t c = 0; c < (width == 1 && rows.sample().size() == 1 ? rows.size() : width);
         ++c) {
      found.push_back(static_cast<index>(vertex_table_reader::vertex_in(rows, c, names)));
    }
  }
  if (found.empty()) lines.fail_at(0, "the file lists no vertices");
  return found;
}

void write_vertex_table(const std::string& path, const vertex_names& names,
                        const std::vector<values>& columns, const std::string& heading) {
  for (const values& column : columns) {
    if (column.size() != names.size())
      throw input_error(path + ": each column needs one value for every vertex");
  }
  output_file out(path);
  const std::string extension = extension_of(path);
  if (extension == ".mtx") {
    out << "%%MatrixMarket matrix array real general\n"
        << names.size() << " " << columns.size() << "\n";
    for (const values& column : columns) {
      for (const double value : column) out << number_text(value) << "\n";
    }
    return out.commit();
  }
  const bool is_csv = extension == ".csv";
  if (is_csv) {
    out << "vertex" << csv_headings(heading, columns.size()) << "\n";
  } else if (columns.size() > 1) {
    out << unlabelled_mark << "\n";
  }
  for (std::size_t v = 0; v < names.size(); ++v) {
    if (is_csv) out << csv_field(names[v]);
    for (std::size_t c = 0; c < columns.size(); ++c)
      out << (is_csv ? "," : c > 0 ? " " : "") << number_text(columns[c][v]);
    out << "\n";
  }
  out.commit();
}

}  // namespace detail

vector_file read_vectors(const std::string& path, const vertex_names& names) {
  vector_file file;
  for (const detail::values& column :
       detail::read_vertex_table(path, names, detail::table_kind::sparse, file.notes).columns) {
    file.columns.emplace_back(column.begin(), column.end());
  }
  return file;
}

void write_vectors(const std::string& path, const vertex_names& names,
                   const std::vector<std::vector<double>>& columns) {
  std::vector<detail::values> copies;
  copies.reserve(columns.size());
  for (const std::vector<double>& column : columns)
    copies.emplace_back(column.begin(), column.end());
  detail::write_vertex_table(path, names, copies, "value");
}

}  // namespace hypercircle
