// Weights for chosen edges, from samples: loads c on the nodes, with their true means y. They make
// the hypercircle functional
//
//     sum of |L y - c|^2  in the norm of L^+
//
// small. For positive weights its gradient is the sum of (difference of y)^2 - (difference of L^+
// c)^2. With the norm held fixed it is a least-squares problem, in which weights may have either
// sign.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_SAMPLE_FIT_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_SAMPLE_FIT_HPP

#include "multilevel/panel_solver.hpp"
#include "reduce/response/response_operator.hpp"
#include "reduce/weights/near_pairs.hpp"

namespace hypercircle::detail {

/// Called now and then during long work.
using heartbeat = std::function<void()>;

class sample_fit {
 public:
  /// Starts from these edges, whose weights must be positive. `ground` is a node, or none.
  sample_fit(index nodes, index ground, arc_list edges, int threads, heartbeat beat);

  /// In the order of their ends, the lower first.
  const arc_list& edges() const { return edges_; }
  compact_graph graph() const;
  std::size_t random_count() const;

  /// Random samples have about the same energy in every direction, and so show the resistances.
  void add_samples(const std::vector<response_sample>& samples, bool are_random);

  /// Scales the last sixteen down, until on no edge their squared differences are over `ratio`
  /// times those of all the random samples. What counts for far more is met at any cost elsewhere.
  void limit_last_samples(double ratio);

  void clear_samples() { samples_.clear(); }

  /// Multiplies each weight by the root of the ratio of the gradient's two terms, so many times.
  /// The result gives the norm from then on.
  void fit_positive(int steps);

  /// Conjugate gradients on the least squares. Edges that end with no weight are omitted.
  void fit_least_squares(int steps, bool positive);

  /// About the true resistance across each pair.
  values resistances(const arc_list& pairs) const;

  /// For each pair, about how far the functional would fall if it got a weight, with that weight's
  /// sign.
  values gains(const std::vector<near_pair>& pairs) const;

  /// The root of the functional over the energy, for the random samples.
  double relative_error() const;

  void set_edges(arc_list edges);

 private:
  struct sample_panel {
    panel loads;
    panel means;
    bool is_random;
  };

  template <class Term>
  values summed(bool only_random, const Term& term) const;
  values squared_differences(const arc_list& pairs, bool only_random) const;
  panel residual_of(const sample_panel& sample) const;
  values descent(const arc_list& pairs) const;
  void improve(int steps, bool positive);

  index nodes_;
  index ground_;
  arc_list edges_;
  int threads_;
  heartbeat beat_;
  std::vector<sample_panel> samples_;
  std::optional<panel_solver> norm_;
};

}  // namespace hypercircle::detail

#endif
