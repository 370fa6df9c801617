// The paper's Experiment II: the solution is 1 at one vertex and 0 elsewhere. From two aggregates,
// reshaping finds that vertex. Usage: experiment_two [GRAPH [- COORDINATES]]

#include "inputs.hpp"

namespace hc = hypercircle;

namespace {

bool experiment(example::inputs in) {
  const hc::compact_graph& g = in.file.graph;
  const auto weight = in.file.weight();
  const std::size_t source = in.size() * 61 / 160;  // inside the grid
  std::vector<double> u(in.size(), 0.0);
  std::vector<double> load(in.size());
  u[source] = 1;
  hc::laplacian(g, weight, u.data(), load.data());

  // Where the level below the top has three or more aggregates, all but one are joined.
  std::vector<std::size_t> aggregate(in.size());
  const hc::hierarchy levels(g, weight);
  const std::size_t below_top = levels.aggregates(g, levels.height() - 1, aggregate.data());
  for (std::size_t alone = 0; alone < below_top; ++alone) {
    in.picture.aggregates = aggregate;
    for (std::size_t& label : in.picture.aggregates) label = label == alone ? 0 : 1;
    if (hc::split_disconnected(g, weight, in.picture.aggregates.data()) == 2) break;
  }
  aggregate = in.picture.aggregates;

  hc::reshape_options options = example::paper_options(in.file);
  options.estimator = hc::error_estimator::saddle;
  options.start_from_map = true;
  options.tolerance = 1e-6;
  std::puts("| Step | Aggregates | Bound | Size of the source's aggregate |\n|---|---|---|---|");
  const auto result = hc::reshape(
      g, weight, load.data(), aggregate.data(), hc::discard{}, options,
      [&](const hc::reshape_state& now) {
        std::printf("| %zu | %zu | %.3g | %td |\n", now.steps, now.aggregates, now.error.upper,
                    std::count(aggregate.begin(), aggregate.end(), aggregate[source]));
        return true;
      });
  in.picture.aggregates = aggregate;
  hc::write_svg("experiment_two.svg", g, in.picture);
  return result.stopped_by == hc::stop_reason::tolerance && result.aggregates <= 60;
}

}  // namespace

int main(int argc, char** argv) {
  return example::run([&] { return experiment({argc, argv, 64}); });
}
