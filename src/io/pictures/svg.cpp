#include "io/pictures/svg.hpp"

#include <array>
#include <cmath>

#include "io/pictures/layout.hpp"

namespace hypercircle::detail {
namespace {

constexpr long tenths = 10;
constexpr int frame = 10;

std::string pair_text(long x, long y) {
  return std::to_string(x) + " " + std::to_string(y);
}

// Squares of one unit, in rows, as one path of runs for each colour.
void write_squares(output_file& out, const colouring& colours, const indices& shown, long columns,
                   const std::string& transform) {
  const auto colour_at = [&](long x, long y) {
    return shown[static_cast<std::size_t>(y * columns + x)];
  };
  std::vector<std::string> runs(colours.palette.size());
  for (long y = 0; y < static_cast<long>(shown.size()) / columns; ++y) {
    for (long x = 0, end = 0; x < columns; x = end) {
      const index colour = colour_at(x, y);
      while (end < columns && colour_at(end, y) == colour) ++end;
      if (colour != none) runs[colour] += "M" + pair_text(x, y) + "h" + std::to_string(end - x);
    }
  }
  out << "<g transform='" << transform
      << "' fill='none' stroke-width='1.05' shape-rendering='crispEdges'>\n";
  for (std::size_t c = 0; c < runs.size(); ++c) {
    if (!runs[c].empty())
      out << "<path stroke='" << colours.palette[c] << "' d='" << runs[c] << "'/>\n";
  }
  out << "</g>\n";
}

// The sides between squares of different aggregates, for squares of this size from this corner.
std::string outlines_on(const map_view& map, const std::vector<std::size_t>& aggregates,
                        point corner, point size) {
  std::string path;
  const auto add = [&](std::size_t here, std::size_t before, const std::string& side) {
    const index a = map.vertex[here];
    const index b = map.vertex[before];
    if (a == none || b == none || aggregates[a] == aggregates[b]) return;
    const std::size_t row = here / map.columns;
    path += "M" +
            pair_text(std::lround(corner.x + size.x * static_cast<double>(here % map.columns)),
                      std::lround(corner.y + size.y * static_cast<double>(row))) +
            side;
  };
  for (std::size_t k = 0; k < map.vertex.size(); ++k) {
    if (k % map.columns > 0) add(k, k - 1, "v" + std::to_string(std::lround(size.y)));
    if (k >= map.columns) add(k, k - map.columns, "h" + std::to_string(std::lround(size.x)));
  }
  return path;
}

}  // namespace

void write_label(output_file& out, double x, double y, const std::string& text,
                 std::string_view style) {
  out << "<text x='" << std::lround(x) << "' y='" << std::lround(y) << "' " << style << ">"
      << xml_text(text) << "</text>\n";
}

graph_painter::graph_painter(const graph_data& graph, const std::vector<point>& coordinates)
    : graph_(graph) {
  const bounding_box box(coordinates);
  const point extent{box.high.x - box.low.x, box.high.y - box.low.y};
  const double room = panel_width - 2 * frame;
  const double scale = room / std::max({extent.x, extent.y, 1e-300});
  height_ = static_cast<int>(std::lround(scale * extent.y)) + 2 * frame;
  const double left = frame + (room - scale * extent.x) / 2;
  for (const point& p : coordinates) {
    at_.push_back({std::lround(tenths * (left + scale * (p.x - box.low.x))),
                   std::lround(tenths * (frame + scale * (box.high.y - p.y)))});
  }
  // A large mesh's dots cover the plane. Others leave the lines in sight.
  std::vector<double> lengths;
  graph.each_edge([&](index /*e*/, index i, index j, double /*weight*/) {
    lengths.push_back(std::hypot(at_[i].x - at_[j].x, at_[i].y - at_[j].y));
  });
  if (lengths.empty()) lengths.push_back(tenths * room / std::sqrt(graph.size() + 1.0));
  std::nth_element(lengths.begin(),
                   lengths.begin() + static_cast<std::ptrdiff_t>(lengths.size() / 4),
                   lengths.end());
  const double spacing = tenths * std::sqrt(room * height_ / (graph.size() + 1.0));
  const double fullness =
      graph.size() > most_separate_vertices && graph.edge_count() >= 1.8 * graph.size() ? 1.4
                                                                                        : 0.55;
  const double free_room =
      graph.size() <= most_separate_vertices ? 1.3 * usual_distance() : spacing;
  dot_ = std::clamp(
      std::lround(fullness * std::min({lengths[lengths.size() / 4], spacing, free_room})),
      2 * tenths, 14 * tenths);
}

// The lower quartile of the distances to the nearest other point.
double graph_painter::usual_distance() const {
  std::vector<double> nearest{HUGE_VAL};
  for (std::size_t i = 0; i < at_.size(); i += at_.size() / 300 + 1) {
    double& least = nearest.emplace_back(HUGE_VAL);
    for (const pixel& other : at_) {
      const double distance = std::hypot(other.x - at_[i].x, other.y - at_[i].y);
      if (distance > 0) least = std::min(least, distance);
    }
  }
  std::sort(nearest.begin(), nearest.end());
  return nearest[nearest.size() / 4];
}

graph_painter::graph_painter(const graph_data& graph, const cell_map& cells) : graph_(graph) {
  height_ = static_cast<int>(std::lround(map_.emplace(cells, panel_width - 2 * frame).extent.y)) +
            2 * frame;
}

void graph_painter::paint(output_file& out, const colouring& colours) const {
  if (map_) {
    paint_map(out, colours);
  } else if (draws_lines()) {
    paint_lines(out, colours);
  } else {
    paint_cells(out, colours);
  }
}

void graph_painter::paint_lines(output_file& out, const colouring& colours) const {
  std::vector<std::string> lines(colours.palette.size());
  std::vector<std::string> dots(colours.palette.size());
  std::string crossing;
  std::string negative;
  const auto line = [&](index i, index j) {
    return "M" + pair_text(at_[i].x, at_[i].y) + "l" +
           pair_text(at_[j].x - at_[i].x, at_[j].y - at_[i].y);
  };
  for (const auto& [i, j, colour] : colours.of_edges) lines[colour] += line(i, j);
  if (colours.of_edges.empty()) {
    graph_.each_edge([&](index /*e*/, index i, index j, double weight) {
      const bool crosses = colours.group != nullptr && (*colours.group)[i] != (*colours.group)[j];
      (weight < 0 && colours.group != nullptr ? negative
       : crosses                              ? crossing
                                              : lines[colours.of[i]]) += line(i, j);
    });
    for (index i = 0; i < graph_.size(); ++i)
      dots[colours.of[i]] += "M" + pair_text(at_[i].x, at_[i].y) + "h0";
  }
  const auto stroke = [&](const std::string& path, const std::string& colour, long width) {
    if (!path.empty())
      out << "<path stroke='" << colour << "' stroke-width='" << width << "' d='" << path
          << "'/>\n";
  };
  out << "<g transform='scale(.1)' fill='none' stroke-linecap='round'>\n";
  const long width = std::max<long>(dot_ / 4, colours.of_edges.empty() ? 8 : 9);
  const bool has_separate_dots =
      colours.of_edges.empty() && graph_.size() <= most_separate_vertices;
  out << (has_separate_dots ? "<g opacity='.4'>\n" : "<g>\n");
  for (std::size_t c = 0; c < lines.size(); ++c) stroke(lines[c], colours.palette[c], width);
  out << "</g>\n";
  stroke(crossing, "#111", std::max<long>(width, 8));
  stroke(negative, "#d0202a", 2 * width);
  for (std::size_t c = 0; c < dots.size(); ++c) stroke(dots[c], colours.palette[c], dot_);
  out << "</g>\n";
}

// Each cell takes the colour of one vertex in it, or else of an edge through it.
void graph_painter::paint_cells(output_file& out, const colouring& colours) const {
  constexpr long cell = 2 * tenths;
  constexpr long columns = panel_width * tenths / cell;
  const long rows = height_ * tenths / cell + 1;
  indices shown(static_cast<std::size_t>(rows * columns), none);
  const auto cell_at = [&](long x, long y) -> index& {
    return shown[static_cast<std::size_t>(y / cell * columns + x / cell)];
  };
  graph_.each_edge([&](index /*e*/, index i, index j, double /*weight*/) {
    const long dx = at_[j].x - at_[i].x;
    const long dy = at_[j].y - at_[i].y;
    const long steps = std::max(std::abs(dx), std::abs(dy)) / cell + 1;
    for (long k = 1; k < steps && steps < 20; ++k)
      cell_at(at_[i].x + dx * k / steps, at_[i].y + dy * k / steps) =
          colours.of[2 * k < steps ? i : j];
  });
  for (index i = 0; i < graph_.size(); ++i) cell_at(at_[i].x, at_[i].y) = colours.of[i];

  write_squares(out, colours, shown, columns, "scale(2)");
}

void graph_painter::paint_map(output_file& out, const colouring& colours) const {
  if (!map_) return;
  indices shown = map_->vertex;
  for (index& v : shown) v = v == none ? none : colours.of[v];
  write_squares(
      out, colours, shown, static_cast<long>(map_->columns),
      "translate(" + to_text((panel_width - map_->extent.x) / 2, 6) + " " + std::to_string(frame) +
          ") scale(" + to_text(map_->extent.x / static_cast<double>(map_->columns), 6) + " " +
          to_text(map_->extent.y / static_cast<double>(map_->rows), 6) + ") translate(0 .5)");
}

graph_painter::pixel graph_painter::place_of(index vertex) const {
  if (!map_) return at_[vertex];
  const point p = map_->place_of(vertex);
  return {std::lround(tenths * ((panel_width - map_->extent.x) / 2 + p.x)),
          std::lround(tenths * (frame + p.y))};
}

// The member nearest to each aggregate's centroid, which may itself lie outside.
std::vector<graph_painter::pixel> graph_painter::centres_of(const partition& aggregates) const {
  const member_lists members(aggregates);
  std::vector<pixel> centres;
  for (index a = 0; a < aggregates.count; ++a) {
    const index* const first = members.vertices.data() + members.offsets[a];
    const index* const last = first + members.size(a);
    pixel sum{0, 0};
    for (const index* v = first; v != last; ++v)
      sum = {sum.x + place_of(*v).x, sum.y + place_of(*v).y};
    const auto distance = [&](index v) {
      return std::hypot(place_of(v).x - sum.x / (last - first),
                        place_of(v).y - sum.y / (last - first));
    };
    centres.push_back(place_of(*std::min_element(
        first, last, [&](index v, index w) { return distance(v) < distance(w); })));
  }
  return centres;
}

void graph_painter::paint_over(output_file& out, const partition& aggregates,
                               const graph_data& reduced) const {
  const std::vector<pixel> at = centres_of(aggregates);
  values total(reduced.size(), 0.0);
  for (index a = 0; a < reduced.size(); ++a)
    reduced.neighbours(a, [&](index /*b*/, double weight) { total[a] += std::abs(weight); });
  out << "<g transform='scale(.1)' stroke-linecap='round'>\n";
  // Negative edges are mostly light, and so are drawn last and never too faint.
  for (const bool is_negative : {false, true}) {
    reduced.each_edge([&](index /*e*/, index a, index b, double weight) {
      if ((weight < 0) != is_negative) return;
      const double boldness = std::sqrt(std::abs(weight) / std::min(total[a], total[b]));
      out << "<path stroke='" << (is_negative ? "#d0202a" : "#111") << "' stroke-width='"
          << std::lround(4 + 22 * boldness) << "' opacity='"
          << to_text(std::min((is_negative ? 0.45 : 0.2) + 1.6 * boldness, 1.0), 2) << "' d='M"
          << pair_text(at[a].x, at[a].y) << "L" << pair_text(at[b].x, at[b].y) << "'/>\n";
    });
  }
  for (const pixel& p : at)
    out << "<circle r='" << (at.size() > 500 ? 14 : 26)
        << "' fill='white' stroke='#111' stroke-width='9' cx='" << p.x << "' cy='" << p.y
        << "'/>\n";
  out << "</g>\n";
}

void graph_painter::paint_borders(output_file& out,
                                  const std::vector<std::size_t>& aggregates) const {
  std::string path;
  if (map_) {
    const point extent{tenths * map_->extent.x, tenths * map_->extent.y};
    path = outlines_on(*map_, aggregates, {(tenths * panel_width - extent.x) / 2, tenths * frame},
                       {extent.x / static_cast<double>(map_->columns),
                        extent.y / static_cast<double>(map_->rows)});
  } else if (draws_lines()) {
    graph_.each_edge([&](index /*e*/, index i, index j, double /*weight*/) {
      if (aggregates[i] == aggregates[j]) return;
      const point along{static_cast<double>(at_[j].x - at_[i].x),
                        static_cast<double>(at_[j].y - at_[i].y)};
      const double part = std::min(static_cast<double>(dot_) / std::hypot(along.x, along.y), 1.0);
      const pixel across{std::lround(-part * along.y), std::lround(part * along.x)};
      path +=
          "M" +
          pair_text((at_[i].x + at_[j].x - across.x) / 2, (at_[i].y + at_[j].y - across.y) / 2) +
          "l" + pair_text(across.x, across.y);
    });
  }
  out << "<path transform='scale(.1)' stroke='" << (map_ ? "white" : "#111")
      << "' stroke-width='6' d='" << path << "'/>\n";
}

void graph_painter::highlight(output_file& out,
                              const std::vector<std::pair<std::size_t, std::size_t>>& pairs) const {
  if (pairs.empty() || !(draws_lines() || (map_ && map_->caption.empty()))) return;
  out << "<path transform='scale(.1)' stroke='#e6007e' stroke-linecap='round' stroke-width='"
      << std::max<long>(dot_ / 3, 13) << "' d='";
  for (const auto& [a, b] : pairs) {
    const pixel from = place_of(static_cast<index>(a));
    const pixel to = place_of(static_cast<index>(b));
    out << "M" << pair_text(from.x, from.y) << "L" << pair_text(to.x, to.y);
  }
  out << "'/>\n";
}

void graph_painter::add_names(output_file& out, const vertex_names& names) const {
  if (names.size() != at_.size() || names.size() > 2000) return;
  out << "<g transform='scale(.1)' fill-opacity='0'>\n";
  for (index i = 0; i < graph_.size(); ++i) {
    out << "<circle cx='" << at_[i].x << "' cy='" << at_[i].y << "' r='" << dot_ << "'><title>"
        << xml_text(names[i]) << "</title></circle>\n";
  }
  out << "</g>\n";
}

}  // namespace hypercircle::detail
