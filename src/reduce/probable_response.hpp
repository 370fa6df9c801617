// The response of a reduced graph L, from the spectrum of L S and a number of solves that hardly
// grows with its size. doc/method.md has the proof.

#ifndef HYPERCIRCLE_SRC_REDUCE_PROBABLE_RESPONSE_HPP
#define HYPERCIRCLE_SRC_REDUCE_PROBABLE_RESPONSE_HPP

#include "reduce/check_seed.hpp"

namespace hypercircle::detail {

struct check_goal {
  double tolerance = 0;
  double risk = 0;
  bool may_give_up = false;  ///< soon after the tolerance is seen to be missed
};

struct response_check {
  interval estimate = {0, infinity};  ///< from Ritz values, which lie inside the spectrum
  interval bound = {0, infinity};     ///< lower S <= L^+ <= upper S, but for the risk
  bool gave_up = false;

  /// The last sixteen. Their energy is spread over all sizes of miss, however rare the worst are.
  std::vector<response_sample> samples = {};
};

/// The edges join nodes. No vertex may be fixed.
response_check probable_response(const response_operator& response, const arc_list& edges,
                                 const check_goal& goal, const check_seed& seed);

/// A few rough steps, and no bound. They start from random loads on the edges of `source`, which
/// finds the extremes soonest if its response is near 1.
response_check estimated_response(const response_operator& response, const arc_list& edges,
                                  const graph_data& source, random_source& random);

}  // namespace hypercircle::detail

#endif
