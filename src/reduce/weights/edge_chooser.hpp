// Chooses edges where the response is known in full, and so is its inverse, the dense Laplacian
// S^+. They join places of the response's tree, the lower first.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_EDGE_CHOOSER_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_EDGE_CHOOSER_HPP

#include "reduce/weights/edge_fit.hpp"

namespace hypercircle::detail {

/// Refers to the response.
class edge_chooser {
 public:
  edge_chooser(const measured_response& response, const dense_matrix& matrix, bool positive);

  const dense_matrix& resistances() const { return resistance_; }

  /// The tree's branches, each with one over its resistance.
  const arc_list& branches() const { return branches_; }

  /// These add edges with no weight. The first takes up to so many where the resistances of
  /// `current` are worst, and so finds those that noise hides in S^+. The second takes those where
  /// S^+ has the most leverage, or draws them with chances in proportion to that (Spielman and
  /// Srivastava 2011, doi:10.1137/080734029). Around a hub, S^+ is a clique of light edges, and
  /// only a draw spreads a few over all of it.
  void add_worst(arc_list& edges, const dense_matrix& current, std::size_t count) const;
  void add_largest(arc_list& edges, std::size_t count, bool at_random) const;

  /// The same edges with the weights that they have in S^+.
  arc_list truncated(arc_list edges) const;

  arc_list strongest(const arc_list& edges, std::size_t count) const;

 private:
  template <class Visit>
  void each_open_pair(const arc_list& edges, Visit visit) const;

  const node_tree& tree_;
  double noise_;
  bool positive_;
  dense_matrix resistance_;
  dense_matrix entries_;
  arc_list branches_;
};

}  // namespace hypercircle::detail

#endif
