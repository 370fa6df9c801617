// Terminals and merged groups, which on a raster may be regions of cells.

#ifndef HYPERCIRCLE_SRC_IO_TABLES_TERMINAL_FILES_HPP
#define HYPERCIRCLE_SRC_IO_TABLES_TERMINAL_FILES_HPP

#include "io/rasters/raster_tables.hpp"

namespace hypercircle::detail {

/// Regions as a file gives them. If the graph's vertices are cells, the members are cells too, so
/// that they stay right when cells are added to the graph.
named_regions read_terminals(const std::string& path, const vertex_files& files);
named_regions read_groups(const std::string& path, const vertex_files& files);

/// Gives the graph a vertex, with no edges, for each cell of a region that has some vertex already.
void add_region_cells(graph_file& file, const named_regions& regions);

/// Turns the members into vertices, and drops the cells that are none.
void keep_vertices(const vertex_names& names, named_regions& regions);

}  // namespace hypercircle::detail

#endif
