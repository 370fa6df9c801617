// The paper's reshaping: solve on the aggregates, bound the error, split where it is large, repeat.

#ifndef HYPERCIRCLE_ADAPT_RESHAPE_HPP
#define HYPERCIRCLE_ADAPT_RESHAPE_HPP

#include <hypercircle/adapt/marking.hpp>
#include <hypercircle/adapt/splitting.hpp>
#include <hypercircle/detail/solve/engine.hpp>
#include <optional>

namespace hypercircle {

enum class error_estimator {
  equilibrated,  ///< sharp for any load, and safe from rounding
  saddle,        ///< the paper's bound over the saddle-point edge space
  tree           ///< the paper's bound over the spanning-tree edge space
};

/// The options that name no vertex.
struct reshape_settings {
  std::size_t max_aggregates = std::numeric_limits<std::size_t>::max();  ///< never exceeded
  double tolerance = 0;  ///< stop once the error's bound, relative to |u|_A, meets it for all loads

  /// Without either of these, the start has one aggregate for each component.
  std::optional<std::size_t> start_level;  ///< start from so many rounds of matching
  bool start_from_map = false;             ///< start from the connected aggregates in the map

  error_estimator estimator = error_estimator::equilibrated;
  marking_rule mark = bulk_marking{};
  splitting_rule split = level_set_splitting{};
  double efficiency = 1.1;  ///< of the equilibrated bounds
  double poincare = 0;      ///< for the paper's bounds; 0 to have it computed
  bool balance = false;
  unsigned threads = 1;
};

struct reshape_options : reshape_settings {
  std::vector<std::size_t> keep =
      {};  ///< positions in vertices(g) that are aggregates of their own
};

/// The same options, with the kept vertices as descriptors.
template <class Graph>
struct reshape_options_for : reshape_settings {
  std::vector<detail::vertex_of<Graph>> keep = {};
};

/// The bounds are on the error of the Galerkin solution.
struct reshape_state {
  std::size_t steps = 0;
  std::size_t aggregates = 0;
  error_bounds error;  ///< of the load with the largest relative error
  std::vector<error_bounds> loads;
};

enum class stop_reason { max_aggregates, tolerance, visitor, nothing_to_split };

struct reshape_result : reshape_state {
  stop_reason stopped_by = stop_reason::nothing_to_split;
};

/// Called at the start and after each step, with the maps up to date. Returning false stops.
using reshape_visitor = std::function<bool(const reshape_state&)>;

namespace detail {

struct aggregation_state : reshape_result {
  partition parts;
  values indicators;               ///< per vertex; several loads each count relative to their |u|^2
  std::vector<values> potentials;  ///< the Galerkin solution for each load
};

using reshaping_watcher = std::function<bool(const aggregation_state&)>;

/// `start` counts only with options.start_from_map.
aggregation_state reshape_network(const engine& fine, const std::vector<values>& loads,
                                  partition start, const reshape_options& options,
                                  const reshaping_watcher& visitor);

template <class Graph>
const reshape_options& by_position(const numbering<Graph>& /*number*/,
                                   const reshape_options& options) {
  return options;
}
template <class Graph, class OptionsGraph>
reshape_options by_position(const numbering<Graph>& number,
                            const reshape_options_for<OptionsGraph>& options) {
  return {options, number.positions_of(options.keep)};
}

inline bool needs_solver(const reshape_settings& options) {
  return options.estimator == error_estimator::equilibrated;
}

}  // namespace detail

/// Writes connected aggregates, numbered from 0, and each vertex's part of the squared error.
/// `loads` is one property map or a std::vector of them. The options are reshape_options or
/// reshape_options_for.
template <class Graph, class WeightMap, class LoadMaps, class AggregateMap, class IndicatorMap,
          class Options = reshape_options,
          detail::require_weighted<Graph, WeightMap, detail::vertex_inputs<LoadMaps, Graph>,
                                   detail::vertex_output<AggregateMap, Graph>,
                                   detail::vertex_output<IndicatorMap, Graph>> = 0>
reshape_result reshape(const Graph& g, WeightMap weight, const LoadMaps loads,
                       AggregateMap aggregate, IndicatorMap indicator, const Options& options = {},
                       const reshape_visitor& visitor = {}) {
  const detail::numbering number(g);
  detail::partition start;
  if constexpr (detail::is_readable<AggregateMap, detail::vertex_of<Graph>>()) {
    if (options.start_from_map) start = number.read_labels(aggregate);
  }
  const auto publish = [&](const detail::aggregation_state& state) {
    number.write(aggregate, state.parts.of);
    number.write(indicator, state.indicators);
  };
  const detail::engine fine(detail::make_network(number, weight), {options.threads},
                            detail::needs_solver(options));
  const detail::aggregation_state last = detail::reshape_network(
      fine, number.read_all(loads), std::move(start), detail::by_position(number, options),
      [&](const detail::aggregation_state& state) {
        if (visitor) publish(state);
        return !visitor || visitor(state);
      });
  publish(last);
  return static_cast<const reshape_result&>(last);
}

}  // namespace hypercircle

#endif
