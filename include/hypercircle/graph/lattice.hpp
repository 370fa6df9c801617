// The graph of a raster: a vertex for each cell that conducts, and edges between neighbours.

#ifndef HYPERCIRCLE_GRAPH_LATTICE_HPP
#define HYPERCIRCLE_GRAPH_LATTICE_HPP

#include <hypercircle/graph/laplacian_matrix.hpp>
#include <hypercircle/graph/raster.hpp>
#include <map>

namespace hypercircle {

/// What an edge takes the mean of, over its two cells.
enum class cell_average { conductance, resistance };

struct lattice_options {
  std::optional<unsigned> neighbours = {};   ///< 4 or 8 in the plane, by default 8; 6 in space
  std::optional<cell_average> average = {};  ///< by default `conductance`

  std::vector<double> cell_size = {};  ///< in place of the raster's own
  bool holds_resistances = false;

  /// Messages name a cell by its indices from 0, as (2, 3), and not as row 3, column 4.
  bool names_cells_by_index = false;

  /// For some axes of the shape: the values for the edges along it, in place of the map's. A cell
  /// of a map then has 4 neighbours.
  std::map<std::size_t, raster> along = {};

  /// The default in the plane is then 4 neighbours, with which a uniform square conducts as its
  /// material does. With 8 it conducts 2.4 times as well.
  bool conducts_as_material = false;
};

struct lattice_graph : grounded_graph {
  cell_map cells;
};

/// A cell with no data, or with a conductance of 0 along every axis, is no vertex.
/// doc/rasters.md has the weights.
lattice_graph lattice(const raster& map, const lattice_options& options = {});

/// Fixes the first layer along an axis of the shape at 1, and the last at 0. With no load and no
/// other condition, a solve's energy is then the conductance between the two. For that of a
/// material, see lattice_options::conducts_as_material.
boundary<compact_graph> across(const cell_map& cells, std::size_t axis);

}  // namespace hypercircle

#endif
