// Files that give values for vertices, or lists of vertices.

#ifndef HYPERCIRCLE_SRC_IO_TABLES_VERTEX_TABLES_HPP
#define HYPERCIRCLE_SRC_IO_TABLES_VERTEX_TABLES_HPP

#include <hypercircle/detail/graph/storage.hpp>
#include <hypercircle/io/vertex_names.hpp>

#include "io/text/table.hpp"

namespace hypercircle::detail {

/// Tells several unlabelled columns from a vertex with its values, where the numbers might not.
inline constexpr std::string_view unlabelled_mark =
    "# one row for each vertex, in order; one column for each vector";

struct vertex_table {
  std::vector<values> columns;  ///< zero where a vertex is not listed
  std::vector<bool> is_listed;
};

enum class table_kind {
  sparse,       ///< rows may leave vertices out
  labelled,     ///< and must name their vertex
  complete,     ///< every vertex needs a row
  coordinates,  ///< and two columns are x and y
  groups,       ///< labelled, with a word or a number for each vertex, which becomes a number
  zones,        ///< complete, and words become numbers
};

inline bool lists_every_vertex(table_kind kind) {
  return kind == table_kind::complete || kind == table_kind::coordinates ||
         kind == table_kind::zones;
}

/// Takes the values of a table one by one, so that nobody need hold them all.
struct table_sink {
  /// How many rows a file without names must have. The names may be more, as a raster's cells are.
  std::size_t rows_in_order;

  /// `place` is that among the names, or if the file has none, among its rows. Values add.
  std::function<void(std::size_t place, bool is_named, std::size_t column, double value)> put;
};

/// Reads the tables that go with one graph. Refers to its members.
struct vertex_files {
  const vertex_names& names;
  notes& remarks;
  decimal_mark decimal = decimal_mark::detect;
  std::string encoding = {};

  /// With one, read_values returns empty columns, and leaves it to the sink to find what is
  /// missing.
  const table_sink* sink = nullptr;

  std::size_t rows_in_order() const { return sink != nullptr ? sink->rows_in_order : names.size(); }

  /// If some of several columns have one of the `usual` headings, the others are left out.
  vertex_table read_values(line_reader& lines, table_kind kind, const table_row& usual = {}) const;
  vertex_table read_values(const std::string& path, table_kind kind,
                           const table_row& usual = {}) const;

  /// One or two vertices from each row, one row after another.
  indices read_vertices(line_reader& lines, std::size_t width) const;

  /// Also Circuitscape's lists and matrices of pairs. One that says which pairs to leave out needs
  /// `are_terminals`, and leaves all other pairs of the names.
  indices read_pairs(line_reader& lines, bool are_terminals) const;

  /// Two of the forms that read_values tells apart.
  vertex_table read_rows(line_reader& lines, table_kind kind, const table_row& usual) const;
  vertex_table read_matrix(line_reader& lines) const;

  /// The third: a table that has a column for each vertex and a row for each vector, as series of
  /// hours do. Nothing if it is not such, and then no line is taken.
  std::optional<vertex_table> read_transposed(line_reader& lines) const;

  /// With so many columns, and no vertex listed.
  vertex_table empty_table(const line_reader& lines, std::size_t columns) const;

  table_subject subject() const;
  index vertex_in(const table& rows, std::size_t column) const;
};

}  // namespace hypercircle::detail

#endif
