// The paper's loop, for a reduced graph: estimate by local fluxes, mark, split.

#ifndef HYPERCIRCLE_SRC_REDUCE_ADAPTATION_HPP
#define HYPERCIRCLE_SRC_REDUCE_ADAPTATION_HPP

#include "reduce/load_solutions.hpp"
#include "reduce/local_fluxes.hpp"

namespace hypercircle::detail {

struct adaptation_goal {
  std::size_t max_aggregates = 0;
  std::optional<double> rest_share;  ///< enough, once |t| / |u| is below this for all loads
  bool ties_negative_edges = false;
};

/// Without a goal for the rest, the variation of the potential counts too.
stop_reason adapt_zoning(const network& net, const std::vector<values>& loads,
                         const std::vector<load_solution>& solutions, zoning& zones,
                         const adaptation_goal& goal, unsigned threads,
                         const reduction_visitor& visitor);

/// Joins aggregates that make the response indefinite. Returns whether there were any to join.
bool merge_negative_parts(const network& net, const std::vector<values>& negative_loads,
                          const std::vector<std::size_t>& keep, zoning& zones);

}  // namespace hypercircle::detail

#endif
