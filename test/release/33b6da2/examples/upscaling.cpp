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
  hc::reduction_options options;
  options.max_aggregates = 60;
  const auto model = hc::reduce(g, weight, hc::no_loads{}, cells(block), options);

  // With one side at 1 and the other at 0, the flow is what the blocks draw from the first.
  const hc::reduced_answer answer = model.solve(cells(no_wells));
  const std::size_t inlet = block[0];
  double coarse_flow = 0;
  for (const auto e : boost::make_iterator_range(out_edges(inlet, model.graph)))
    coarse_flow += get(model.weight(), e) * (1 - answer.potential[target(e, model.graph)]);
  const double flow = hc::solve(g, weight, cells(no_wells), cells(pressure)).energy.upper;
  const hc::interval promised{coarse_flow * model.response.lower,
                              coarse_flow * model.response.upper};
  std::printf(
      "%zu cells in 60 blocks: flow %.4g, and so truly between %.3g and %.3g; it is %.4g\n"
      "the pressures have an error of at most %.1f%%\n",
      block.size(), coarse_flow, promised.lower, promised.upper, flow,
      std::ceil(1000 * answer.error.relative_upper) / 10);

  hc::picture picture;
  for (const auto cell : boost::make_iterator_range(vertices(g)))
    picture.coordinates.push_back({static_cast<double>(cell[0]), static_cast<double>(cell[1])});
  picture.aggregates = block;
  picture.fields = {{"Permeability", permeability, true}, {"Pressure", pressure}};
  hc::prolongate(g, cells(block), answer.potential, cells(pressure));
  picture.fields.push_back({"Pressure from the blocks", pressure, false, true});
  hc::write_svg("upscaling.svg", g, picture);
  return model.converged && promised.lower <= flow && flow <= promised.upper;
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
