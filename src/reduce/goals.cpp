#include "reduce/goals.hpp"

#include <numeric>

#include "arithmetic/floating_point.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t default_aggregates = 100;

// The least share of the aggregates to mark, when they have come this part of the way.
double least_marked_share(double way) {
  return way < 1.0 / 32 ? 1 : way < 1.0 / 4 ? 0.5 : 0.2;
}

}  // namespace

std::size_t aggregate_limit(const network& net, const reduction_options& options) {
  if (options.max_aggregates) return *options.max_aggregates;
  if (!adapts(options)) return most_aggregates_for(net.size());
  return options.tolerance ? std::max<std::size_t>(most_reduced_aggregates, (net.size() + 1) / 2)
                           : default_aggregates;
}

double response_tolerance_for(const reduction_options& options, std::size_t aggregates) {
  if (options.response_tolerance != default_response_tolerance) return options.response_tolerance;
  return aggregates > most_reduced_aggregates ? 0.25 : 0.05;
}

sparsity_goal edge_goal_for(const network& net, const reduction_options& options,
                            std::size_t aggregates) {
  const bool is_limited =
      aggregates > most_reduced_aggregates && options.max_edges == reduction_options{}.max_edges;
  return {std::min(response_tolerance_for(options, aggregates),
                   options.tolerance.value_or(infinity) / 3),
          is_limited ? net.rows().edge_count() + net.conditions().leaks.size() : options.max_edges,
          options.positive};
}

marking_rule marking_towards(const partition& aggregates, std::size_t limit, bool has_tolerance,
                             double share) {
  return [&aggregates, limit, has_tolerance, share](const std::vector<double>& indicators) {
    std::vector<std::size_t> marked = bulk_marking{share}(indicators);
    if ((has_tolerance ? aggregates.count : limit) <= most_reduced_aggregates) return marked;
    const double way = has_tolerance ? 1 : aggregates.count / static_cast<double>(limit);
    const auto least =
        static_cast<std::size_t>(least_marked_share(way) * static_cast<double>(indicators.size()));
    // The splitter lists the aggregates with the largest indicator first.
    marked.resize(std::max(marked.size(), least));
    std::iota(marked.begin(), marked.end(), 0);
    return marked;
  };
}

}  // namespace hypercircle::detail
