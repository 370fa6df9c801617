// A small graph that stands in for the original, with one vertex for each aggregate. It is fitted
// to given loads, and guarantees nothing; hypercircle/reduce/model.hpp has one that does.

#ifndef HYPERCIRCLE_ADAPT_REDUCE_HPP
#define HYPERCIRCLE_ADAPT_REDUCE_HPP

#include <hypercircle/detail/solve/engine.hpp>
#include <hypercircle/graph/laplacian_matrix.hpp>

namespace hypercircle {

enum class reduced_weights {
  fitted,  ///< the positive weights and leaks of reduction_match::flows
  sum      ///< the Galerkin operator, which conducts too well
};

struct reduce_options {
  reduced_weights weights = reduced_weights::fitted;
  bool balance = false;
  unsigned threads = 1;
};

/// Its conditions are the fixed aggregates and the leaks.
struct reduced_graph : grounded_graph {
  /// For each load, how far the reduced potentials are from the aggregates' mean potentials: a
  /// relative 2-norm, weighted by size. It is measured, not guaranteed, and only for these loads.
  std::vector<double> misfit;

  bool converged = true;  ///< whether the potentials behind the misfit are confirmed
};

namespace detail {

reduced_graph reduce_network(const engine& fine, const std::vector<values>& loads,
                             const partition& aggregates, const reduce_options& options);

}  // namespace detail

/// `loads` is one property map or a std::vector of them. No aggregate may mix free vertices with
/// fixed ones, or span two components; those of reshape never do.
template <class Graph, class WeightMap, class LoadMaps, class AggregateMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_inputs<LoadMaps, Graph>,
                                   detail::vertex_input<AggregateMap, Graph>> = 0>
reduced_graph reduce_graph(const Graph& g, WeightMap weight, const LoadMaps loads,
                           AggregateMap aggregate, const reduce_options& options = {}) {
  const detail::numbering number(g);
  const detail::engine fine(detail::make_network(number, weight), {options.threads});
  return detail::reduce_network(fine, number.read_all(loads), number.read_labels(aggregate),
                                options);
}

}  // namespace hypercircle

#endif
