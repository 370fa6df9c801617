// Fits the weights of a small network so that its potentials meet targets.

#ifndef HYPERCIRCLE_SRC_ADAPT_FITTING_HPP
#define HYPERCIRCLE_SRC_ADAPT_FITTING_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

struct fitting_problem {
  compact_graph graph;
  vertex_values fixed;
  vertex_values leaks;
  values sizes;  ///< weigh each vertex's miss
  std::vector<values> loads;
  std::vector<values> targets;  ///< of weighted mean zero on each floating component
};

/// The relative, size-weighted distance from each target, with these weights.
std::vector<double> misfits(const fitting_problem& problem, const values& weights);

/// Positive weights with small misfits, which stay near `start` where the loads leave them free.
values fit_weights(const fitting_problem& problem, const values& start);

}  // namespace hypercircle::detail

#endif
