#include "graph/frames.hpp"

#include <cmath>

namespace hypercircle {
namespace detail {
namespace {

// Headers are printed to few digits, so corners may miss each other by this share of a cell.
constexpr double corner_slack = 1e-3;

std::string place_text(double x, double y) {
  return "(" + to_text(x, 12) + ", " + to_text(y, 12) + ")";
}

bool is_in_degrees(const reference_system& system) {
  constexpr std::uint16_t model_type_key = 1024;
  constexpr std::uint16_t projected = 1;
  constexpr std::uint16_t geographic = 2;
  for (std::size_t k = 4; k + 4 <= system.keys.size(); k += 4) {
    const std::uint16_t value = system.keys[k + 3];
    if (system.keys[k] == model_type_key && (value == projected || value == geographic))
      return value == geographic;
  }
  // A projected system names its geographic one too. The last form is ArcInfo's.
  const std::string text = system.well_known_text + system.text;
  const auto has = [&](const char* word) { return text.find(word) != std::string::npos; };
  return !has("PROJCS") && !has("PROJCRS") &&
         (has("GEOGCS") || has("GEOGCRS") || has("GEODCRS") || has("GEOGRAPHIC"));
}

void check_same_place(const raster_frame& map, const raster_frame& other) {
  const std::array<double, 6>& a = *map.transform;
  const std::array<double, 6>& b = *other.transform;
  const three_sides sides = sides_of(map);
  const double slack = corner_slack * std::min(std::hypot(a[1], a[4]), std::hypot(a[2], a[5]));
  const auto agree = [&](std::size_t k, std::size_t steps) {
    return static_cast<double>(steps) * std::hypot(a[k] - b[k], a[k + 3] - b[k + 3]) <= slack;
  };
  if (!agree(1, sides[2]) || !agree(2, sides[1])) {
    const auto steps = [](const std::array<double, 6>& t) {
      return t[2] == 0 && t[4] == 0 ? to_text(t[1], 12) + " by " + to_text(-t[5], 12)
                                    : place_text(t[1], t[4]) + " by " + place_text(t[2], t[5]);
    };
    throw input_error("its cell size is " + steps(b) + ", but the map's is " + steps(a));
  }
  if (!agree(0, 1)) {
    throw input_error("its origin, the upper left corner, is at " + place_text(b[0], b[3]) +
                      ", but the map's is at " + place_text(a[0], a[3]));
  }
}

}  // namespace

three_sides sides_of(const raster_frame& frame) {
  const std::vector<std::size_t>& shape = frame.shape;
  return {shape.size() == 3 ? shape[0] : 1, shape[shape.size() - 2], shape.back()};
}

std::string describe_shape(const std::vector<std::size_t>& shape) {
  std::string text;
  for (const std::size_t side : shape) text += (text.empty() ? "" : " by ") + std::to_string(side);
  return text;
}

std::size_t checked_cell_count(const std::vector<std::size_t>& shape) {
  if (shape.size() != 2 && shape.size() != 3)
    throw input_error("a raster has 2 or 3 axes, but this has " + std::to_string(shape.size()));
  std::size_t count = 1;
  for (const std::size_t side : shape) {
    if (side == 0) throw input_error("the raster is " + describe_shape(shape) + ", with no cells");
    if (side > most_vertices / count)
      throw input_error("the raster is " + describe_shape(shape) +
                        ", past the limit of 2 billion cells");
    count *= side;
  }
  return count;
}

std::string index_of_cell(const raster_frame& frame, std::size_t cell) {
  std::string text = ")";
  for (std::size_t axis = frame.shape.size(); axis-- > 1; cell /= frame.shape[axis])
    text.insert(0, ", " + std::to_string(cell % frame.shape[axis]));
  return "(" + std::to_string(cell) + text;
}

std::string describe_cell(const raster_frame& frame, std::size_t cell) {
  const std::size_t rows = sides_of(frame)[1];
  const std::size_t columns = sides_of(frame)[2];
  return (frame.shape.size() == 3 ? "layer " + std::to_string(cell / columns / rows + 1) + ", "
                                  : "") +
         "row " +
         std::to_string((frame.shape.size() == 3 ? cell / columns % rows : cell / columns) + 1) +
         ", column " + std::to_string(cell % columns + 1);
}

std::vector<double> cell_sizes(const raster_frame& frame) {
  std::vector<double> given = frame.cell_size;
  const std::size_t axes = frame.shape.size();
  if (given.empty() && frame.transform) {
    const std::array<double, 6>& t = *frame.transform;
    given = {std::hypot(t[2], t[5]), std::hypot(t[1], t[4])};
    if (std::abs(t[1] * t[2] + t[4] * t[5]) > 1e-6 * given[0] * given[1])
      throw input_error("the raster's cells are sheared; resample it to rectangles");
    if (axes == 3) given.insert(given.begin(), given[1]);
  }
  if (given.size() <= 1) given.assign(axes, given.empty() ? 1 : double{given[0]});
  if (given.size() != axes)
    throw input_error("there are " + std::to_string(given.size()) + " cell sizes for " +
                      std::to_string(axes) + " axes");
  for (const double size : given) {
    if (!(size > 1e-50 && size < 1e50))
      throw input_error("a cell's size must be from 1e-50 to 1e50, but is " + to_text(size));
  }
  return given;
}

std::vector<double> cell_lengths(const raster_frame& frame) {
  std::vector<double> sizes = cell_sizes(frame);
  if (!frame.cell_size.empty() || !frame.transform || !frame.system ||
      !is_in_degrees(*frame.system))
    return sizes;
  const std::array<double, 6>& t = *frame.transform;
  const double bottom = t[3] + t[5] * static_cast<double>(sides_of(frame)[1]);
  const auto width_at = [](double latitude) { return std::cos(latitude * std::acos(-1.0) / 180); };
  const double middle = width_at((t[3] + bottom) / 2);
  const auto is_alike = [&](double latitude) {
    return std::abs(latitude) <= 90 && std::abs(width_at(latitude) - middle) <= 0.01 * middle;
  };
  if (!is_alike(t[3]) || !is_alike(bottom) || t[2] != 0 || t[4] != 0)
    throw input_error(
        "the map is in degrees, from latitude " + to_text(bottom, 6) + " to " + to_text(t[3], 6) +
            ", so its cells have no one shape on the ground; project it, with gdalwarp",
        error_code::unknown_cell_size);
  sizes.back() *= middle;
  return sizes;
}

void check_lines_up(const raster_frame& map, const raster_frame& other) {
  try {
    if (other.shape != map.shape) {
      throw input_error("it has " + describe_shape(other.shape) + " cells (" +
                        (other.shape.size() == 3 ? "layers by " : "") +
                        "rows by columns), but the map has " + describe_shape(map.shape));
    }
    const unsigned ours = map.system ? map.system->epsg_code : 0;
    const unsigned theirs = other.system ? other.system->epsg_code : 0;
    if (ours != 0 && theirs != 0 && ours != theirs)
      throw input_error("its coordinate system is EPSG:" + std::to_string(theirs) +
                        ", but the map's is EPSG:" + std::to_string(ours));
    if (map.transform && other.transform) check_same_place(map, other);
  } catch (const input_error& e) {
    throw input_error(std::string("the raster does not line up with the map: ") + e.what());
  }
}

std::optional<std::size_t> cell_at(const raster_frame& frame, double x, double y, double layer) {
  const std::array<double, 6> t = frame.transform.value_or(std::array<double, 6>{0, 1, 0, 0, 0, 1});
  const double area = t[1] * t[5] - t[2] * t[4];
  const std::array<double, 3> place{layer, (t[1] * (y - t[3]) - t[4] * (x - t[0])) / area,
                                    (t[5] * (x - t[0]) - t[2] * (y - t[3])) / area};
  const three_sides sides = sides_of(frame);
  std::size_t cell = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!(place[axis] >= 0 && place[axis] < static_cast<double>(sides[axis]))) return {};
    cell = cell * sides[axis] + static_cast<std::size_t>(place[axis]);
  }
  return cell;
}

}  // namespace detail

cell_map::cell_map(raster_frame frame)
    : frame_(std::move(frame)), cell_count_(detail::checked_cell_count(frame_.shape)) {}

cell_map::cell_map(raster_frame frame, const std::vector<bool>& is_vertex)
    : cell_map(std::move(frame)) {
  if (is_vertex.size() != cell_count_) throw input_error("each cell needs one mark");
  const auto count = static_cast<std::size_t>(std::count(is_vertex.begin(), is_vertex.end(), true));
  if (count == cell_count_) return;
  numbers found{{}, detail::indices(cell_count_, detail::none)};
  found.cell.reserve(count);
  for (detail::index cell = 0; cell < cell_count_; ++cell) {
    if (!is_vertex[cell]) continue;
    found.vertex[cell] = detail::count_of(found.cell);
    found.cell.push_back(cell);
  }
  gaps_ = std::make_shared<const numbers>(std::move(found));
}

std::vector<double> cell_map::gather(const raster& cells) const {
  detail::check_lines_up(frame_, cells);
  if (cells.values.size() != cell_count_) throw input_error("each cell needs one value");
  std::vector<double> found(vertex_count());
  for (std::size_t v = 0; v < found.size(); ++v) found[v] = cells.values[cell_of(v)];
  return found;
}

raster cell_map::scatter(const std::vector<double>& at_vertices) const {
  if (at_vertices.size() != vertex_count()) throw input_error("each vertex needs one value");
  raster cells{frame_, std::vector<double>(cell_count_, std::nan(""))};
  for (std::size_t v = 0; v < at_vertices.size(); ++v) cells.values[cell_of(v)] = at_vertices[v];
  return cells;
}

}  // namespace hypercircle
