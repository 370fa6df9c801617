// The main job, as a user's program would run it.

#include <hypercircle.hpp>
#include <iostream>

namespace hc = hypercircle;

int main() try {
  const hc::compact_graph grid = hc::generate_graph("grid:40x30");
  hc::write_graph("grid.mtx", grid, hc::unit_weight{});
  const hc::graph_file file = hc::read_graph("grid.mtx");
  std::vector<double> load(1200);
  hc::smooth_load(file.graph, file.weight(), load.data());
  hc::picture picture;
  picture.aggregates.resize(1200);
  hc::reshape_options options;
  options.max_aggregates = 50;
  const auto result = hc::reshape(file.graph, file.weight(), load.data(), picture.aggregates.data(),
                                  hc::discard{}, options);
  hc::write_svg("grid.svg", file.graph, picture);
  std::cout << result.aggregates << " aggregates, error at most " << result.error.upper << '\n';
  return result.aggregates == 50 && result.error.relative_upper < 1 ? 0 : 1;
} catch (const std::exception& e) {
  std::cerr << e.what() << '\n';
  return 1;
}
