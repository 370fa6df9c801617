#include "io/tables/value_writers.hpp"

#include <hypercircle/io/vector_file.hpp>

#include "io/rasters/raster_formats.hpp"
#include "io/tables/vertex_tables.hpp"
#include "io/text/known_formats.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle {
namespace detail {
namespace {

bool is_matrix_output(const std::string& path, bool is_table) {
  is_table ? check_table_output(path) : check_values_output(path);
  return is_one_of(extension_of(path), {".mtx", ".mm"});
}

table_row all_headings(table_row first, const table_row& headings, std::size_t columns) {
  return numbered_headings(std::move(first), headings, columns / headings.size());
}

void write_plain_rows(const std::string& path, const value_rows& data) {
  output_file out(path);
  if (data.width > 1) out << unlabelled_mark << "\n";
  data.each_row([&](std::size_t /*vertex*/, const double* row) {
    for (std::size_t c = 0; c < data.width; ++c) out << (c > 0 ? " " : "") << number_text(row[c]);
    out << "\n";
  });
  out.commit();
}

void write_raster_values(const std::string& path, const cell_map& cells,
                         const std::vector<values>& columns) {
  raster_bands file{cells.frame(), {}};
  for (const values& column : columns)
    file.bands.push_back(cells.scatter({column.begin(), column.end()}).values);
  write_bands(path, file);
}

}  // namespace

// For a graph that is not from a raster, .asc is plain text like any unknown extension.
bool is_raster_output(const std::string& path, const vertex_names& names) {
  const bool is_from_raster = names.cells() != nullptr && !names.cells()->frame().is_generated;
  return names_raster(path) && (is_from_raster || extension_of(path) != ".asc");
}

void check_vertex_output(const std::string& path) {
  if (!names_raster(path)) check_values_output(path);
}

void check_vertex_table_output(const std::string& path) {
  if (!names_raster(path)) check_table_output(path);
}

void check_cells_for(const std::string& path, const vertex_names& names, std::size_t columns) {
  if (!is_raster_output(path, names)) return;
  if (names.cells() == nullptr)
    throw input_error(path + ": these values cannot be written as " + extension_of(path) +
                      ", since they are not on the cells of a raster; use .csv, .txt or .mtx");
  check_raster_output(path, names.cells()->frame(), columns);
}

bool loses_coordinate_system(const std::string& path, const vertex_names& names) {
  const reference_system* const system =
      names.cells() != nullptr ? names.cells()->frame().system.get() : nullptr;
  return system != nullptr && system->well_known_text.empty() && extension_of(path) == ".asc";
}

void check_values_output(const std::string& path) {
  check_extension(path, {".csv", ".tsv", ".mtx", ".mm", ".txt", ".edges", ".edgelist"},
                  "these values");
}

void check_table_output(const std::string& path) {
  check_extension(path, {".csv", ".tsv"}, "this table");
}

void write_vertex_values(const std::string& path, const vertex_names& names,
                         const value_columns& data) {
  for (const values& column : data.columns) {
    if (column.size() != names.size())
      throw input_error(path + ": each column needs one value for every vertex");
  }
  check_cells_for(path, names, data.columns.size());
  if (is_raster_output(path, names)) return write_raster_values(path, *names.cells(), data.columns);
  const auto each_row = [&](const value_rows::visitor& visit) {
    std::vector<double> row(data.columns.size());
    for (std::size_t v = 0; v < names.size(); ++v) {
      for (std::size_t c = 0; c < row.size(); ++c) row[c] = data.columns[c][v];
      visit(v, row.data());
    }
  };
  write_value_rows(path, names,
                   {names.size(), data.columns.size(), each_row, data.headings, data.is_table});
}

void write_value_rows(const std::string& path, const vertex_names& names, const value_rows& data) {
  if (is_matrix_output(path, data.is_table)) {
    output_file out(path);
    out << "%%MatrixMarket matrix array real general\n" << data.count << " " << data.width << "\n";
    for (std::size_t c = 0; c < data.width; ++c)
      data.each_row(
          [&](std::size_t /*vertex*/, const double* row) { out << number_text(row[c]) << "\n"; });
    return out.commit();
  }
  if (!data.is_table && !is_one_of(extension_of(path), {".csv", ".tsv"}))
    return write_plain_rows(path, data);
  table_writer out(path, all_headings({"vertex"}, data.headings, data.width));
  data.each_row([&](std::size_t vertex, const double* row) {
    out.label(names[vertex]);
    for (std::size_t c = 0; c < data.width; ++c) out.number(row[c]);
    out.end_row();
  });
  out.commit();
}

void write_line_values(const std::string& path, const vertex_names& names, const arc_list& lines,
                       const value_columns& data) {
  const std::size_t count = data.columns.at(0).size();
  if (is_matrix_output(path, data.is_table)) {
    output_file out(path);
    out << "%%MatrixMarket matrix coordinate real general\n"
        << names.size() << " " << names.size() << " " << count << "\n";
    for (std::size_t k = 0; k < count; ++k)
      out << lines[k].from + 1 << " " << lines[k].to + 1 << " " << data.columns[0][k] << "\n";
    return out.commit();
  }
  table_writer out(path, all_headings({"source", "target"}, data.headings, data.columns.size()),
                   data.is_table ? ',' : ' ');
  for (std::size_t k = 0; k < count; ++k) {
    out.label(names[lines[k].from]);
    out.label(names[lines[k].to]);
    for (const values& column : data.columns) out.number(column[k]);
    out.end_row();
  }
  out.commit();
}

}  // namespace detail

void write_vectors(const std::string& path, const vertex_names& names,
                   const std::vector<std::vector<double>>& columns) {
  std::vector<detail::values> copies;
  copies.reserve(columns.size());
  for (const std::vector<double>& column : columns)
    copies.emplace_back(column.begin(), column.end());
  detail::write_vertex_values(path, names, {copies, {"value"}});
}

}  // namespace hypercircle
