// What the options of reduce come to, where that depends on the number of aggregates.

#ifndef HYPERCIRCLE_SRC_REDUCE_GOALS_HPP
#define HYPERCIRCLE_SRC_REDUCE_GOALS_HPP

#include "reduce/edge_rounds.hpp"

namespace hypercircle::detail {

inline bool adapts(const reduction_options& options) {
  return !options.use_zones && options.terminals.empty();
}

/// The most aggregates that these options allow on the network.
std::size_t aggregate_limit(const network& net, const reduction_options& options);

/// The tolerance that the response is judged by, and the goal that its edges are chosen for.
double response_tolerance_for(const reduction_options& options, std::size_t aggregates);
sparsity_goal edge_goal_for(const network& net, const reduction_options& options,
                            std::size_t aggregates);

}  // namespace hypercircle::detail

#endif
