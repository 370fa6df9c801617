// Files that give values for vertices, or lists of vertices.

#ifndef HYPERCIRCLE_SRC_IO_FORMATS_VERTEX_TABLES_HPP
#define HYPERCIRCLE_SRC_IO_FORMATS_VERTEX_TABLES_HPP

#include <hypercircle/graph/storage.hpp>
#include <hypercircle/io/vertex_names.hpp>

#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

struct vertex_table {
  std::vector<values> columns;  ///< zero where a vertex is not listed
  std::vector<bool> is_listed;
};

enum class table_kind {
  sparse,       ///< rows may leave vertices out
  labelled,     ///< and must name their vertex
  complete,     ///< every vertex needs a row
  coordinates,  ///< and two columns are x and y
};

vertex_table read_vertex_table(line_reader& lines, const vertex_names& names, table_kind kind,
                               notes& remarks);
vertex_table read_vertex_table(const std::string& path, const vertex_names& names, table_kind kind,
                               notes& remarks);

/// The first `width` fields of each row, all vertices, one row after another.
indices read_vertex_rows(line_reader& lines, const vertex_names& names, std::size_t width,
                         notes& remarks);

/// `heading` names the columns in a CSV file. Whole numbers are never written with an exponent.
void write_vertex_table(const std::string& path, const vertex_names& names,
                        const std::vector<values>& columns, const std::string& heading);

}  // namespace hypercircle::detail

#endif
