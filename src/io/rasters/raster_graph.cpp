// A raster file as a graph, whose vertices are named by the numbers of their cells.

#include "io/graphs/graph_builder.hpp"
#include "io/rasters/raster_formats.hpp"

namespace hypercircle::detail {
namespace {

// A Laplacian needs no such test, since its negative entries are refused.
bool may_be_adjacency_matrix(const raster& map) {
  const std::size_t n = map.shape[0];
  if (map.shape.size() != 2 || map.shape[1] != n) return false;
  for (std::size_t i = 0; i < n; ++i) {
    if (map.values[i * n + i] != 0) return false;
    for (std::size_t j = 0; j < i; ++j) {
      if (map.values[i * n + j] != map.values[j * n + i]) return false;
    }
  }
  return n > 1;
}

void add_axis_files(const read_options& options, const raster& map, lattice_options& shape,
                    notes& remarks) {
  for (const auto& [word, path] : options.axis_files) {
    raster own = read_noted_raster(path, remarks);
    try {
      check_lines_up(map, own);
      if (!shape.along.emplace(axis_named(word, map), std::move(own)).second)
        throw input_error("axis " + word + " has another raster too");
    } catch (const input_error& e) {
      throw input_error(path + ": " + e.what());
    }
  }
}

// By their lowest values.
std::map<double, value_range> classes_of(const read_options& options) {
  std::vector<value_range> all = options.class_ranges;
  for (const auto& [value, weight] : options.classes) all.push_back({value, value, weight});
  const auto text = [](const value_range& x) {
    return to_text(x.lowest) + (x.highest == x.lowest ? "" : " to " + to_text(x.highest));
  };
  for (const value_range& own : all) {
    if (!(own.lowest <= own.highest))
      throw input_error("the class of " + text(own) + " holds no value");
  }
  std::sort(all.begin(), all.end(),
            [](const value_range& a, const value_range& b) { return a.lowest < b.lowest; });
  std::map<double, value_range> sorted;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (k > 0 && all[k].lowest <= all[k - 1].highest)
      throw input_error("the classes of " + text(all[k - 1]) + " and of " + text(all[k]) +
                        " overlap");
    sorted[all[k].lowest] = all[k];
  }
  return sorted;
}

}  // namespace

std::size_t axis_named(const std::string& word, const raster_frame& frame) {
  const std::size_t axes = frame.shape.size();
  const std::size_t letter = std::string_view("xyz").find(word);
  const std::size_t given =
      letter < 3 ? letter : static_cast<std::size_t>(parse_digits(word).value_or(3));
  if (given >= axes || word.size() != 1)
    throw input_error("the axis must be " +
                          std::string(axes == 2 ? "0, 1, x or y" : "0, 1, 2, x, y or z") +
                          ", not " + quote(word),
                      error_code::bad_axis);
  const bool is_reversed = letter < 3 || frame.is_generated;
  return is_reversed ? axes - 1 - given : given;
}

std::size_t interpret_cells(const read_options& options, std::vector<double>& cells) {
  if (options.no_data) mark_no_data(cells, *options.no_data);
  const std::map<double, value_range> classes = classes_of(options);
  std::size_t unlisted = 0;
  for (double& value : cells) {
    if (!classes.empty() && !std::isnan(value)) {
      const auto next = classes.upper_bound(value);
      const bool is_listed = next != classes.begin() && value <= std::prev(next)->second.highest;
      unlisted += is_listed ? 0U : 1U;
      value = is_listed ? std::prev(next)->second.weight : std::nan("");
    }
    if (options.weights == weight_meaning::unit && value > 0) value = 1;
  }
  return unlisted;
}

void refuse_raster_options(const read_options& options, const std::string& source) {
  const lattice_options& shape = options.lattice;
  const char* const given = shape.neighbours           ? "number of neighbours"
                            : shape.average            ? "way to average cells"
                            : !shape.cell_size.empty() ? "cell size"
                            : options.no_data          ? "value for no data"
                            : !options.classes.empty() || !options.class_ranges.empty() ? "classes"
                            : !options.axis_files.empty() || !shape.along.empty()
                                ? "values for each axis"
                                : nullptr;
  if (given != nullptr)
    throw input_error(source + ": this is no raster, so it takes no " + given,
                      error_code::needs_raster);
}

graph_file read_raster_graph(graph_builder& builder, graph_format format) {
  const read_options& options = builder.options;
  line_reader& lines = builder.lines;
  raster_bands file = read_bands(lines, format, builder.remarks);
  if (!file.doubt.empty() && options.lattice.cell_size.empty())
    lines.fail_at(0, "the shape of its cells is not sure, since " + file.doubt,
                  error_code::unknown_cell_size);
  raster map = only_band(std::move(file), lines);
  if (options.format == graph_format::detect && format == graph_format::npy &&
      may_be_adjacency_matrix(map))
    lines.fail_at(0,
                  "this NumPy array (npy) is symmetric with a zero diagonal, so it may be a "
                  "graph's matrix; write that with scipy.io.mmwrite",
                  error_code::matrix_or_raster);
  return graph_of_raster(builder, std::move(map));
}

graph_file graph_of_raster(graph_builder& builder, raster map) {
  const read_options& options = builder.options;
  if (const std::size_t unlisted = interpret_cells(options, map.values); unlisted > 0)
    builder.note(note_code::dropped, "left out " + counted(unlisted, "cell") + " of other classes");

  graph_file file;
  lattice_options shape = options.lattice;
  shape.holds_resistances =
      shape.holds_resistances || options.weights == weight_meaning::resistance;
  add_axis_files(options, map, shape, builder.remarks);
  std::string axes;
  for (auto& [axis, own] : shape.along) {
    interpret_cells(options, own.values);
    axes += (axes.empty() ? ", with other values along axis " : " and ") + std::to_string(axis);
  }
  try {
    lattice_graph made = lattice(map, shape);
    file.graph = std::move(made.graph);
    file.names = vertex_names(made.cells);
    if (options.keep_coordinates) file.cell_values = made.cells.gather(map);
    std::string sizes;
    for (const double size : cell_lengths(made.cells.frame()))
      sizes += (sizes.empty() ? "" : " by ") + to_text(size, 6);
    builder.note(note_code::confirmed,
                 "took " + describe_shape(map.shape) + " cells of size " + sizes + " as " +
                     (shape.holds_resistances ? "resistances" : "conductances") + axes + "; " +
                     std::to_string(file.names.size()) + " of them conduct");
  } catch (const input_error& e) {
    builder.lines.fail_at(0, e.what(), e.code());
  }
  file.notes = std::move(builder.remarks);
  return file;
}

}  // namespace hypercircle::detail
