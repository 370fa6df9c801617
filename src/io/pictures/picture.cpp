// Chooses colours and lays out the panels of a picture.

#include <array>
#include <cmath>

#include "io/pictures/layout.hpp"
#include "io/pictures/svg.hpp"
#include "io/text/known_formats.hpp"

namespace hypercircle::detail {
namespace {

// Each aggregate takes the colour that its neighbours use least. Those with many choose first.
colouring aggregate_colours(const graph_data& graph, const partition& aggregates,
                            bool is_last_none) {
  colouring colours{{"#0072b2", "#e69f00", "#009e73", "#d0202a", "#9467bd", "#56c4e9", "#f0dc32",
                     "#f781bf", "#7a4a1e", "#a6d854", "#1a1a66", "#606060"},
                    {},
                    &aggregates.of};
  const compact_graph quotient = quotient_of(graph, aggregates);
  const graph_data& coarse = data_of(quotient);
  indices order = singletons(aggregates.count).of;
  std::stable_sort(order.begin(), order.end(),
                   [&](index a, index b) { return coarse.degree(a) > coarse.degree(b); });
  const index count = count_of(colours.palette);
  indices colour(aggregates.count, none);
  index turn = 0;
  for (const index a : order) {
    std::vector<double> contact(count, 0.0);
    coarse.neighbours(a, [&](index b, double weight) {
      if (colour[b] != none) contact[colour[b]] += weight;
    });
    colour[a] = turn++ % count;
    for (index k = 1, first = colour[a]; k < count; ++k) {
      if (contact[(first + k) % count] < contact[colour[a]]) colour[a] = (first + k) % count;
    }
  }
  if (is_last_none) {
    colour.back() = count;
    colours.palette.emplace_back("#dddddd");
  }
  for (const index a : aggregates.of) colours.of.push_back(colour[a]);
  return colours;
}

// From dark violet through green to yellow, evenly in lightness.
std::vector<std::string> colour_ramp() {
  constexpr int shades = 32;
  constexpr std::array<std::array<double, 3>, 5> stops{
      {{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}};
  std::vector<std::string> ramp;
  for (int k = 0; k < shades; ++k) {
    const double position = (k + 0.5) / shades * 4;
    const auto below = static_cast<std::size_t>(position);
    std::string colour = "rgb(";
    for (std::size_t c = 0; c < 3; ++c) {
      colour += std::to_string(
                    std::lround(stops[below][c] + (position - std::floor(position)) *
                                                      (stops[below + 1][c] - stops[below][c]))) +
                (c < 2 ? "," : ")");
    }
    ramp.push_back(colour);
  }
  return ramp;
}

void paint_field(output_file& out, const graph_painter& painter, const picture::field& field,
                 const picture::field& scale, const std::vector<std::size_t>& aggregates) {
  std::vector<double> shown = scale.values;
  if (painter.draws_lines() && !scale.on_edges.empty()) {
    shown.clear();
    for (const weighted_edge& e : scale.on_edges) shown.push_back(e.weight);
  }
  const auto is_off_scale = [&](double x) {
    return !std::isfinite(x) || (x <= 0 && field.logarithmic);
  };
  shown.erase(std::remove_if(shown.begin(), shown.end(), is_off_scale), shown.end());
  if (shown.empty()) shown.push_back(0);
  std::sort(shown.begin(), shown.end());
  // A few extreme values, as at wells, must not take most of the colours.
  const std::size_t tail = shown.size() / 20;
  const double usual_range = shown[shown.size() - 1 - tail] - shown[tail];
  const bool is_clipped =
      !field.logarithmic && usual_range > 0 && 8 * usual_range < shown.back() - shown[0];
  const double low = shown[field.logarithmic || is_clipped ? tail : 0];
  const double high = shown[shown.size() - 1 - (is_clipped ? tail : 0)];

  colouring colours{colour_ramp(), {}, nullptr};
  const auto shades = static_cast<double>(colours.palette.size());
  const auto colour_of = [&](double x) {
    const double share =
        field.logarithmic ? std::log(x / low) / std::log(high / low) : (x - low) / (high - low);
    return share > 0 ? static_cast<index>(std::min(share * shades, shades - 1)) : 0;
  };
  for (const double x : field.values) colours.of.push_back(colour_of(x));
  for (const auto& [i, j, x] : field.on_edges)
    colours.of_edges.push_back({static_cast<index>(i), static_cast<index>(j), colour_of(x)});
  painter.paint(out, colours);
  if (field.shows_aggregates && !aggregates.empty()) painter.paint_borders(out, aggregates);
  constexpr std::size_t left = 152;
  // A narrow range far from zero, as of a supply's voltage, needs more digits.
  const double offset = high > low ? std::abs(high) / (high - low) : 1;
  const int digits = 3 + static_cast<int>(std::clamp(std::log10(offset), 0.0, 9.0));
  for (std::size_t k = 0; k < colours.palette.size(); ++k) {
    out << "<rect x='" << left + 8 * k << "' y='" << painter.height() + 4
        << "' width='8.5' height='12' fill='" << colours.palette[k] << "'/>\n";
  }
  const bool has_less =
      std::any_of(field.values.begin(), field.values.end(), [&](double x) { return x < low; });
  write_label(out, left - 6, painter.height() + 15,
              to_text(low, digits) + (has_less || low > shown[0] ? " or less" : ""),
              "text-anchor='end'");
  write_label(out, left + 8 * shades + 6, painter.height() + 15,
              to_text(high, digits) + (is_clipped ? " or more" : "") +
                  (field.logarithmic ? " (log scale)" : ""));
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
  const bool is_map = cells != nullptr && !cells->frame().is_generated &&
                      content.coordinates.empty() && cells->vertex_count() == graph.size();
  std::vector<point> coordinates =
      content.coordinates.empty() && !is_map ? compute_layout(graph) : content.coordinates;
  const bool is_magnified = !is_map && magnify_crowd(coordinates);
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
