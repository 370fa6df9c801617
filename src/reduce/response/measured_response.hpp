// The response S = Q' A^+ Q of the aggregates, enclosed by one certified solve for each. Its nodes
// are the aggregates and, if there are leaks, the ground after them. Fixed aggregates are nodes
// like any other here: their values belong to the load.

#ifndef HYPERCIRCLE_SRC_REDUCE_RESPONSE_MEASURED_RESPONSE_HPP
#define HYPERCIRCLE_SRC_REDUCE_RESPONSE_MEASURED_RESPONSE_HPP

#include "flux/node_tree.hpp"
#include "graph/ground.hpp"
#include "reduce/aggregates/coarse_space.hpp"
#include "reduce/large_solver.hpp"
#include "reduce/response/node_paths.hpp"

namespace hypercircle::detail {

/// In the tree's coordinates, (1 - radius) R R' <= S <= (1 + radius) R R' for the lower triangular
/// R.
struct measured_response {
  node_tree tree;  ///< rooted at the ground or at fixed aggregates, where there are any
  dense_matrix factor;
  double radius = infinity;
  double inverse_norm = infinity;  ///< bounds the 2-norm of R^-1
  double noise = 0;                ///< about the error of one entry

  /// These are 1 with positive weights. The means of the solution for an oscillation are at most
  /// oscillation_factor times its local flux, and the means of any potential at most norm_factor
  /// times its norm.
  double oscillation_factor = 1;
  double norm_factor = 1;

  /// If negative weights make the response indefinite: loads on the nodes whose energy is negative.
  std::vector<values> negative_loads = {};
  bool is_indefinite = false;

  /// Of the large graph with no vertex fixed.
  double gap = 1;
  bool has_definite_matrix = true;

  /// Only if that is indefinite: for each branch's solution, scaled, a column with its difference
  /// across each negative edge and then leak, times the root of the weight's size. And the error in
  /// the 2-norm.
  dense_matrix negative_differences = {};
  double difference_error = 0;
};

/// The sums of the weights' sizes between the nodes.
compact_graph node_graph(const network& net, const partition& aggregates);

/// For a reduced graph whose inverse is at most `upper` times S.
node_paths paths_in_tree(const measured_response& measured, index aggregates, double upper);

/// Solves accurately enough that the radius is a small part of `tolerance`, if doubles allow.
measured_response measure_response(const large_solver& solver, const coarse_space& space,
                                   double tolerance, const reduction_visitor& visitor);

/// lower S <= L^+ <= upper S, safe against rounding, for edges that join nodes. An estimate of the
/// spectrum of L S saves time.
interval confirmed_response(const measured_response& response, arc_list edges,
                            const std::optional<interval>& estimate = {});

/// The response, if the eigenvalues of L times a matrix within `radius` of S lie in the spectrum.
interval response_for(const interval& spectrum, double radius);

/// Throws input_error if it is indefinite.
void require_definite(const measured_response& response);

}  // namespace hypercircle::detail

#endif
