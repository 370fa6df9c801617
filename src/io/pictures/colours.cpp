#include "io/pictures/colours.hpp"

#include <array>
#include <cmath>

namespace hypercircle::detail {
namespace {

using colour_stops = std::array<std::array<double, 3>, 5>;

// From dark violet through green to yellow, evenly in lightness.
constexpr colour_stops rising_stops{
    {{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}};

// From blue to red, through a grey that still shows on white.
constexpr colour_stops diverging_stops{
    {{25, 70, 160}, {100, 160, 215}, {205, 205, 205}, {235, 140, 105}, {170, 20, 40}}};

std::vector<std::string> colour_ramp(const colour_stops& stops) {
  constexpr int shades = 32;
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

}  // namespace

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
  double low = shown[field.logarithmic || is_clipped ? tail : 0];
  double high = shown[shown.size() - 1 - (is_clipped ? tail : 0)];
  if (scale.diverging) {
    high = std::max(-low, high);
    low = -high;
  }

  colouring colours{colour_ramp(scale.diverging ? diverging_stops : rising_stops), {}, nullptr};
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
  painter.highlight(out, field.highlighted);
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

}  // namespace hypercircle::detail
