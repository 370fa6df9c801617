#include "io/tables/terminal_files.hpp"

namespace hypercircle::detail {
namespace {

index member_for(const vertex_names& names, index vertex) {
  return names.cells() != nullptr ? static_cast<index>(names.cells()->cell_of(vertex)) : vertex;
}

}  // namespace

named_regions read_terminals(const std::string& path, const vertex_files& files) {
  const auto in = open_input(path);
  line_reader lines(*in, path, files.encoding);
  if (const graph_format format = raster_format_of(lines); format != graph_format::detect)
    return read_raster_regions(lines, format, files);
  const cell_map* const cells = files.names.cells();
  if (cells != nullptr && !cells->frame().is_generated) {
    if (auto points = read_point_regions(lines, files)) return std::move(*points);
  }
  named_regions found;
  for (const index vertex : files.read_vertices(lines, 1)) {
    found.names.push_back(files.names[vertex]);
    found.members.push_back({member_for(files.names, vertex)});
  }
  return found;
}

named_regions read_groups(const std::string& path, const vertex_files& files) {
  const auto in = open_input(path);
  line_reader lines(*in, path, files.encoding);
  if (const graph_format format = raster_format_of(lines); format != graph_format::detect)
    return read_raster_regions(lines, format, files);
  const vertex_table table = files.read_values(lines, table_kind::groups, {"group"});
  if (table.columns.size() != 1) lines.fail_at(0, "each row must be a vertex and one group");
  std::map<double, indices> groups;
  for (index i = 0; i < table.is_listed.size(); ++i) {
    if (table.is_listed[i]) groups[table.columns[0][i]].push_back(member_for(files.names, i));
  }
  named_regions found;
  for (auto& group : groups) found.members.push_back(std::move(group.second));
  return found;
}

void add_region_cells(graph_file& file, const named_regions& regions) {
  if (file.names.cells() == nullptr) return;
  const cell_map cells = *file.names.cells();
  const auto is_missing = [&](index cell) { return !cells.vertex_at(cell); };
  indices more;
  for (const indices& region : regions.members) {
    if (!std::all_of(region.begin(), region.end(), is_missing))
      std::copy_if(region.begin(), region.end(), std::back_inserter(more), is_missing);
  }
  if (more.empty()) return;
  const lattice_graph wider = with_cells(file.graph, cells, more);
  file.graph = wider.graph;
  file.names = vertex_names(wider.cells);
  if (!file.cell_values.empty())
    file.cell_values = wider.cells.gather(cells.scatter(file.cell_values));
}

void keep_vertices(const vertex_names& names, named_regions& regions) {
  if (names.cells() == nullptr) return;
  for (indices& region : regions.members) {
    indices vertices;
    for (const index cell : region) {
      if (const auto v = names.cells()->vertex_at(cell)) vertices.push_back(static_cast<index>(*v));
    }
    region = std::move(vertices);
  }
}

}  // namespace hypercircle::detail
