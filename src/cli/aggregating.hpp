// What the commands that bound Galerkin solutions share.

#ifndef HYPERCIRCLE_SRC_CLI_AGGREGATING_HPP
#define HYPERCIRCLE_SRC_CLI_AGGREGATING_HPP

#include <hypercircle/aggregation/connectivity.hpp>

#include "cli/job.hpp"
#include "graph/norms.hpp"

namespace hypercircle::cli {

inline reshape_options reshaping_for(const job& j) {
  j.net().require_positive(j.args.command);
  j.net().require_no_drops(j.args.command);
  j.require_one_boundary();
  reshape_options options = j.args.reshaping;
  options.balance = j.args.balance;
  options.tolerance = j.args.tolerance.value_or(0);
  return options;
}

inline detail::partition matching_level(const job& j, const hierarchy& matchings,
                                        std::size_t level) {
  detail::partition parts{detail::indices(j.net().size()), 0};
  parts.count = static_cast<index>(matchings.aggregates(j.net().graph(), level, parts.of.data()));
  return with_whole_groups(j.net(), std::move(parts));
}

inline hierarchy match_repeatedly(const job& j) {
  return hierarchy(j.net());
}

/// Says what the bounds leave out. `galerkin` has the Galerkin solutions, if they are what is
/// bounded.
inline void qualify_bounds(job& j, const std::vector<values>& galerkin) {
  j.result.covers_rounding = detail::needs_solver(j.args.reshaping);
  if (!j.result.covers_rounding && !j.loads.empty())
    j.notes.push_back({note_code::imprecise, "the paper's upper bound does not cover rounding"});
  double total_weight = 0;
  for (index i = 0; i < j.net().size(); ++i) total_weight += j.net().diagonal(i);
  for (std::size_t k = 0; k < galerkin.size(); ++k) {
    const double rounding =
        DBL_EPSILON * detail::largest_magnitude(galerkin[k], 1) * std::sqrt(total_weight);
    if (!(j.result.loads[k].bounds.upper > 0 && j.result.loads[k].bounds.upper < 100 * rounding))
      continue;
    j.notes.push_back(
        {note_code::imprecise,
         "the bounds are for the Galerkin solution as it was computed in doubles, whose rounding "
         "may be much of this error"});
    return;
  }
}

inline void report_state(job& j, const detail::aggregation_state& state) {
  j.result.aggregates = state.parts.count;
  for (const error_bounds& bounds : state.loads) j.result.loads.emplace_back().bounds = bounds;
  qualify_bounds(j, state.potentials);
  j.measure_true_errors(state.potentials);
}

}  // namespace hypercircle::cli

#endif
