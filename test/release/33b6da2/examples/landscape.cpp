// Where do animals cross a valley? Makes a map of resistances, with a river, a lake and a road, and
// finds the current between three reserves. Writes habitat.tif, reserves.tif and current.tif.

#include <cmath>
#include <hypercircle.hpp>
#include <iostream>

namespace hc = hypercircle;

namespace {

constexpr std::size_t rows = 150;
constexpr std::size_t columns = 220;

// A raster of 30 m cells, with value(x, y) in each.
template <class Value>
hc::raster valley(Value value) {
  hc::raster map{{{rows, columns}, {{500'000, 30, 0, 4'200'000, 0, -30}}}, {}};
  for (std::size_t y = 0; y < rows; ++y) {
    for (std::size_t x = 0; x < columns; ++x)
      map.values.push_back(value(static_cast<double>(x), static_cast<double>(y)));
  }
  return map;
}

double resistance_at(double x, double y) {
  if (std::hypot(x - 150, 1.6 * (y - 45)) < 22) return std::nan("");
  const bool is_ford = std::abs(y - 35) < 2 || std::abs(y - 118) < 2;
  if (std::abs(x - 95 - 14 * std::sin(y / 17)) < 2.5 && !is_ford) return 1000;
  if (x > 110 && std::abs(y - 60 - x / 6) < 1 && std::abs(x - 190) > 3) return 300;
  const double forest =
      std::sin(x / 11 + 2 * std::sin(y / 19)) * std::cos(y / 9 + std::sin(x / 23));
  return std::pow(10.0, 0.8 - 0.8 * forest);
}

double reserve_at(double x, double y) {
  if (std::hypot(x - 25, y - 75) < 7) return 1;
  if (std::hypot(x - 200, y - 22) < 5) return 2;
  return std::hypot(x - 160, y - 128) < 6 ? 3 : 0;
}

}  // namespace

int main() try {
  hc::write_raster("habitat.tif", valley(resistance_at));
  hc::write_raster("reserves.tif", valley(reserve_at));

  // [landscape]
  hc::lattice_options options;
  options.holds_resistances = true;
  const hc::lattice_graph land = hc::lattice(hc::read_raster("habitat.tif"), options);

  const std::vector<double> number = land.cells.gather(hc::read_raster("reserves.tif"));
  std::vector<std::vector<std::size_t>> reserves(3);
  for (std::size_t v = 0; v < number.size(); ++v) {
    if (number[v] > 0) reserves[static_cast<std::size_t>(number[v]) - 1].push_back(v);
  }

  std::vector<double> current(number.size());
  const hc::terminal_result found =
      hc::terminal_currents(land.graph, land.weight(), reserves, current.data(), hc::discard{});
  hc::write_raster("current.tif", land.cells.scatter(current));
  // [landscape]

  for (const hc::interval& r : found.resistances) std::cout << "resistance " << r.lower << '\n';
  std::cout << "currents are right to " << found.summed_error_upper << '\n';
  const bool carries_its_two_pairs = current[reserves[0][0]] + found.summed_error_upper >= 2;
  return found.converged && carries_its_two_pairs ? 0 : 1;
} catch (const std::exception& e) {
  std::cerr << e.what() << '\n';
  return 1;
}
