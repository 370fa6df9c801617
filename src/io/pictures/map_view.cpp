#include "io/pictures/map_view.hpp"

#include "graph/frames.hpp"

namespace hypercircle::detail {

map_view::map_view(const cell_map& cells, double room) : map(cells) {
  constexpr double thinnest = 0.04;  // as a share of the room
  const three_sides sides = sides_of(cells.frame());
  const std::vector<double> size = cell_sizes(cells.frame());
  const point whole{size.back() * static_cast<double>(sides[2]),
                    size[size.size() - 2] * static_cast<double>(sides[1])};
  const double longest = std::max(whole.x, whole.y);
  extent = {room * std::max(whole.x / longest, thinnest),
            room * std::max(whole.y / longest, thinnest)};
  rows = std::min(sides[1], static_cast<std::size_t>(extent.y / 2));
  columns = std::min(sides[2], static_cast<std::size_t>(extent.x / 2));
  for (std::size_t k = 0; k < rows * columns; ++k) {
    const std::size_t row = (2 * (k / columns) + 1) * sides[1] / (2 * rows);
    const std::size_t column = (2 * (k % columns) + 1) * sides[2] / (2 * columns);
    vertex.push_back(static_cast<index>(
        cells.vertex_at((sides[0] / 2 * sides[1] + row) * sides[2] + column).value_or(none)));
  }
  if (sides[0] > 1)
    caption = ", layer " + std::to_string(sides[0] / 2 + 1) + " of " + std::to_string(sides[0]);
}

point map_view::place_of(std::size_t v) const {
  const three_sides sides = sides_of(map.frame());
  const std::size_t line = map.cell_of(v) / sides[2];
  const auto share = [](std::size_t k, std::size_t side) {
    return (static_cast<double>(k % side) + 0.5) / static_cast<double>(side);
  };
  return {extent.x * share(map.cell_of(v), sides[2]), extent.y * share(line, sides[1])};
}

}  // namespace hypercircle::detail
