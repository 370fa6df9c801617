// An edge weighs the mean of its two cells, times the area of their common face over the distance
// of their centres.

#include "arithmetic/wide.hpp"
#include "graph/frames.hpp"

namespace hypercircle {
namespace detail {
namespace {

// An inverse, a sum, the shape's factor and a product or a quotient each round once.
constexpr double lattice_rounding = 3 * DBL_EPSILON;

// With the limits on a cell's size, no weight can underflow or overflow.
constexpr double widest_cell_value = 1e150;

void check_axis(const std::vector<std::size_t>& shape, std::size_t axis) {
  if (axis >= shape.size())
    throw input_error("there is no axis " + std::to_string(axis) + "; they count from 0 to " +
                      std::to_string(shape.size() - 1));
}

struct lattice_step {
  std::array<std::size_t, 3> by;  // along each axis; a step back wraps around
  double factor;
  std::size_t axis = 0;  // of the shape, unless the step is a diagonal
};

// The raster whose values hold along each axis of the shape.
std::vector<const raster*> rasters_by_axis(const raster& map, const lattice_options& options) {
  std::vector<const raster*> all(map.shape.size(), &map);
  for (const auto& [axis, own] : options.along) {
    check_axis(map.shape, axis);
    check_lines_up(map, own);
    if (own.values.size() != map.values.size()) throw input_error("each cell needs one value");
    all[axis] = &own;
  }
  return all;
}

// With diagonals, square cells get 1 and 1 / sqrt(2), and a uniform map conducts 1 + sqrt(2) times
// as well as without. Other rectangles keep that ratio along both axes.
std::vector<lattice_step> stencil(const raster_frame& frame, const lattice_options& options) {
  const bool is_flat = frame.shape.size() == 2;
  const unsigned neighbours =
      options.neighbours.value_or(!is_flat                                                 ? 6
                                  : options.along.empty() && !options.conducts_as_material ? 8
                                                                                           : 4);
  if (is_flat && neighbours == 8 && !options.along.empty())
    throw input_error(
        "with values for each axis a cell has 4 neighbours, as a diagonal has no axis");
  if (neighbours != 4 && neighbours != (is_flat ? 8 : 6))
    throw input_error(
        std::string(is_flat ? "a cell of a map has 4 or 8" : "a cell in space has 6") +
        " neighbours, not " + std::to_string(neighbours));
  std::vector<double> size = cell_lengths(frame);
  if (is_flat) size.insert(size.begin(), 1);
  std::array<wide, 3> face;
  for (std::size_t axis = 0; axis < 3; ++axis)
    face[axis] = wide{size[(axis + 1) % 3]} * size[(axis + 2) % 3] / size[axis];
  const wide diagonal = neighbours == 8 ? std::min(face[1], face[2]) / root(2) : 0;
  for (std::size_t axis = 1; neighbours == 8 && axis < 3; ++axis)
    face[axis] = face[axis] * (1 + root(2)) - 2 * diagonal;

  std::vector<lattice_step> steps;
  for (std::size_t k = 0; k < 27; ++k) {
    const std::array<std::size_t, 3> by{k / 9 - 1, k / 3 % 3 - 1, k % 3 - 1};
    const auto straight = std::count(by.begin(), by.end(), 0);
    const std::size_t axis = by[0] != 0 ? 0 : by[1] != 0 ? 1 : 2;
    if (straight == 2 && (by[0] == 0 || !is_flat))
      steps.push_back({by, static_cast<double>(face[axis]), axis - (is_flat ? 1 : 0)});
    if (straight == 1 && by[0] == 0 && neighbours == 8)
      steps.push_back({by, static_cast<double>(diagonal)});
  }
  return steps;
}

[[noreturn]] void refuse_cell(const raster& map, const lattice_options& options, std::size_t cell,
                              double value, const std::string& where) {
  const std::string cause =
      "the cell at " +
      (options.names_cells_by_index ? index_of_cell(map, cell) : describe_cell(map, cell)) +
      " has the " + (options.holds_resistances ? "resistance " : "conductance ") + to_text(value) +
      where;
  if (std::isnan(value)) throw input_error(cause + ", though the map has data there");
  if (value < 0) throw input_error(cause + "; it must not be negative", error_code::negative_cell);
  if (value == 0) throw input_error(cause, error_code::zero_cell);
  throw input_error(cause + "; it must be from 1e-150 to 1e150", error_code::bad_weight);
}

bool insulates(double value, const lattice_options& options) {
  return value == (options.holds_resistances ? infinity : 0);
}

// The map itself says which cells have data.
std::vector<bool> conducting_cells(const raster& map, const lattice_options& options,
                                   std::size_t first_cell) {
  const std::vector<const raster*> by_axis = rasters_by_axis(map, options);
  std::vector<bool> conducts(map.values.size());
  for (std::size_t axis = 0; axis < (options.along.empty() ? 1 : by_axis.size()); ++axis) {
    const std::string where = by_axis[axis] == &map ? "" : " along axis " + std::to_string(axis);
    for (std::size_t cell = 0; cell < conducts.size(); ++cell) {
      const double value = by_axis[axis]->values[cell];
      if (std::isnan(map.values[cell]) || insulates(value, options)) continue;
      conducts[cell] = true;
      if (value >= 1 / widest_cell_value && value <= widest_cell_value) continue;
      refuse_cell(map, options, first_cell + cell, value, where);
    }
  }
  return conducts;
}

// Calls visit(step, cell) for each neighbour that is in the frame, in ascending order.
template <class Visit>
void each_neighbour(const three_sides& sides, const std::vector<lattice_step>& steps, index cell,
                    const Visit& visit) {
  const index line = cell / static_cast<index>(sides[2]);
  const std::size_t layer = line / static_cast<index>(sides[1]);
  const std::size_t row = line - layer * sides[1];
  const std::size_t column = cell - line * sides[2];
  for (const lattice_step& step : steps) {
    const three_sides at{layer + step.by[0], row + step.by[1], column + step.by[2]};
    if (at[0] < sides[0] && at[1] < sides[1] && at[2] < sides[2])
      visit(step, (at[0] * sides[1] + at[1]) * sides[2] + at[2]);
  }
}

// Half of what an edge takes the mean of, at each vertex. It is 0 where the cell insulates.
values halves_of(const raster& given, const cell_map& cells, const lattice_options& options) {
  const bool inverts = (options.average == cell_average::resistance) != options.holds_resistances;
  values half(cells.vertex_count());
  for (std::size_t i = 0; i < half.size(); ++i) {
    const double value = given.values[cells.cell_of(i)];
    half[i] = insulates(value, options) ? 0 : (inverts ? 1 / value : value) / 2;
  }
  return half;
}

adjacency lattice_rows(const raster& map, const cell_map& cells, const lattice_options& options) {
  const std::vector<lattice_step> steps = stencil(cells.frame(), options);
  const three_sides sides = sides_of(map);
  const auto size = static_cast<index>(cells.vertex_count());
  std::vector<values> halves;
  for (const raster* own : rasters_by_axis(map, options)) {
    if (halves.empty() || !options.along.empty()) halves.push_back(halves_of(*own, cells, options));
  }
  // Calls visit(j, the step's factor, the mean).
  const auto each_arc = [&](index i, const auto& visit) {
    each_neighbour(sides, steps, static_cast<index>(cells.cell_of(i)),
                   [&](const lattice_step& step, std::size_t other) {
                     const values& half = halves[options.along.empty() ? 0 : step.axis];
                     const auto j = cells.vertex_at(other);
                     if (j && half[i] > 0 && half[*j] > 0)
                       visit(static_cast<index>(*j), step.factor, half[i] + half[*j]);
                   });
  };
  std::size_t arcs = 0;
  for (index i = 0; i < size; ++i)
    each_arc(i, [&](index /*j*/, double /*factor*/, double /*mean*/) { ++arcs; });
  check_graph_size(size, arcs);

  const bool adds_resistances = options.average == cell_average::resistance;
  adjacency rows{indices(std::size_t{size} + 1, 0), indices(arcs), values(arcs)};
  for (index i = 0, end = 0; i < size; rows.offsets[++i] = end) {
    each_arc(i, [&](index j, double factor, double mean) {
      rows.targets[end] = j;
      rows.weights[end++] = adds_resistances ? factor / mean : factor * mean;
    });
  }
  return rows;
}

}  // namespace

opposite_faces::opposite_faces(const std::vector<std::size_t>& shape, std::size_t axis) {
  check_axis(shape, axis);
  if (shape[axis] < 2) throw input_error("there is only one layer along that axis");
  layers_ = shape[axis];
  for (std::size_t later = axis + 1; later < shape.size(); ++later) stride_ *= shape[later];
}

lattice_graph lattice_of_slab(const raster& slab, const lattice_options& options,
                              std::size_t first_cell) {
  raster_frame frame = static_cast<const raster_frame&>(slab);
  if (!options.cell_size.empty()) frame.cell_size = options.cell_size;
  const cell_map cells(std::move(frame), conducting_cells(slab, options, first_cell));
  return {{from_tidy_rows(lattice_rows(slab, cells, options), lattice_rounding, false), {}}, cells};
}

lattice_graph with_cells(const compact_graph& g, const cell_map& cells, const indices& more) {
  std::vector<bool> is_vertex(cells.cell_count());
  for (std::size_t v = 0; v < cells.vertex_count(); ++v) is_vertex[cells.cell_of(v)] = true;
  for (const index cell : more) is_vertex[cell] = true;
  const cell_map wider(cells.frame(), is_vertex);

  const graph_data& old = data_of(g);
  adjacency rows{indices(1, 0), old.targets, old.weights};
  for (index& j : rows.targets)
    j = static_cast<index>(wider.vertex_at(cells.cell_of(j)).value_or(0));
  for (std::size_t v = 0; v < wider.vertex_count(); ++v) {
    const auto i = cells.vertex_at(wider.cell_of(v));
    rows.offsets.push_back(i ? old.offsets[*i + 1] : rows.offsets.back());
  }
  return {{from_tidy_rows(std::move(rows), old.weight_rounding, old.may_be_negative), {}}, wider};
}

}  // namespace detail

lattice_graph lattice(const raster& map, const lattice_options& options) {
  const detail::default_rounding guard;
  if (map.values.size() != detail::checked_cell_count(map.shape))
    throw input_error("the raster is " + detail::describe_shape(map.shape) + ", but has " +
                      std::to_string(map.values.size()) + " values");
  lattice_graph made = detail::lattice_of_slab(map, options, 0);
  if (made.cells.vertex_count() == 0) throw input_error("no cell of the raster conducts");
  return made;
}

boundary<compact_graph> across(const cell_map& cells, std::size_t axis) {
  const detail::opposite_faces ends(cells.frame().shape, axis);
  boundary<compact_graph> faces;
  for (std::size_t v = 0; v < cells.vertex_count(); ++v) {
    if (const auto value = ends.value_at(cells.cell_of(v))) faces.fixed.emplace_back(v, *value);
  }
  return faces;
}

}  // namespace hypercircle
