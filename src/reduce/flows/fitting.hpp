// Fits the weights of a small network so that its potentials, or its fluxes, meet targets.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_FITTING_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_FITTING_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "linear/panel.hpp"

namespace hypercircle::detail {

enum class fitted_quantity { potentials, fluxes };

struct fitting_sample {
  values load;

  /// A potential at each vertex, of weighted mean zero on each floating component; or a flux on
  /// each edge.
  values target;

  double weight = 1;       ///< of its squared residual
  double fixed_scale = 1;  ///< the multiple of the fixed values that goes with the load
};

struct fitting_problem {
  fitted_quantity quantity = fitted_quantity::potentials;
  compact_graph graph;
  vertex_values fixed;
  vertex_values leaks;  ///< these are not fitted
  values sizes;         ///< weigh the residual of each potential
  std::vector<fitting_sample> samples = {};
};

struct fitting_effort {
  int most_steps = 60;
  double pull = 1e-4;  ///< the cost of moving all weights by a factor of e
  int most_inner_steps = 60;
  int threads = 1;
  std::function<void()> beat = {};  ///< is called before each inner step
};

struct fitted_weights {
  values weights;
  double squared_residual = 0;        ///< the weighted sum over the samples
  std::vector<panel> residuals = {};  ///< each sample's potentials or fluxes, less its target
};

/// Positive weights with a small residual, which stay near `start` where the samples leave them
/// free.
fitted_weights fit_weights(const fitting_problem& problem, const values& start,
                           const fitting_effort& effort);

/// An interface's summed weight, over the distance between its aggregates' centres. It is a start
/// for a fit, in the order of the edges of `quotient`. An edge to a vertex past the aggregates,
/// which stands for the ground, keeps its sum.
values geometric_weights(const graph_data& fine, const partition& aggregates,
                         const graph_data& quotient);

}  // namespace hypercircle::detail

#endif
