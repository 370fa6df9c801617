// Matrix Market files that have a row for each vertex, or are one such vector as a row.

#include "io/graphs/matrix_market.hpp"
#include "io/tables/vertex_tables.hpp"

namespace hypercircle::detail {

vertex_table vertex_files::read_matrix(line_reader& lines) const {
  const std::size_t size = rows_in_order();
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
  arc_list entries;
  while (entry.next()) {
    if (!std::isfinite(entry.value)) lines.fail(quote(entry.text) + " is not a finite number");
    entries.push_back(is_row ? arc{entry.column, 0, entry.value}
                             : arc{entry.row, entry.column, entry.value});
    if (entry.is_symmetric && entry.row != entry.column)
      entries.push_back({entry.column, entry.row, entry.value});
    if (sink == nullptr) continue;
    for (const arc& e : entries) sink->put(e.from, false, e.to, e.weight);
    entries.clear();
  }
  vertex_table result = empty_table(lines, is_row ? 1 : entry.columns);
  for (const arc& e : entries) {
    double& value = result.columns[e.to][e.from];
    value = entry.is_array ? e.weight : value + e.weight;
    result.is_listed[e.from] = true;
  }
  return result;
}

}  // namespace hypercircle::detail
