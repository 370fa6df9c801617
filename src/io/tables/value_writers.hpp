// Files of values at vertices and on lines.

#ifndef HYPERCIRCLE_SRC_IO_TABLES_VALUE_WRITERS_HPP
#define HYPERCIRCLE_SRC_IO_TABLES_VALUE_WRITERS_HPP

#include <hypercircle/detail/graph/assembly.hpp>
#include <hypercircle/io/vertex_names.hpp>
#include <hypercircle/reduce/results.hpp>

namespace hypercircle::detail {

/// Throw input_error if the extension is of another format. Values may also be plain text or Matrix
/// Market; a table always has headings.
void check_values_output(const std::string& path);
void check_table_output(const std::string& path);

/// Values at the graph's own vertices may also be a raster. That can be judged only with its names,
/// and the number of columns.
void check_vertex_output(const std::string& path);
void check_vertex_table_output(const std::string& path);
void check_cells_for(const std::string& path, const vertex_names& names, std::size_t columns);

bool is_raster_output(const std::string& path, const vertex_names& names);

/// Whether such a file keeps where the cells lie, but not the system that this is measured in.
bool loses_coordinate_system(const std::string& path, const vertex_names& names);

/// `headings` name the columns of one load, where the format has any.
struct value_columns {
  const std::vector<values>& columns;
  std::vector<std::string> headings;
  bool is_table = false;
};

void write_vertex_values(const std::string& path, const vertex_names& names,
                         const value_columns& data);

/// The same values from a source that hands over one vertex at a time, as often as it is asked to.
struct value_rows {
  using visitor = std::function<void(std::size_t vertex, const double* row)>;

  std::size_t count;
  std::size_t width;
  std::function<void(const visitor&)> each_row;
  std::vector<std::string> headings;
  bool is_table = false;
};

/// In any format but a raster's.
void write_value_rows(const std::string& path, const vertex_names& names, const value_rows& data);

/// Rows of source, target and values, for as many lines as there are values.
void write_line_values(const std::string& path, const vertex_names& names, const arc_list& lines,
                       const value_columns& data);

/// Matrix Market, or a table with rows of a vertex, an aggregate from 0, and their entry.
void write_basis(const std::string& path, const vertex_names& names, const sparse_rows& basis);

}  // namespace hypercircle::detail

#endif
