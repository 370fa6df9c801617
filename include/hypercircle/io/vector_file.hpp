// Values at vertices, from and to files.

#ifndef HYPERCIRCLE_IO_VECTOR_FILE_HPP
#define HYPERCIRCLE_IO_VECTOR_FILE_HPP

#include <hypercircle/graph/codes.hpp>
#include <hypercircle/io/table_style.hpp>
#include <hypercircle/io/vertex_names.hpp>
#include <vector>

namespace hypercircle {

struct vector_file {
  std::vector<std::vector<double>> columns;  ///< each with one value for every vertex
  std::vector<note> notes;
};

/// Reads numbers in vertex order, rows of a vertex and its values (a vertex left out gets 0), or
/// a Matrix Market array; or a raster, if the names are of cells.
vector_file read_vectors(const std::string& path, const vertex_names& names,
                         decimal_mark decimal = decimal_mark::detect,
                         const std::string& encoding = {});

/// Writes a table for .csv and .tsv, a Matrix Market array for .mtx, and else one vertex a line.
/// Names of cells also allow a raster. Every double reads back unchanged.
void write_vectors(const std::string& path, const vertex_names& names,
                   const std::vector<std::vector<double>>& columns);

}  // namespace hypercircle

#endif
