// The panels of a picture that have axes.

#include <array>
#include <cmath>

#include "io/pictures/layout.hpp"
#include "io/pictures/svg.hpp"

namespace hypercircle::detail {
namespace {

struct log_axis {
  double low;
  double high;
  double from;
  double to;

  double operator()(double x) const {
    return from + (to - from) * std::log(x / low) / std::log(high / low);
  }

  std::vector<double> ticks() const {
    const double decades = std::log10(high / low);
    std::vector<double> found;
    const int stride = 1 + static_cast<int>(decades / 8);
    for (auto power = static_cast<int>(std::floor(std::log10(low))); std::pow(10.0, power) <= high;
         power += stride) {
      for (int digit = 1; digit < 10; ++digit) {
        const double x = digit * std::pow(10.0, power);
        if (x >= low && x <= high &&
            (digit == 1 || decades < 0.8 || (decades < 2.5 && (digit == 2 || digit == 5))))
          found.push_back(x);
      }
    }
    return found;
  }
};

struct linear_axis {
  double low;
  double high;
  double from;
  double to;

  double operator()(double x) const { return from + (to - from) * (x - low) / (high - low); }

  std::vector<double> ticks() const {
    const double half = (high - low) / 2;
    const double decade = std::pow(10.0, std::floor(std::log10(half)));
    const double step = decade * (half > 6 * decade ? 2 : half > 2.5 * decade ? 1 : 0.5);
    std::vector<double> found;
    for (auto k = static_cast<int>(std::ceil(low / step)); k * step <= high; ++k)
      found.push_back(k * step);
    return found;
  }
};

constexpr std::array<const char*, 4> inks{"#d55e00", "#0072b2", "#009e73", "#555555"};

bool is_in_range(const point& p) {
  return std::abs(p.x) + std::abs(p.y) < 1e300;
}

void write_rule(output_file& out, point a, point b, const char* ink) {
  out << "<path stroke='" << ink << "' d='M" << std::lround(a.x) << " " << std::lround(a.y) << "L"
      << std::lround(b.x) << " " << std::lround(b.y) << "'/>\n";
}

template <class Axis>
void write_axes(output_file& out, const Axis& x, const Axis& y, const std::string& label) {
  for (const double tick : x.ticks()) {
    write_rule(out, {x(tick), y.from}, {x(tick), y.to}, "#ddd");
    write_label(out, x(tick), y.from + 16, to_text(tick, 7), "text-anchor='middle'");
  }
  for (const double tick : y.ticks()) {
    write_rule(out, {x.from, y(tick)}, {x.to, y(tick)}, "#ddd");
    write_label(out, x.from - 6, y(tick) + 4, to_text(tick, 5), "text-anchor='end'");
  }
  write_label(out, (x.from + x.to) / 2, y.from + 36, label, "text-anchor='middle'");
}

}  // namespace

void write_chart(output_file& out, const std::vector<picture::curve>& curves, int height) {
  const auto is_drawn = [](const point& p) {
    return p.x > 0 && p.y > 0 && std::isfinite(p.x + p.y);
  };
  std::vector<point> all;
  for (const picture::curve& curve : curves)
    std::copy_if(curve.points.begin(), curve.points.end(), std::back_inserter(all), is_drawn);
  if (all.empty()) return;
  const bounding_box box(all);
  const log_axis x{box.low.x / 1.2, box.high.x * 1.2, 60, panel_width - 20.0};
  const log_axis y{box.low.y / 1.12, box.high.y * 1.05, height - 20.0, 10};
  write_axes(out, x, y, "aggregates");
  for (std::size_t c = 0; c < curves.size(); ++c) {
    const std::string ink = inks[c % inks.size()];
    std::string path;
    for (const point& p : curves[c].points) {
      if (!is_drawn(p)) continue;
      path += (path.empty() ? "M" : "L") + to_text(x(p.x), 5) + " " + to_text(y(p.y), 5);
      out << "<circle r='3' fill='" << ink << "' cx='" << to_text(x(p.x), 5) << "' cy='"
          << to_text(y(p.y), 5) << "'/>\n";
    }
    out << "<path fill='none' stroke-width='2' stroke='" << ink << "' d='" << path << "'/>\n";
    write_label(out, x.from + 10, y.from - 10 - 18 * static_cast<double>(curves.size() - 1 - c),
                curves[c].title, "font-weight='bold' fill='" + ink + "'");
  }
}

void write_history(output_file& out, const picture::history& history, int height) {
  std::vector<point> all{{0, 0}};
  for (const picture::curve& curve : history.curves)
    std::copy_if(curve.points.begin(), curve.points.end(), std::back_inserter(all), is_in_range);
  const bounding_box box(all);
  const auto above = [](double low, double high) { return high - low > 1e-300 ? high : low + 1; };
  const linear_axis x{box.low.x, above(box.low.x, box.high.x), 60, panel_width - 20.0};
  const linear_axis y{box.low.y, above(box.low.y, 1.05 * box.high.y), height - 20.0, 10};
  write_axes(out, x, y, history.time_unit);
  for (std::size_t c = 0; c < history.curves.size(); ++c) {
    const std::string ink = inks[c % inks.size()];
    out << "<polyline fill='none' stroke-width='2' stroke='" << ink << "' points='";
    for (const point& p : history.curves[c].points) {
      if (is_in_range(p)) out << to_text(x(p.x), 5) << "," << to_text(y(p.y), 5) << " ";
    }
    out << "'/>\n";
    write_label(out, x.to - 10,
                y.from - 10 - 18 * static_cast<double>(history.curves.size() - 1 - c),
                history.curves[c].title, "font-weight='bold' text-anchor='end' fill='" + ink + "'");
  }
}

void write_comparison(output_file& out, const std::vector<point>& points, int height) {
  double reach = 0;
  for (const point& p : points) {
    if (is_in_range(p)) reach = std::max({reach, std::abs(p.x), std::abs(p.y)});
  }
  reach = reach > 1e-300 ? 1.05 * reach : 1;
  const linear_axis x{-reach, reach, 60, panel_width - 20.0};
  const linear_axis y{-reach, reach, height - 20.0, 10};
  write_axes(out, x, y, "true, against the reduced graph's; equal on the line");
  write_rule(out, {x.from, y.from}, {x.to, y.to}, "#555");
  out << "<path stroke='#0072b2' stroke-opacity='.6' stroke-width='4' stroke-linecap='round' d='";
  for (const point& p : points) {
    if (is_in_range(p)) out << "M" << to_text(x(p.x), 4) << " " << to_text(y(p.y), 4) << "h0";
  }
  out << "'/>\n";
}

}  // namespace hypercircle::detail
