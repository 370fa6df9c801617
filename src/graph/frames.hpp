// The geometry of rasters: sizes, places, and whether two of them line up.

#ifndef HYPERCIRCLE_SRC_GRAPH_FRAMES_HPP
#define HYPERCIRCLE_SRC_GRAPH_FRAMES_HPP

#include <hypercircle/graph/lattice.hpp>

namespace hypercircle::detail {

/// Kept as the file had it. Only its code, and whether it is in degrees, are ever understood.
struct reference_system {
  std::vector<std::uint16_t> keys;  ///< GeoTIFF's directory, with the numbers and text it refers to
  std::vector<double> numbers;
  std::string text;
  std::string well_known_text;  ///< of a .prj file
  unsigned epsg_code = 0;       ///< 0 if none is known
};

/// Layers, rows and columns; a map has one layer.
using three_sides = std::array<std::size_t, 3>;
three_sides sides_of(const raster_frame& frame);

/// Throws input_error unless there are two or three sides, within the limit on vertices.
std::size_t checked_cell_count(const std::vector<std::size_t>& shape);

/// As "200 by 300".
std::string describe_shape(const std::vector<std::size_t>& shape);

/// As "row 3, column 4", counted from 1. The cell may lie beyond the end of the first axis.
std::string describe_cell(const raster_frame& frame, std::size_t cell);

/// As "(2, 3)", counted from 0.
std::string index_of_cell(const raster_frame& frame, std::size_t cell);

/// Along each axis of the shape.
std::vector<double> cell_sizes(const raster_frame& frame);

/// The same on the ground. On a map in degrees, a cell is narrower by the cosine of its latitude.
/// Throws input_error if that differs by over 1% from its value in the middle of the map.
std::vector<double> cell_lengths(const raster_frame& frame);

/// Throws input_error with the first way in which `other` differs from `map`.
void check_lines_up(const raster_frame& map, const raster_frame& other);

/// The cell that holds a point, if any does. With no transform, x and y count columns and rows.
std::optional<std::size_t> cell_at(const raster_frame& frame, double x, double y, double layer);

/// The first and the last layer along an axis, which `across` fixes at 1 and at 0.
class opposite_faces {
 public:
  opposite_faces(const std::vector<std::size_t>& shape, std::size_t axis);

  std::optional<double> value_at(std::size_t cell) const {
    const std::size_t layer = cell / stride_ % layers_;
    if (layer != 0 && layer + 1 != layers_) return {};
    return layer == 0 ? 1 : 0;
  }

 private:
  std::size_t layers_ = 0;
  std::size_t stride_ = 1;
};

/// Of some layers along the first axis, which start at this cell of the whole. It may have no
/// vertex.
lattice_graph lattice_of_slab(const raster& slab, const lattice_options& options,
                              std::size_t first_cell);

/// The same lattice, with a vertex and no edge for each of these cells that had none.
lattice_graph with_cells(const compact_graph& g, const cell_map& cells, const indices& more);

}  // namespace hypercircle::detail

#endif
