#include "io/tables/vertex_tables.hpp"

#include <hypercircle/io/vector_file.hpp>

#include "arithmetic/floating_point.hpp"
#include "io/graphs/matrix_market.hpp"
#include "io/rasters/raster_tables.hpp"
#include "io/tables/column_names.hpp"

namespace hypercircle {
namespace detail {
namespace {

constexpr std::size_t most_table_values = std::size_t{1} << 27;  // that no line need hold

}  // namespace

vertex_table vertex_files::empty_table(const line_reader& lines, std::size_t columns) const {
  const std::size_t size = names.size();
  if (columns > 16 && size * columns > most_table_values) {
    lines.fail(std::to_string(columns) + " columns for " + std::to_string(size) +
               " vertices are past the limit of 16 columns or 134 million values");
  }
  return {std::vector<values>(columns, values(sink != nullptr ? 0 : size, 0.0)),
          std::vector<bool>(size, false)};
}

table_subject vertex_files::subject() const {
  const auto knows_headings = [this](const table_row& row, bool loosely) {
    // A vertex may be called "vertex", but then a number follows it.
    const std::optional<std::size_t> column = named_vertices(row, loosely);
    if (column)
      return !names.find(row[*column]) ||
             (row.size() > 1 && std::none_of(row.begin(), row.end(), is_number));
    const bool is_free = std::none_of(row.begin(), row.end(),
                                      [&](const std::string& field) { return names.find(field); });
    const bool is_xy = std::count(row.begin(), row.end(), "x") > 0 &&
                       std::count(row.begin(), row.end(), "y") > 0 && row.size() > 2;
    return is_free &&
           (named_ends(row, loosely) || (loosely && is_xy) ||
            (row.size() == 1 && is_one_of(lower_case(row[0]), {"source", "target", "from", "to"})));
  };
  return {knows_headings, [this](std::string_view field) { return names.find(field).has_value(); }};
}

index vertex_files::vertex_in(const table& rows, std::size_t column) const {
  const auto v = names.find(rows.label(column));
  if (!v) rows.fail("the graph has no vertex " + quote(rows.label(column)));
  return static_cast<index>(*v);
}

vertex_table vertex_files::read_values(line_reader& lines, table_kind kind,
                                       const table_row& usual) const {
  const default_rounding guard;
  if (const graph_format format = raster_format_of(lines); format != graph_format::detect)
    return read_raster_values(lines, format, *this, kind);
  const bool is_matrix = has_matrix_market_banner(lines.preview());
  const bool is_on_map =
      sink == nullptr && names.cells() != nullptr && !names.cells()->frame().is_generated;
  if (is_on_map && !is_matrix && (kind == table_kind::sparse || kind == table_kind::labelled) &&
      !starts_with(lines.preview(), unlabelled_mark)) {
    if (std::optional<vertex_table> points = read_point_values(lines, *this, kind))
      return std::move(*points);
  }
  std::optional<vertex_table> transposed;
  if (!is_matrix && (kind == table_kind::sparse || kind == table_kind::complete))
    transposed = read_transposed(lines);
  vertex_table result = transposed  ? std::move(*transposed)
                        : is_matrix ? read_matrix(lines)
                                    : read_rows(lines, kind, usual);
  const auto missing = std::find(result.is_listed.begin(), result.is_listed.end(), false);
  if (sink == nullptr && missing != result.is_listed.end() && lists_every_vertex(kind))
    lines.fail_at(
        0, "vertex " + quote(names[static_cast<std::size_t>(missing - result.is_listed.begin())]) +
               " has no value");
  return result;
}

vertex_table vertex_files::read_values(const std::string& path, table_kind kind,
                                       const table_row& usual) const {
  const auto in = open_input(path);
  line_reader lines(*in, path, encoding);
  return read_values(lines, kind, usual);
}

}  // namespace detail

vector_file read_vectors(const std::string& path, const vertex_names& names, decimal_mark decimal,
                         const std::string& encoding) {
  vector_file file;
  const detail::vertex_files files{names, file.notes, decimal, encoding};
  for (const detail::values& column : files.read_values(path, detail::table_kind::sparse).columns)
    file.columns.emplace_back(column.begin(), column.end());

  return file;
}

}  // namespace hypercircle
