// Aggregation for the preconditioner. Unlike the paper's matching it controls quality: it never
// joins two heavy groups of vertices through a light edge, which no smoother could make up for.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_COARSENING_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_COARSENING_HPP

#include "multilevel/grounded_rows.hpp"

namespace hypercircle::detail {

/// A coarse edge's resistance exceeds that of its summed weights by at most this fraction.
inline constexpr double most_lengthening = 0.5;

/// Aggregates grow to `size`, and may then take in leftovers; those around hubs have no limit.
/// Vertices that the smoother handles alone, as their leak dominates, get the label `count`.
partition strong_aggregates(const grounded_rows& fine, index size);

/// Joins every vertex to its heaviest neighbour. These aggregates can be large, which suits graphs
/// so well knit that small ones remove hardly any edges; the smoother does most of the work there.
partition heaviest_edge_aggregates(const grounded_rows& fine);

/// Makes each coarse system from the one above, starting at the top.
class contraction {
 public:
  explicit contraction(const adjacency& top);

  /// The Galerkin system P' A P, with its edges somewhat lighter where weights vary slowly.
  grounded_rows next(const grounded_rows& fine, const partition& aggregates);

  /// The most, over all aggregates so far, of the diagonal of their vertices over the weight that
  /// ties them to the rest. Rounding a vector adds about so many squared roundoffs to its energy.
  double stiffness() const { return stiffness_; }

 private:
  double evenness_ = 0;  // the share of edges whose ends have about the same heaviest weight
  values volume_;        // each aggregate's part of the top level's diagonal
  double stiffness_ = 1;
};

}  // namespace hypercircle::detail

#endif
