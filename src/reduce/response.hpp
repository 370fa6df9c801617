// The response S = Q' A^+ Q of the aggregates, enclosed by one certified solve for each. Its nodes
// are the aggregates and, if there are leaks, the ground after them. Fixed aggregates are nodes
// like any other here: their values belong to the load.

#ifndef HYPERCIRCLE_SRC_REDUCE_RESPONSE_HPP
#define HYPERCIRCLE_SRC_REDUCE_RESPONSE_HPP

#include "flux/node_tree.hpp"
#include "reduce/node_paths.hpp"
#include "reduce/zoning.hpp"

namespace hypercircle::detail {

/// In the tree's coordinates, (1 - radius) R R' <= S <= (1 + radius) R R' for the lower triangular
/// R.
struct measured_response {
  node_tree tree;  ///< rooted at the ground or at fixed aggregates, where there are any
  dense_matrix factor;
  double radius = infinity;
  double inverse_norm = infinity;  ///< bounds the 2-norm of R^-1
  double noise = 0;                ///< about the error of one entry

  /// These are 1 with positive weights. The means of the solution for a rest are at most
  /// rest_factor times its local flux, and the means of any potential at most norm_factor times its
  /// norm.
  double rest_factor = 1;
  double norm_factor = 1;

  /// If negative weights make the response indefinite: loads on the nodes whose energy is negative.
  std::vector<values> negative_loads = {};
  bool is_indefinite = false;

  /// Of the large graph with no vertex fixed.
  double gap = 1;
  bool has_definite_matrix = true;

  /// Only if that is indefinite: for each branch's solution, scaled, a column with its drop across
  /// each negative edge and then leak, times the root of the weight's size. And the error in the
  /// 2-norm.
  dense_matrix negative_drops = {};
  double drop_error = 0;
};

/// The sums of the weights' sizes between the nodes.
compact_graph node_graph(const network& net, const partition& aggregates);

/// The network in which no vertex is fixed, and shorts join those of each fixed aggregate.
network released(const network& net, const partition& aggregates, const share_matrix& shares);

/// Its negative edges, and then its negative leaks as edges to `none`.
array<arc> negative_edges(const network& net);

/// For a reduced graph whose inverse is at most `upper` times S.
node_paths paths_in_tree(const measured_response& measured, index aggregates, double upper);

/// Solves accurately enough that the radius is a small part of `tolerance`, if doubles allow.
measured_response measure_response(const network& net, const zoning& zones, double tolerance,
                                   unsigned threads, const reduction_visitor& visitor);

/// Throws input_error if it is indefinite.
void require_definite(const measured_response& response);

}  // namespace hypercircle::detail

#endif
