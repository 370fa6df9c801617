// Reduces a power network for several injection patterns. The plants stay buses of their own.
// Usage: power_network [GRAPH [INJECTIONS [COORDINATES]]]

#include <cmath>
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
  hc::reduction_options options;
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
  const auto model = hc::reduce(g, in.file.weight(), patterns, zone.data(), options);
  hc::write_graph("power_network.mtx", model.graph, model.weight());
  std::printf("%zu buses in %zu zones with %zu lines; every impedance is within %.1f%%\n\n",
              in.size(), num_vertices(model.graph), num_edges(model.graph),
              std::ceil(1000 * std::max(1 - model.response.lower, model.response.upper - 1)) / 10);

  // A pattern that the model has not seen: demand varies smoothly about the country.
  std::vector<double> later(in.size());
  hc::smooth_load(g, in.file.weight(), later.data());
  const hc::reduced_answer answer = model.solve(later.data());
  std::printf("| Pattern | Guaranteed error |\n|---|---|\n");
  for (std::size_t k = 0; k < patterns.size(); ++k)
    std::printf("| %zu | %.1f%% |\n", k + 1, std::ceil(1000 * model.loads[k].relative_upper) / 10);
  std::printf("| A new one | %.1f%% |\n", std::ceil(1000 * answer.error.relative_upper) / 10);

  std::vector<double> angle(in.size());
  hc::solve(g, in.file.weight(), later.data(), angle.data());
  in.picture.fields.push_back({"Phase angle in the new pattern", angle});
  hc::prolongate(g, zone.data(), answer.potential, angle.data());
  in.picture.fields.push_back({"The same from the reduced network", angle, false, true});
  in.picture.aggregates = zone;
  in.picture.reduced = model.graph;
  hc::write_svg("power_network.svg", g, in.picture);
  return model.converged && answer.error.relative_upper < 0.25;
}

}  // namespace

int main(int argc, char** argv) {
  return example::run([&] { return reduce({argc, argv, side}, argc == 1); });
}
