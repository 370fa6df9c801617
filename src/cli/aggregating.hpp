// What coarsen and adapt share.

#ifndef HYPERCIRCLE_SRC_CLI_AGGREGATING_HPP
#define HYPERCIRCLE_SRC_CLI_AGGREGATING_HPP

#include "cli/job.hpp"

namespace hypercircle::cli {

inline reshape_options reshaping_for(const job& j) {
  reshape_options options = j.args.reshaping;
  options.balance = j.args.balance;
  options.tolerance = j.args.tolerance.value_or(0);
  return options;
}

inline detail::partition matching_level(const job& j, const hierarchy& matchings,
                                        std::size_t level) {
  detail::partition parts{detail::indices(j.net().size()), 0};
  parts.count = static_cast<index>(matchings.aggregates(j.net().graph(), level, parts.of.data()));
  return parts;
}

inline hierarchy match_repeatedly(const job& j) {
  return {j.net().graph(), get(boost::edge_weight, j.net().graph())};
}

inline void report_state(job& j, const detail::aggregation_state& state) {
  j.result.aggregates = state.parts.count;
  for (const error_bounds& bounds : state.loads) j.result.loads.emplace_back().bounds = bounds;
  j.measure_true_errors(state.potentials);
}

}  // namespace hypercircle::cli

#endif
