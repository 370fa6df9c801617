// Lays out the panels of a picture.

#include <cmath>

#include "io/pictures/colours.hpp"
#include "io/pictures/layout.hpp"
#include "io/text/known_formats.hpp"

namespace hypercircle::detail {
namespace {

// A generated grid is drawn with its edges while those can be seen.
bool suits_a_map(const cell_map& cells, const std::vector<point>& coordinates) {
  if (!cells.frame().is_generated) return coordinates.empty();
  const std::vector<std::size_t>& shape = cells.frame().shape;
  if (shape.size() != 2 || cells.vertex_count() <= most_separate_vertices) return false;
  for (std::size_t v = 0; v < coordinates.size(); ++v) {
    const std::size_t row = v / shape[1];
    if (coordinates[v].x != static_cast<double>(v % shape[1]) ||
        coordinates[v].y != static_cast<double>(row))
      return false;
  }
  return true;
}

void check_picture(const picture& content, std::size_t size) {
  const auto check = [&](std::size_t count, const std::string& what) {
    if (count != size)
      throw input_error("the picture has " + std::to_string(count) + " " + what + " for " +
                        std::to_string(size) + " vertices");
  };
  if (!content.coordinates.empty()) check(content.coordinates.size(), "coordinates");
  if (!content.aggregates.empty()) check(content.aggregates.size(), "aggregate numbers");
  for (const picture::field& field : content.fields) {
    check(field.values.size(), "values");
    for (const weighted_edge& e : field.on_edges) {
      if (std::max(e.source, e.target) >= size)
        throw input_error("the picture has a value on an edge whose end is not in the graph");
    }
    for (const auto& [a, b] : field.highlighted) {
      if (std::max(a, b) >= size)
        throw input_error("the picture highlights a vertex that is not in the graph");
    }
  }
  for (const point& p : content.coordinates) {
    if (!(std::abs(p.x) + std::abs(p.y) < 1e300)) throw input_error("a coordinate is not finite");
  }
}

}  // namespace

void check_picture_output(const std::string& path) {
  check_extension(path, {".svg", ".svgz"}, "a picture");
}

void draw_picture(const std::string& path, const compact_graph& g, const picture& content) {
  const graph_data& graph = data_of(g);
  check_picture_output(path);
  check_picture(content, graph.size());
  const cell_map* const cells = content.names.cells();
  const bool is_map = cells != nullptr && cells->vertex_count() == graph.size() &&
                      suits_a_map(*cells, content.coordinates);
  const bool is_laid_out = content.coordinates.empty() && !is_map;
  std::vector<point> coordinates = is_laid_out ? compute_layout(graph) : content.coordinates;
  const bool is_magnified = !is_map && magnify_crowd(coordinates);
  if (is_laid_out && graph.size() <= most_separate_vertices)
    move_apart(coordinates, 4.0 / panel_width);
  const graph_painter painter =
      is_map ? graph_painter(graph, *cells) : graph_painter(graph, coordinates);
  const bool has_aggregates = !content.aggregates.empty() || content.fields.empty();
  const std::size_t panels = (has_aggregates ? (content.reduced ? 2U : 1U) : 0U) +
                             content.fields.size() + content.comparisons.size() +
                             content.histories.size() + (content.curves.empty() ? 0U : 1U);
  const std::size_t columns = panels == 3 || panels > 4 ? 3 : std::min<std::size_t>(panels, 2);
  const bool has_charts =
      !(content.curves.empty() && content.comparisons.empty() && content.histories.empty());
  const int inner_height = std::max(painter.height(), has_charts ? 260 : 0);
  const std::size_t pitch = static_cast<std::size_t>(inner_height) + 60;
  const std::size_t top = content.title.empty() ? 28 : 60;
  const std::size_t width = columns * panel_width;
  const std::size_t height = top - 28 + (panels + columns - 1) / columns * pitch;

  output_file out(path);
  out << "<svg xmlns='http://www.w3.org/2000/svg' width='" << width << "' height='" << height
      << "' viewBox='0 0 " << width << " " << height
      << "' font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' "
         "fill='white'/>\n";
  write_label(
      out, 12, 24,
      content.title + painter.caption() + (is_magnified ? " (the centre is magnified)" : ""),
      "font-size='18' font-weight='bold'");
  std::size_t drawn = 0;
  const auto panel = [&](const std::string& title, const auto& draw) {
    out << "<g transform='translate(" << drawn % columns * panel_width << " "
        << top + drawn / columns * pitch << ")'>\n";
    write_label(out, panel_width / 2.0, -6, title, "font-size='15' text-anchor='middle'");
    draw();
    if (drawn++ == 0) painter.add_names(out, content.names);
    out << "</g>\n";
  };
  if (has_aggregates) {
    const bool is_plain = content.aggregates.empty();
    const partition aggregates =
        is_plain ? partition{indices(graph.size(), 0), 1} : compress_labels(content.aggregates);
    const bool has_none =
        std::count(content.aggregates.begin(), content.aggregates.end(), SIZE_MAX) > 0;
    const index count = aggregates.count - (has_none ? 1 : 0);
    const colouring colours = aggregate_colours(graph, aggregates, has_none);
    panel(is_plain ? "" : std::to_string(count) + " aggregates; neighbours differ in colour",
          [&] { painter.paint(out, colours); });
    if (content.reduced) {
      if (num_vertices(*content.reduced) != count)
        throw input_error("the picture's reduced graph needs one vertex for each aggregate");
      const values& weights = data_of(*content.reduced).weights;
      const bool is_signed =
          std::any_of(weights.begin(), weights.end(), [](double w) { return w < 0; });
      panel(is_signed ? "The reduced graph; red edges are negative" : "The reduced graph", [&] {
        out << "<g opacity='.3'>\n";
        painter.paint(out, colours);
        out << "</g>\n";
        painter.paint_over(out, aggregates, data_of(*content.reduced));
      });
    }
  }
  const picture::field* scale = nullptr;
  for (const picture::field& field : content.fields) {
    if (scale == nullptr || !field.shares_scale) scale = &field;
    panel(field.title, [&] { paint_field(out, painter, field, *scale, content.aggregates); });
  }
  for (const picture::comparison& compared : content.comparisons)
    panel(compared.title, [&] { write_comparison(out, compared.points, inner_height); });
  for (const picture::history& history : content.histories)
    panel(history.title, [&] { write_history(out, history, inner_height); });
  if (!content.curves.empty())
    panel("Bound on the relative error", [&] { write_chart(out, content.curves, inner_height); });
  out << "</svg>\n";
  out.commit();
}

void draw_network(const std::string& path, const network& net, const picture& content) {
  const graph_data& joined = net.skeleton();
  const bool is_laid_out = content.coordinates.empty() && content.names.cells() == nullptr;
  draw_picture(path,
               is_laid_out && net.has_shorts()
                   ? reweighted(from_tidy_rows(joined, 0, false), values(joined.edge_count(), 1.0))
                   : net.graph(),
               content);
}

}  // namespace hypercircle::detail
