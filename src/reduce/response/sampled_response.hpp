// The response of a reduced graph L, from the spectrum of L S and a number of solves that hardly
// grows with its size. Lanczos's method from random starts finds the extreme eigenvalues but for a
// small chance (Kuczynski and Wozniakowski 1992, doi:10.1137/0613066). See doc/proofs/sampling.md.

#ifndef HYPERCIRCLE_SRC_REDUCE_RESPONSE_SAMPLED_RESPONSE_HPP
#define HYPERCIRCLE_SRC_REDUCE_RESPONSE_SAMPLED_RESPONSE_HPP

#include "reduce/response/response_operator.hpp"

namespace hypercircle::detail {

struct response_check {
  interval estimate = {0, infinity};  ///< from Ritz values, which lie inside the spectrum
  interval bound = {0, infinity};     ///< lower S <= L^+ <= upper S, but for the risk
  bool gave_up = false;

  /// The last sixteen. Their energy is spread over all sizes of error, however rare the worst are.
  std::vector<response_sample> samples = {};
};

/// Refers to the visitor.
class sampled_response {
 public:
  sampled_response(const large_solver& solver, const coarse_space& space,
                   const reduction_visitor& visitor);

  const response_operator& as_operator() const { return response_; }

  /// Of the large graph with no vertex fixed. Only a definite matrix can be sampled.
  const certificate_basis& basis() const { return solver_.inner().basis(); }

  /// The edges join nodes. It may give up soon after the tolerance is seen to be missed.
  response_check check(const arc_list& edges, double tolerance, double risk,
                       bool may_give_up) const;

  /// A few rough steps, and no bound. They start from random loads on the edges of `source`, which
  /// finds the extremes soonest if its response is near 1.
  response_check estimate(const arc_list& edges, const graph_data& source, double tolerance,
                          random_source& random) const;

 private:
  engine solver_;
  response_operator response_;
  std::uint64_t hash_ = 0;  // of all that is checked but the edges
};

}  // namespace hypercircle::detail

#endif
