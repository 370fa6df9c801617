#include "reduce/goals.hpp"

#include "arithmetic/floating_point.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t default_aggregates = 100;

}  // namespace

std::size_t aggregate_limit(const network& net, const reduction_options& options) {
  if (options.max_aggregates) return *options.max_aggregates;
  if (!adapts(options)) return most_aggregates_for(net.size());
  if (!options.tolerance) return default_aggregates;
  if (options.transfers || options.basis_tolerance) return most_reduced_aggregates;
  return std::max<std::size_t>(most_reduced_aggregates, (net.size() + 1) / 2);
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

}  // namespace hypercircle::detail
