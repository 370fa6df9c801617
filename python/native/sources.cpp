// Graphs from memory and from files. Those from memory pass through the builders that files use,
// so one set of rules holds for both.

#include <hypercircle/io/reduction_file.hpp>
#include <sstream>

#include "bindings.hpp"
#include "graph/frames.hpp"
#include "io/circuits/netlist.hpp"
#include "io/graphs/matrix_graph.hpp"
#include "problem/option_words.hpp"

namespace hypercircle::python {
namespace {

using optional_word = std::optional<std::string>;

read_options weight_reading(const optional_word& weights, const optional_word& opposite_arcs,
                            bool is_signed, const std::string& attribute) {
  read_options options;
  if (weights) options.weights = chosen("weights", *weights, detail::weight_words());
  options.overrides_names = weights.has_value();
  if (opposite_arcs)
    options.opposite_arcs = chosen("symmetrize", *opposite_arcs, detail::symmetrize_words());
  options.negative_weights = is_signed;
  options.weight_attribute = attribute;
  options.keep_coordinates = true;
  options.lattice.names_cells_by_index = true;
  return options;
}

void set_cell_reading(read_options& options, std::optional<unsigned> neighbours,
                      const optional_word& average, std::vector<double> cell_size,
                      std::optional<double> no_data,
                      const std::vector<std::array<double, 3>>& classes) {
  options.lattice.neighbours = neighbours;
  if (average) options.lattice.average = chosen("average", *average, detail::average_words());
  options.lattice.cell_size = std::move(cell_size);
  options.no_data = no_data;
  for (const auto& [lowest, highest, weight] : classes)
    options.class_ranges.push_back({lowest, highest, weight});
}

void add_axis_cells(read_options& options, std::size_t axis, const std::vector<std::size_t>& shape,
                    const values& cells) {
  if (!options.lattice.along.emplace(axis, raster{{shape}, {cells.begin(), cells.end()}}).second)
    throw input_error("along has two arrays for axis " + std::to_string(axis));
}

void set_file_reading(read_options& options, const optional_word& format, std::string source_column,
                      std::string target_column, std::optional<bool> header,
                      std::optional<bool> comments, const optional_word& decimal) {
  if (format) options.format = chosen("format", *format, detail::format_words());
  options.source_column = std::move(source_column);
  options.target_column = std::move(target_column);
  options.style = {chosen("decimal", decimal.value_or("detect"), detail::decimal_words()), header,
                   comments};
}

struct memory_builder {
  memory_builder(const std::string& name, const read_options& options)
      : lines(nothing, name), builder(lines, options) {}

  std::istringstream nothing;
  detail::line_reader lines;
  detail::graph_builder builder;
};

vertex_names counted_from_zero(std::size_t count) {
  return {count, [](std::size_t i) { return std::to_string(i); }};
}

vertex_names cell_indices(const cell_map& cells) {
  return {cells.vertex_count(), [cells](std::size_t i) {
            return detail::index_of_cell(cells.frame(), cells.cell_of(i));
          }};
}

// A file may store half of a matrix, but to SciPy that is another matrix, so it is worth a note.
void note_one_way_entries(graph_file& file, const detail::assembly_counts& counts) {
  const std::size_t edges = num_edges(file.graph);
  if (counts.two_way >= edges || !file.conditions.dirichlet_rows.empty()) return;
  file.notes.push_back(
      {note_code::assumed, "the matrix: made an undirected edge of each of " +
                               detail::counted(edges - counts.two_way, "entry", "entries") +
                               " with no mirror image"});
}

source_handle from_matrix(indices starts, indices columns, values entries,
                          const read_options& options) {
  if (starts.empty() || !std::is_sorted(starts.begin(), starts.end()) ||
      starts.back() > std::min(columns.size(), entries.size()))
    throw input_error("the matrix: its row pointers are damaged");
  const index size = detail::count_of(starts) - 1;
  if (size == 0) throw input_error("the matrix has no rows");
  detail::check_graph_size(size, entries.size());
  check_vertices(columns, size);
  memory_builder memory("the matrix", options);
  detail::matrix_graph matrix(memory.builder, options.weights != weight_meaning::resistance);
  matrix.first_row = 0;
  matrix.add_rows({std::move(starts), std::move(columns), std::move(entries)});
  graph_file file = matrix.finish(counted_from_zero(size));
  note_one_way_entries(file, memory.builder.counts);
  return source_of(std::move(file));
}

source_handle from_edges(std::vector<std::string> labels, const indices& from, const indices& to,
                         const values& weights, bool is_directed, const read_options& options) {
  if (labels.empty()) throw input_error("the graph has no vertices");
  const auto kept = std::make_shared<const std::vector<std::string>>(std::move(labels));
  const vertex_names names(kept->size(), [kept](std::size_t i) { return (*kept)[i]; });
  check_vertices(from, names.size());
  check_vertices(to, names.size());
  memory_builder memory("the graph", options);
  memory.builder.take_weights_from(options.weight_attribute);
  if (!is_directed) memory.builder.two_way = detail::two_way_pairs::parallel;
  for (std::size_t e = 0; e < weights.size(); ++e)
    memory.builder.add(from.at(e), to.at(e), weights[e], 0, [&](index i) { return names[i]; });
  return std::make_shared<source>(source{memory.builder.finish(names, false), names});
}

source_handle source_read_with(graph_file file, const read_options& options) {
  const bool is_map = !file.cell_values.empty() && file.names.cells()->frame().shape.size() == 2;
  source_handle made = source_of(std::move(file));
  if (is_map && !options.lattice.neighbours && options.lattice.along.empty() &&
      options.axis_files.empty())
    made->default_diagonals.emplace(options.lattice).holds_resistances =
        options.weights == weight_meaning::resistance;
  return made;
}

source_handle from_cells(const std::vector<std::size_t>& shape, const values& cells,
                         const read_options& options) {
  memory_builder memory("the array", options);
  return source_read_with(graph_of_raster(memory.builder, {{shape}, {cells.begin(), cells.end()}}),
                          options);
}

source_handle from_file(const std::string& path, const read_options& options) {
  return source_read_with(open_graph(path, options), options);
}

// Faces may be asked for after a map has been read, and its default is then 4 neighbours.
source_handle for_faces(const source_handle& given) {
  const cell_map* const cells = given->file.names.cells();
  if (!given->default_diagonals || cells == nullptr) return given;
  lattice_options options = *given->default_diagonals;
  options.conducts_as_material = true;
  graph_file file = given->file;
  file.graph = lattice(cells->scatter(file.cell_values), options).graph;
  return source_of(std::move(file));
}

source_handle passive_source(const source_handle& given) {
  return detail::is_passive_part(given->file) ? given : source_of(passive_part(given->file));
}

std::vector<std::tuple<std::size_t, std::string, std::string>> idle_branches_of(
    const source& given) {
  std::vector<std::tuple<std::size_t, std::string, std::string>> all;
  for (const auto& [row, from, to] : detail::idle_branches(given.file))
    all.emplace_back(row, from, to);
  return all;
}

std::optional<std::vector<std::string>> labels_of(const source& given) {
  if (!given.file.names.has_labels()) return {};
  std::vector<std::string> labels;
  for (std::size_t i = 0; i < given.shown.size(); ++i) labels.push_back(given.shown[i]);
  return labels;
}

// The shape, and the cell of each vertex.
std::optional<std::pair<std::vector<std::size_t>, indices>> cells_of(const source& given) {
  const cell_map* const cells = given.file.names.cells();
  if (cells == nullptr) return {};
  indices at(cells->vertex_count());
  for (std::size_t i = 0; i < at.size(); ++i) at[i] = static_cast<index>(cells->cell_of(i));
  return std::pair(cells->frame().shape, std::move(at));
}

sparse_vector faces_of(const source& given, std::size_t axis) {
  if (given.file.names.cells() == nullptr) throw input_error("across needs a lattice");
  return as_sparse(across(*given.file.names.cells(), axis).fixed);
}

}  // namespace

vertex_names shown_names(const vertex_names& names) {
  return names.cells() != nullptr ? cell_indices(*names.cells())
         : names.has_labels()     ? names
                                  : counted_from_zero(names.size());
}

source_handle source_of(graph_file file) {
  vertex_names shown = shown_names(file.names);
  return std::make_shared<source>(source{std::move(file), std::move(shown)});
}

void bind_sources(py::module_& core) {
  using py::arg;
  py::class_<read_options>(core, "Reading")
      .def(py::init(&weight_reading), arg("weights"), arg("symmetrize"), arg("signed"),
           arg("attribute"))
      .def("set_cells", &set_cell_reading, arg("neighbours"), arg("average"), arg("cell_size"),
           arg("nodata"), arg("classes"))
      .def("add_axis", &add_axis_cells)
      .def_readwrite("axis_files", &read_options::axis_files)
      .def_readwrite("encoding", &read_options::encoding)
      .def_readwrite("slack", &read_options::slack)
      .def_readwrite("passes_unknown_cards", &read_options::passes_unknown_cards)
      .def("set_file", &set_file_reading, arg("format"), arg("source_column"), arg("target_column"),
           arg("header"), arg("comments"), arg("decimal"));

  py::class_<source, source_handle>(core, "Source")
      .def("size", [](const source& s) { return s.shown.size(); })
      .def("notes", [](const source& s) { return s.file.notes; })
      .def("load", [](const source& s) { return as_values(s.file.load); })
      .def("replaced_load_note", [](const source& s) { return detail::replaced_load_note(s.file); })

      .def("dispatch_load",
           [](const source& s, const values& megawatts) {
             return as_values(dispatch_load(s.file, {megawatts.begin(), megawatts.end()}));
           })
      .def("zones", [](const source& s) { return s.file.zones; })
      .def("find", [](const source& s, const std::string& name) { return s.shown.find(name); })
      .def("labels", &labels_of)
      .def("cells", &cells_of)
      .def("idle_branches", &idle_branches_of)
      .def("is_netlist", [](const source& s) { return s.file.netlist != nullptr; })
      .def("is_beyond_dc",
           [](const source& s) { return s.file.netlist && s.file.netlist->is_beyond_dc; })
      .def("passive_part", background(&passive_source))
      .def("for_faces", background(&for_faces))
      .def("faces", &faces_of);

  core.def("from_matrix", background(&from_matrix));
  core.def("from_edges", background(&from_edges));
  core.def("from_cells", background(&from_cells));
  core.def("from_file", background(&from_file));
}

}  // namespace hypercircle::python
