// The response S = Q' A^+ Q as an operator on the nodes, for when it is too large to measure in
// full. Loads are measured in the norm |c|^2 = c'Sc, and means in |y|^2 = y'S^+ y. A potential that
// is constant on each aggregate has those constants as its means, so S^+ is at most the Laplacian W
// of the summed weights.

#ifndef HYPERCIRCLE_SRC_REDUCE_RESPONSE_RESPONSE_OPERATOR_HPP
#define HYPERCIRCLE_SRC_REDUCE_RESPONSE_RESPONSE_OPERATOR_HPP

#include <hypercircle/graph/generators.hpp>

#include "reduce/response/measured_response.hpp"

namespace hypercircle::detail {

/// Loads on the nodes, and the means that they raise.
struct response_sample {
  values load;
  values means = {};
  double error = infinity;        ///< bounds the norm of the means less S times the load
  interval norm = {0, infinity};  ///< of the load
};

/// The solver's matrix must be definite. Its fixed vertices are held at zero. Safe
/// to use from several threads at once, if `on_solved` is.
class response_operator {
 public:
  response_operator(engine solver, const coarse_space& space, std::function<void()> on_solved = {});

  index size() const { return summed_.size(); }
  index ground() const { return size() > aggregates_.count ? aggregates_.count : none; }
  int threads() const { return solver_.inner().threads; }

  /// W, with the ground and the fixed aggregates fixed. Its weights are right to a millionth.
  const network& summed() const { return summed_; }

  /// Finds the means, by certified solves to this tolerance.
  void apply(std::vector<response_sample>& samples, double tolerance,
             solve_method method = solve_method::automatic) const;

  /// Removes what rounding has left of a load's sum on each floating component. Returns the 1-norm
  /// of the change.
  double balance(values& load) const;

  /// Bounds the norm of any load with this 1-norm.
  double norm_for_sum(double sum) const;

 private:
  void take_means(const refined& solved, response_sample& sample) const;

  engine solver_;
  partition aggregates_;
  share_matrix shares_;
  network summed_;
  values degrees_;  // the diagonal of W
  std::function<void()> on_solved_;
};

/// B' sqrt(w) times independent normal numbers, for edges of positive weight w. Adds a bound on the
/// 1-norm of its rounding to `rounding`.
values random_edge_load(const graph_data& graph, random_source& random, double& rounding);

}  // namespace hypercircle::detail

#endif
