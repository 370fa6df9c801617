#include "io/graphs/dense_table.hpp"

#include "io/graphs/matrix_graph.hpp"
#include "io/tables/column_names.hpp"

namespace hypercircle::detail {
namespace {

// pandas writes the names of a matrix's columns above it, also when they are numbers.
bool starts_with_names(const table& rows) {
  return rows.headings().empty() && rows.sample_is_whole() &&
         rows.sample().rows.size() == rows.width() + 1;
}

// The column, if any, that gives most rows the name of another column.
std::size_t row_name_column(const table& rows) {
  const auto& sample = rows.sample().rows;
  const std::set<std::string_view> headings(rows.headings().begin(), rows.headings().end());
  for (std::size_t c = 0; c < rows.headings().size() && sample.size() > 1; ++c) {
    if (c > 0 && !rows.is_text(c)) continue;
    std::set<std::string_view> named;
    for (const sampled_row& r : sample) {
      if (c < r.fields.size() && headings.count(r.fields[c]) > 0) named.insert(r.fields[c]);
    }
    if (rows.is_text(c) ? 2 * named.size() > sample.size()
                        : named.size() == sample.size() && sample.size() < rows.width())
      return c;
  }
  return no_column;
}

}  // namespace

bool is_dense_table(const table& rows, const read_options& options) {
  if (options.format != graph_format::detect) return options.format == graph_format::dense;
  if (!options.source_column.empty() || !options.weight_attribute.empty() ||
      named_ends(rows.headings(), false))
    return false;
  if (row_name_column(rows) != no_column) return true;
  const auto& sample = rows.sample().rows;
  const std::size_t left = rows.index_columns();
  const std::size_t top = starts_with_names(rows) ? 1 : 0;
  const std::size_t count = sample.size() - top;
  if (rows.width() < 3 + left ||
      (rows.sample_is_whole() ? count != rows.width() - left : count > rows.width() - left))
    return false;
  const auto at = [&](std::size_t i, std::size_t j) {
    const table_row& fields = sample[top + i].fields;
    return left + j < fields.size() ? parse_number(fields[left + j]).value_or(std::nan(""))
                                    : std::nan("");
  };
  bool is_symmetric = true;
  bool has_zero_diagonal = true;
  bool has_negative = false;
  for (std::size_t i = 0; i < count; ++i) {
    has_zero_diagonal = has_zero_diagonal && at(i, i) == 0;
    for (std::size_t j = 0; j <= i; ++j) {
      if (std::isnan(at(i, j)) || std::isnan(at(j, i))) return false;
      is_symmetric = is_symmetric && std::abs(at(i, j) - at(j, i)) <= 1e-6 * std::abs(at(i, j));
      has_negative = has_negative || at(i, j) < 0;
    }
  }
  if (is_symmetric && (has_negative || (has_zero_diagonal && (rows.width() > 3 || top > 0 ||
                                                              at(0, 1) != std::floor(at(0, 1))))))
    return true;
  // No edge list has just as many rows as so many columns.
  if (count >= (is_symmetric ? 6 : 12)) return true;
  if (!has_zero_diagonal && rows.width() < (is_symmetric ? 4 : 6)) return false;
  rows.fail_whole("this square table could be a matrix or an edge list",
                  error_code::matrix_or_edge_list);
}

graph_file read_dense_table(table& rows, graph_builder& builder) {
  const std::size_t name_column = row_name_column(rows);
  table_row headings = rows.headings();
  std::vector<std::size_t> columns;
  for (std::size_t c = name_column == no_column ? rows.index_columns() : 0;
       c < std::max(rows.width(), headings.size()); ++c) {
    if (c != name_column) columns.push_back(c);
  }
  const std::size_t size = columns.size();
  if (starts_with_names(rows) && rows.next()) headings = rows.sample().rows[0].fields;
  label_table labels;
  for (const std::size_t c : columns) {
    if (c >= headings.size() || headings[c].empty()) continue;
    builder.lines.check_label(headings[c], builder.lines.line_number());
    labels.insert(headings[c]);
  }
  if (!headings.empty() && labels.size() != size)
    rows.fail_whole("the matrix needs one heading for each column, all different");

  matrix_graph matrix(builder, true);
  std::vector<char> is_read(size, 0);
  index count = 0;
  for (; rows.next(); ++count) {
    if (count == size) rows.fail("the matrix has more rows than its " + counted(size, "column"));
    if (rows.size() > rows.width())
      rows.fail("the row has " + counted(rows.size(), "field") + ", but most have " +
                std::to_string(rows.width()));
    const index i = name_column == no_column ? count : labels.find(rows.label(name_column));
    if (i == none || std::exchange(is_read[i], 1) != 0)
      rows.fail("the row " + quote(rows.label(name_column)) + " is repeated, or has no column");
    for (index j = 0; j < size; ++j)
      matrix.add(i, j, rows.number(columns[j], true), rows.field(columns[j]));
  }
  if (count < size)
    rows.fail("the matrix has " + counted(count, "row") + ", but " + counted(size, "column"));
  if (headings.empty()) return matrix.finish(vertex_names(size));
  indices vertex;
  vertex_names names(std::make_shared<const ordered_labels>(std::move(labels), vertex));
  return matrix.finish(std::move(names), vertex);
}

}  // namespace hypercircle::detail
