// Fits the weights of a small network so that its fluxes and its potentials meet targets.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_FITTING_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_FITTING_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "linear/panel.hpp"

namespace hypercircle::detail {

struct fitting_sample {
  values load;
  values fluxes;
  values potentials;   ///< At fixed vertices they are imposed.
  values masses = {};  ///< weigh the potentials' squared residuals, beside 1 for each flux's
};

struct fitting_problem {
  compact_graph graph;
  vertex_values fixed;  ///< Their values are the samples'.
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
  double squared_residual = 0;        ///< of the fluxes, over all samples
  std::vector<panel> residuals = {};  ///< each sample's fluxes, less its targets
};

/// Positive weights with a small residual, which stay near `start` where the samples leave them
/// free.
fitted_weights fit_weights(const fitting_problem& problem, const values& start,
                           const fitting_effort& effort);

}  // namespace hypercircle::detail

#endif
