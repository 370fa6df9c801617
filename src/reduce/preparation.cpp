// From what the user gives reduce to what its stages take: plain loads, and no idle components.

#include <hypercircle/graph/generators.hpp>

#include "arithmetic/floating_point.hpp"
#include "reduce/checks.hpp"
#include "reduce/goals.hpp"
#include "reduce/stages.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::uint64_t probing_load_count = 3;

// The options for the network without its idle components.
reduction_options restricted_options(reduction_options options, const load_map& large) {
  if (large.kept().empty()) return options;
  const indices place = large.extended(singletons(large.net().size()).of, none);
  for (std::size_t& v : options.keep) v = place[v];
  for (std::size_t& v : options.terminals) v = place[v];
  if (options.shares.size() == place.size()) options.shares = large.restricted(options.shares);
  if (!options.capacities.empty()) options.capacities = large.restricted(options.capacities);
  std::vector<weighted_edge> lines;
  for (const auto& [from, to, offset] : options.line_offsets) {
    if (offset != 0 && place[from] != none) lines.push_back({place[from], place[to], offset});
  }
  options.line_offsets = std::move(lines);
  return options;
}

indices vertices_to_keep(const network& net, const std::vector<values>& loads,
                         const reduction_options& options) {
  const bool would_not_fit =
      net.components().count > aggregate_limit(net, options) && adapts(options);
  if (options.use_zones || net.has_drops() || !(options.drops_idle_components || would_not_fit))
    return {};
  return vertices_in_use(net, loads, options.terminals.empty() ? options.keep : options.terminals);
}

}  // namespace

std::vector<values> probing_loads(const network& net) {
  std::vector<values> loads;
  for (std::uint64_t seed = 1; seed <= probing_load_count; ++seed)
    loads.push_back(smoothed_noise(net, smooth_load_steps, seed));
  return loads;
}

reduced_network reduce_with_guarantee(const network& net,
                                      const std::vector<values>& right_hand_sides,
                                      partition user_zones, const reduction_options& options,
                                      const reduction_visitor& visitor, std::size_t most_measured) {
  const default_rounding guard;
  const method_scope method(options.method);
  const network stated = net.with_held_drops_fixed();
  check_reduction_options(stated, options);
  if (!right_hand_sides.empty() || options.tolerance)
    stated.require_no_drops("a bound for a load's totals");
  if (!options.capacities.empty())
    stated.check_capacities(values(options.capacities.begin(), options.capacities.end()));
  std::vector<values> own;  // the loads, if they are not the ones that were given
  const network plain =
      stated.translates_loads() ? stated.translate(own = right_hand_sides) : stated;
  const std::vector<values>& given = stated.translates_loads() ? own : right_hand_sides;
  for (const values& load : given) plain.check_load(load, options.balance);

  const load_map large(stated, plain, vertices_to_keep(plain, given, options));
  if (!large.kept().empty()) {
    own.resize(given.size());
    for (std::size_t k = 0; k < own.size(); ++k) own[k] = large.restricted(given[k]);
  }
  const bool needs_loads =
      adapts(options) || options.tolerance || options.match == reduction_match::flows;
  const bool are_loads_given = !given.empty();
  if (!are_loads_given && needs_loads) own = probing_loads(large.net());
  const reduction_options chosen = restricted_options(options, large);
  return run_stages(large, own.empty() ? given : own, are_loads_given, std::move(user_zones),
                    chosen, visitor, most_measured);
}

}  // namespace hypercircle::detail
