#include "linear/panel_solver.hpp"

#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

sparse_factor leaky_factor(const network& net, double most_flops) {
  cholesky method(
      net.rows(), [&](index i, index j) { return !net.is_fixed(i) && !net.is_fixed(j); },
      most_flops);
  method.factorize_with_shift(grounded_diagonal(net));
  return method.factor();
}

}  // namespace

panel_solver::panel_solver(const network& net, double most_flops)
    : passes_(leaky_factor(net, most_flops)) {
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (net.is_fixed(i)) fixed_.push_back(i);
  }
}

void panel_solver::solve(panel& x, panel& spare) const {
  for (const index i : fixed_) x[i] = panel_row{};
  passes_.solve(x, spare);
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
