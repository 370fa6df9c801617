// Reduces a power network for several injection patterns. The plants stay buses of their own.
// Usage: power_network [GRAPH [INJECTIONS [COORDINATES]]]

#include <cmath>
#include <numeric>
#include <random>

#include "inputs.hpp"

namespace hc = hypercircle;

namespace {

constexpr std::size_t side = 45;

// Buses scattered about a lattice. Each has a line west or south, and some have both.
void invent_network(example::inputs& in) {
  std::mt19937 engine(5);
  const auto uniform = [&] { return static_cast<double>(engine()) / 0x1p32; };
  std::vector<hc::weighted_edge> lines;
  for (std::size_t y = 0, bus = 0; y < side; ++y) {
    for (std::size_t x = 0; x < side; ++x, ++bus) {
      in.picture.coordinates[bus].x += 0.6 * uniform();
      in.picture.coordinates[bus].y += 0.6 * uniform();
      const double draw = uniform();
      if (x > 0 && (y == 0 || draw < 0.68)) lines.push_back({bus - 1, bus, 1 + 4 * uniform()});
      if (y > 0 && (x == 0 || draw > 0.32)) lines.push_back({bus - side, bus, 1 + 4 * uniform()});
    }
  }
  in.file.graph = hc::compact_graph(side * side, lines);
}

bool reduce(example::inputs in, bool is_invented) {
  if (is_invented) invent_network(in);
  const hc::compact_graph& g = in.file.graph;
  hc::reshape_options options;
  options.max_aggregates = 120;
  if (in.loads.empty()) {
    // In each pattern one plant supplies an even demand.
    for (const std::size_t percent : {12, 48, 86}) {
      options.keep.push_back(in.size() * percent / 100);
      in.loads.emplace_back(in.size(), -1 / static_cast<double>(in.size()))[options.keep.back()] +=
          1;
    }
  }
  std::vector<const double*> patterns;
  for (const std::vector<double>& load : in.loads) patterns.push_back(load.data());

  std::vector<std::size_t> zone(in.size());
  const auto reshaped =
      hc::reshape(g, in.file.weight(), patterns, zone.data(), hc::discard{}, options);
  const auto fitted = hc::reduce_graph(g, in.file.weight(), patterns, zone.data());
  const auto summed =
      hc::reduce_graph(g, in.file.weight(), patterns, zone.data(), {hc::reduced_weights::sum});
  hc::write_graph("power_network.mtx", fitted.graph, fitted.weight());

  std::printf(
      "%zu buses in %zu zones\n\n| Pattern | Bound on the energy error | Misfit, summed | Misfit, "
      "fitted |\n|---|---|---|---|\n",
      in.size(), reshaped.aggregates);
  for (std::size_t k = 0; k < patterns.size(); ++k) {
    std::printf("| %zu | %.0f%% | %.0f%% | %.1f%% |\n", k + 1,
                std::ceil(100 * reshaped.loads[k].relative_upper), 100 * summed.misfit[k],
                100 * fitted.misfit[k]);
  }

  std::vector<double> angle(in.size());
  hc::solve(g, in.file.weight(), patterns[0], angle.data());
  in.picture.fields.push_back({"Phase angle in the first pattern", angle});
  std::vector<double> zone_angle(reshaped.aggregates);
  hc::solve(fitted.graph, fitted.weight(), hc::aggregate_sums(g, zone.data(), patterns[0]).data(),
            zone_angle.data());
  hc::prolongate(g, zone.data(), zone_angle, angle.data());
  // Angles are known up to a constant. Those above have mean zero over the buses, not the zones.
  const double mean =
      std::accumulate(angle.begin(), angle.end(), 0.0) / static_cast<double>(in.size());
  for (double& value : angle) value -= mean;
  in.picture.fields.push_back({"The same from the reduced network", angle});
  in.picture.aggregates = zone;
  hc::write_svg("power_network.svg", g, in.picture);
  return *std::max_element(fitted.misfit.begin(), fitted.misfit.end()) < 0.05;
}

}  // namespace

int main(int argc, char** argv) {
  return example::run([&] { return reduce({argc, argv, side}, argc == 1); });
}
