// The Kron equivalent on terminals (Doerfler and Bullo 2013, doi:10.1109/TCSI.2012.2215780). Edges
// between the vertices that stay are kept as they are. Each connected piece of the others is
// replaced by edges among the nodes that it touches. If each piece's edges have its energy to
// within a fraction, then so has their sum.

#ifndef HYPERCIRCLE_SRC_REDUCE_KRON_KRON_HPP
#define HYPERCIRCLE_SRC_REDUCE_KRON_KRON_HPP

#include "reduce/weights/edge_fit.hpp"

namespace hypercircle::detail {

struct kron_equivalent {
  network reduced;  ///< without its fixed values
  std::vector<weighted_edge> equivalent_edges = {};

  /// If the equivalent is indefinite, no energy has a ratio. Its potentials are then within the
  /// bounds' distance from 1 of the true ones, in the norm of its weights' sizes.
  response_evidence response = {};
};

kron_equivalent eliminate_others(const large_solver& solver, const coarse_space& space,
                                 index terminal_count, const sparsity_goal& goal,
                                 const response_settings& settings);

}  // namespace hypercircle::detail

#endif
