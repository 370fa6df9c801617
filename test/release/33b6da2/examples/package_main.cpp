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
  hc::reduction_options options;
  options.max_aggregates = 50;
  const auto model =
      hc::reduce(file.graph, file.weight(), load.data(), picture.aggregates.data(), options);
  picture.reduced = model.graph;
  hc::write_svg("grid.svg", file.graph, picture);
  const double error = model.solve(load.data()).error.relative_upper;
  std::cout << num_vertices(model.graph) << " aggregates, relative error at most " << error << '\n';
  return model.converged && error < 0.2 ? 0 : 1;
} catch (const std::exception& e) {
  std::cerr << e.what() << '\n';
  return 1;
}
