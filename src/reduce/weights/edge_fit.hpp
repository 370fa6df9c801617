// Edges are added in rounds, until the response is within the tolerance or no more can help. The
// rounds are the same whether the response is known in full or from samples.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_EDGE_FIT_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_EDGE_FIT_HPP

#include "reduce/response/response.hpp"

namespace hypercircle::detail {

struct sparsity_goal {
  double tolerance = 0;
  std::size_t max_edges = 0;
  bool positive = false;
  bool is_exact = false;  ///< a Kron equivalent takes every edge that is not lost in rounding
};

struct fitted_edges {
  arc_list edges;  ///< between nodes
  response_evidence response;
};

/// A sparse Laplacian whose inverse is close to a response that was measured in full.
fitted_edges fit_to_measured(measured_response measured, const sparsity_goal& goal,
                             const reduction_visitor& visitor);

/// The same from a few hundred solves, at any size. One reduction may call this up to `most_calls`
/// times. Throws input_error unless the large graph's matrix is definite.
fitted_edges fit_to_samples(const large_solver& solver, const coarse_space& space,
                            const sparsity_goal& goal, const reduction_visitor& visitor,
                            std::size_t most_calls);

class edge_fit {
 public:
  virtual ~edge_fit() = default;

  virtual const arc_list& edges() const = 0;

  /// About how far their response is from 1.
  virtual double error() = 0;

  /// The same, without a few places that stand out. Only this much calls for many more edges.
  virtual double widespread_error(double error) const { return error; }

  /// Chooses edges up to this count, and fits their weights. Returns false if it cannot go on.
  virtual bool extend(std::size_t count) = 0;
};

struct round_limits {
  double most_growth;  ///< of the number of edges in a round, unless the response is far off
  int most_idle;       ///< rounds in a row that do not bring the response closer by a fiftieth
};

/// The edges of the round with the least error.
arc_list best_of_rounds(edge_fit& fit, index nodes, const sparsity_goal& goal,
                        const round_limits& limits, const reduction_visitor& visitor);

/// Each with its leverage for a weight: the size of its weight times its resistance.
arc_list with_leverages(arc_list edges, const values& resistances);

/// Those with the most leverage, in their order. The edges of `tree` come first, so that all stays
/// connected. It must be sorted by is_before.
arc_list strongest_edges(const arc_list& edges, const values& resistances, const arc_list& tree,
                         std::size_t count);

/// Keeps the pairs with the largest weights, at most so many and none that is not positive.
void keep_largest(arc_list& pairs, std::size_t count);

}  // namespace hypercircle::detail

#endif
