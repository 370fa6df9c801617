// The paper's Experiment I: k rounds of matching, against reshaping from level 7 to the same error.
// Usage: experiment_one [GRAPH [LOAD [COORDINATES]]]

#include "inputs.hpp"

namespace hc = hypercircle;

namespace {

bool experiment(example::inputs in) {
  const hc::compact_graph& g = in.file.graph;
  const auto weight = in.file.weight();
  if (in.loads.empty()) hc::smooth_load(g, weight, in.loads.emplace_back(in.size()).data());
  const double* load = in.loads[0].data();
  std::vector<double> u(in.size());
  hc::direct_solve(g, weight, load, u.data());
  const double norm = hc::energy_norm(g, weight, u.data());

  std::vector<std::size_t> aggregate(in.size());
  const auto true_error = [&] {
    std::vector<double> error(in.size());
    hc::galerkin_solution(g, weight, load, aggregate.data(), error.data());
    for (std::size_t v = 0; v < in.size(); ++v) error[v] -= u[v];
    return hc::energy_norm(g, weight, error.data());
  };

  hc::reshape_options options = example::paper_options(in.file);
  bool bounds_hold = true;
  // Reshapes from a level until the true error meets the goal, prints its cells, and returns it.
  const auto print_run = [&](std::size_t level, double goal) {
    options.start_level = level;
    const auto result = hc::reshape(g, weight, load, aggregate.data(), hc::discard{}, options,
                                    [&](const auto& /*now*/) { return true_error() > goal; });
    const double error = true_error();
    std::printf(" %zu | %.2f | %.3f |", result.aggregates, result.error.upper / error,
                error / norm);
    bounds_hold = bounds_hold && result.error.upper >= error;
    return error;
  };

  std::printf(
      "C_P = %.6g\n\n| Space | k | Matched | Efficiency | Error | Reshaped | Efficiency | Error "
      "|\n",
      options.poincare);
  std::puts("|---|---|---|---|---|---|---|---|");
  for (const auto space : {hc::error_estimator::saddle, hc::error_estimator::tree}) {
    options.estimator = space;
    for (std::size_t k = 3; k <= 6; ++k) {
      std::printf("| %s | %zu |", space == hc::error_estimator::saddle ? "saddle" : "tree", k);
      print_run(7, print_run(k, 2 * norm));
      std::puts("");
      if (in.picture.aggregates.empty()) in.picture.aggregates = aggregate;
    }
  }
  in.picture.fields.push_back({"Exact potential", u});
  hc::write_svg("experiment_one.svg", g, in.picture);
  return bounds_hold;
}

}  // namespace

int main(int argc, char** argv) {
  return example::run([&] { return experiment({argc, argv, 60}); });
}
