// The Kron equivalent on terminals. Edges between the vertices that stay are kept as they are. Each
// connected piece of the others is replaced by edges among the nodes that it touches. If each
// piece's edges have its energy to within a share, then so has their sum.

#ifndef HYPERCIRCLE_SRC_REDUCE_KRON_HPP
#define HYPERCIRCLE_SRC_REDUCE_KRON_HPP

#include "reduce/edge_rounds.hpp"
#include "reduce/zoning.hpp"

namespace hypercircle::detail {

struct kron_equivalent {
  grounded_graph reduced;  ///< without its fixed values
  std::vector<weighted_edge> equivalent_edges;

  /// If the equivalent is indefinite, no energy has a ratio. Its potentials are then within this
  /// interval's distance from 1 of the true ones, in the norm of its weights' sizes.
  interval response;
  double gap = 1;  ///< of the reduced graph, with no vertex fixed
  double response_risk = 0;
};

struct kron_settings {
  std::size_t most_measured;  ///< the response of a piece that touches more nodes is sampled
  unsigned threads;
  const reduction_visitor& visitor;
};

kron_equivalent eliminate_others(const network& net, const zoning& zones, index terminal_count,
                                 const sparsity_goal& goal, const kron_settings& settings);

}  // namespace hypercircle::detail

#endif
