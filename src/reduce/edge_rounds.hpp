// Edges are added in rounds, until the response is within the tolerance or no more can help. The
// rounds are the same whether the response is known in full or from samples.

#ifndef HYPERCIRCLE_SRC_REDUCE_EDGE_ROUNDS_HPP
#define HYPERCIRCLE_SRC_REDUCE_EDGE_ROUNDS_HPP

#include <hypercircle/reduce/options.hpp>

namespace hypercircle::detail {

struct sparsity_goal {
  double tolerance = 0;
  std::size_t max_edges = 0;
  bool positive = false;
};

class edge_fit {
 public:
  virtual ~edge_fit() = default;

  virtual const arc_list& edges() const = 0;

  /// About how far their response is from 1.
  virtual double miss() = 0;

  /// The same, without a few places that stand out. Only this much calls for many more edges.
  virtual double widespread_miss(double miss) const { return miss; }

  /// Chooses edges up to this count, and fits their weights. Returns false if it cannot go on.
  virtual bool extend(std::size_t count) = 0;
};

struct round_limits {
  double most_growth;  ///< of the number of edges in a round, unless the response is far off
  int most_idle;       ///< rounds in a row that do not bring the response closer by a fiftieth
};

/// The edges of the round with the least miss.
arc_list best_of_rounds(edge_fit& fit, index nodes, const sparsity_goal& goal,
                        const round_limits& limits, const reduction_visitor& visitor);

/// Keeps the pairs with the largest weights, at most so many and none that is not positive.
void keep_largest(arc_list& pairs, std::size_t count);

/// The response, if the eigenvalues of L times a matrix within `radius` of S lie in the spectrum.
interval response_for(const interval& spectrum, double radius);

inline double distance_from_one(const interval& range) {
  return std::max(1 - range.lower, range.upper - 1);
}

/// The edges join aggregates and the ground, which is the node after them.
grounded_graph graph_of_edges(index aggregates, const arc_list& edges);
arc_list edges_of_graph(const grounded_graph& reduced);

}  // namespace hypercircle::detail

#endif
