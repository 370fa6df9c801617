// Upscales a permeability field on a grid_graph, for flow between two sides at fixed pressures.
// Usage: upscaling [PERMEABILITIES WIDTH HEIGHT], with one number a line, row after row.

#include <boost/graph/grid_graph.hpp>
#include <boost/property_map/function_property_map.hpp>
#include <cmath>

#include "inputs.hpp"

namespace hc = hypercircle;
using grid = boost::grid_graph<2>;

namespace {

// Two winding channels in patchy rock.
std::vector<double> invent_rock(std::size_t width, std::size_t height) {
  std::vector<double> permeability;
  for (std::size_t row = 0; row < height; ++row) {
    for (std::size_t column = 0; column < width; ++column) {
      const auto x = static_cast<double>(column);
      const auto y = static_cast<double>(row);
      const bool in_channel = (std::abs(y - 20 - 9 * std::sin(x / 11)) < 3 && x < 85) ||
                              (std::abs(y - 52 - 11 * std::cos(x / 15)) < 3 && x > 30);
      permeability.push_back(
          std::pow(10.0, (in_channel ? 2.5 : 0) + 0.7 * std::sin(x / 5 + 2 * std::sin(y / 7)) *
                                                      std::cos(y / 4 + x / 17)));
    }
  }
  return permeability;
}

bool upscale(const std::vector<double>& permeability, std::size_t width, std::size_t height) {
  const grid g(boost::array<std::size_t, 2>{{width, height}});
  const auto cells = [&](auto& values) {
    return boost::make_iterator_property_map(values.begin(), get(boost::vertex_index, g));
  };
  // A face's transmissibility is the harmonic mean of its two cells.
  const auto transmissibility = boost::make_function_property_map<grid::edge_descriptor>(
      [&](const grid::edge_descriptor& face) {
        return 2 / (1 / cells(permeability)[source(face, g)] +
                    1 / cells(permeability)[target(face, g)]);
      });
  hc::boundary<grid> sides;
  for (std::size_t y = 0; y < height; ++y) {
    sides.fixed.push_back({{{0, y}}, 1.0});
    sides.fixed.push_back({{{width - 1, y}}, 0.0});
  }
  const auto weight = hc::with_boundary(transmissibility, sides);

  const std::vector<double> no_wells(permeability.size(), 0.0);
  std::vector<double> pressure(permeability.size());
  std::vector<std::size_t> block(permeability.size());
  hc::reshape_options options;
  options.max_aggregates = 60;
  hc::reshape(g, weight, cells(no_wells), cells(block), hc::discard{}, options);

  const double flow = hc::solve(g, weight, cells(no_wells), cells(pressure)).energy.upper;
  std::printf(
      "%zu cells in 60 blocks\n\n| Model | Flow | Misfit of pressure |\n|---|---|---|\n| fine | "
      "%.4g | |\n",
      block.size(), flow);
  std::vector<double> block_pressure(60);
  double coarse_flow = 0;
  for (const auto kind : {hc::reduced_weights::sum, hc::reduced_weights::fitted}) {
    const hc::reduced_graph coarse =
        hc::reduce_graph(g, weight, cells(no_wells), cells(block), {kind});
    coarse_flow = hc::solve(coarse.graph, coarse.weight(), no_wells.data(), block_pressure.data())
                      .energy.upper;
    std::printf("| %s | %.4g | %.2g%% |\n", kind == hc::reduced_weights::sum ? "summed" : "fitted",
                coarse_flow, 100 * coarse.misfit[0]);
  }

  hc::picture picture;
  for (const auto cell : boost::make_iterator_range(vertices(g)))
    picture.coordinates.push_back({static_cast<double>(cell[0]), static_cast<double>(cell[1])});
  picture.aggregates = block;
  picture.fields = {{"Permeability", permeability, true}, {"Pressure", pressure}};
  hc::prolongate(g, cells(block), block_pressure, cells(pressure));
  picture.fields.push_back({"Pressure from the fitted blocks", pressure});
  hc::write_svg("upscaling.svg", g, picture);
  return std::abs(coarse_flow / flow - 1) < 0.05;
}

}  // namespace

int main(int argc, char** argv) {
  return example::run([&] {
    if (argc == 1) return upscale(invent_rock(120, 75), 120, 75);
    if (argc != 4) throw std::runtime_error("usage: upscaling [PERMEABILITIES WIDTH HEIGHT]");
    const std::size_t width = std::stoul(argv[2]);
    const std::size_t height = std::stoul(argv[3]);
    return upscale(hc::read_vectors(argv[1], hc::vertex_names(width * height)).columns[0], width,
                   height);
  });
}
