#include "multilevel/panel_solver.hpp"

#include "linear/factor_forecast.hpp"
#include "linear/grounded_factor.hpp"
#include "multilevel/levels.hpp"

namespace hypercircle::detail {
namespace {

// A factor may take the operations of a dense one of order 2,000, or so many for each arc.
constexpr double trifling_flops = 3e9;
constexpr double flops_for_an_arc = 1e4;
constexpr double forecast_margin = 3;

constexpr std::size_t most_cycles = 40;

std::optional<substitution> cheap_factor(const network& net) {
  const double most_flops =
      std::max(trifling_flops, flops_for_an_arc * relaxation_cost(net.rows()));
  if (forecast_flops(net.rows()) > forecast_margin * most_flops) return {};
  try {
    grounded_factor factor(net, factor_kind::leaking, most_flops);
    factor.compute_somehow();
    return substitution(factor.method.take_factor());
  } catch (const factor_too_large&) {
    return {};
  }
}

}  // namespace

panel_solver::panel_solver(const network& net) : passes_(cheap_factor(net)) {
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (net.is_fixed(i)) fixed_.push_back(i);
  }
  if (!passes_)
    side_jobs::run(
        1, [&](side_jobs& jobs) { cycles_ = inner_solver::make(net, inner_kind::fast, 1, jobs); });
}

void panel_solver::solve(panel& x, double accuracy) const {
  for (const index i : fixed_) x[i] = panel_row{};
  if (!passes_) return iterate(x, accuracy);
  panel spare;
  passes_->solve(x, spare);
}

void panel_solver::iterate(panel& x, double accuracy) const {
  constexpr std::size_t width = inner_solver::block_size;
  std::vector<values> lanes(width);
  std::unique_ptr<inner_solver::workspace> work;
  for (std::size_t first = 0; first < panel_lanes; first += width) {
    std::vector<correction> batch;
    for (values& lane : lanes) {
      lane.resize(x.size());
      batch.push_back({&lane, std::max(accuracy, cycles_->finest_reduction()), most_cycles});
    }
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t k = 0; k < width; ++k) lanes[k][i] = x[i][first + k];
    }
    cycles_->run(batch, work, {});
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t k = 0; k < width; ++k) x[i].set(first + k, lanes[k][i]);
    }
  }
}

void gradient_of(const graph_data& graph, const panel& x, panel& flux) {
  flux.resize(graph.edge_count());
  const auto each_edge = [&](index begin, index end) {
    graph.each_edge(begin, end, [&](index e, index i, index j, double weight) {
      flux[e] = weight * (x[i] - x[j]);
    });
  };
  run_chunk(each_edge, 0, graph.size());
}

void divergence_of(const graph_data& graph, const panel& flux, panel& outflow) {
  outflow.assign(graph.size(), panel_row{});
  const auto each_edge = [&](index begin, index end) {
    graph.each_edge(begin, end, [&](index e, index i, index j, double /*weight*/) {
      outflow[i] += flux[e];
      outflow[j] -= flux[e];
    });
  };
  run_chunk(each_edge, 0, graph.size());
}

}  // namespace hypercircle::detail
