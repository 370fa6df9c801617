// The response of a coarse space. Up to a threshold it is measured in full, and is certain. That
// work grows as the cube of the number of aggregates, so above it the response is sampled.

#ifndef HYPERCIRCLE_SRC_REDUCE_RESPONSE_RESPONSE_HPP
#define HYPERCIRCLE_SRC_REDUCE_RESPONSE_RESPONSE_HPP

#include "reduce/response/sampled_response.hpp"

namespace hypercircle::detail {

/// Above this a reduction counts as large, and takes other defaults.
inline constexpr std::size_t most_measured_aggregates = most_reduced_aggregates;

inline bool is_large(std::size_t aggregates) {
  return aggregates > most_measured_aggregates;
}

struct response_settings {
  const reduction_visitor& visitor;
  std::size_t most_measured;

  bool is_sampled(std::size_t nodes) const { return nodes > most_measured; }
};

/// What is known of a reduced graph's response.
struct response_evidence {
  interval bounds = {};
  double risk = 0;
  std::optional<measured_response> measured = {};

  /// If nothing was measured: that of the reduced graph with no vertex fixed; but for a signed one
  /// on aggregates, that of the large graph.
  double gap = 1;
};

/// For edges that were chosen otherwise. An indefinite response has no bounds. One reduction may
/// call this up to `most_calls` times, and each call gets an equal part of the risk.
response_evidence judge_response(const large_solver& solver, const coarse_space& space,
                                 const arc_list& edges, double tolerance,
                                 const response_settings& settings, int most_calls);

/// With no vertex fixed. A response can be sampled only if this holds.
bool has_definite_matrix(const large_solver& solver, const coarse_space& space);

[[noreturn]] void refuse_indefinite_matrix();

}  // namespace hypercircle::detail

#endif
