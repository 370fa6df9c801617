// The effective resistance across every edge and at every vertex, each in a guaranteed interval,
// and the measures that follow from them. All come from one factor, and a solve for each entry that
// it leaves too wide. They throw factor_too_large if the factor would not fit.

#ifndef HYPERCIRCLE_SPECTRAL_RESISTANCES_HPP
#define HYPERCIRCLE_SPECTRAL_RESISTANCES_HPP

#include <hypercircle/detail/graph/edge_transfer.hpp>
#include <hypercircle/detail/graph/network.hpp>
#include <hypercircle/solve/options.hpp>
#include <hypercircle/spectral/progress.hpp>

namespace hypercircle {

struct all_resistances_options {
  double tolerance = 1e-6;  ///< on the width of each interval, relative to its value
  unsigned threads = 1;     ///< for the solves

  /// `multilevel` needs no factor, but a solve for every entry. So do negative weights.
  solve_method method = solve_method::automatic;
};

struct all_resistances_result {
  double largest_width = 0;  ///< of an interval, relative to its value
  std::size_t solves = 0;
  bool converged = false;
};

struct vertex_resistances_result : all_resistances_result {
  /// The sum of the resistances of all pairs of vertices that a path joins, also through the
  /// ground.
  interval kirchhoff;
};

namespace detail {

struct interval_list {
  values lower;
  values upper;
};

all_resistances_result resistances_across(const network& given, const arc_list& lines,
                                          const all_resistances_options& options,
                                          const spectral_visitor& visitor, interval_list& found);

/// Either list may be null. Closeness needs positive weights.
vertex_resistances_result resistances_at_vertices(const network& given,
                                                  const all_resistances_options& options,
                                                  const spectral_visitor& visitor,
                                                  interval_list* resistances,
                                                  interval_list* closeness);

values midpoints(const interval_list& all);

}  // namespace detail

/// Writes the resistance between the ends of each edge, in the whole graph. Times the edge's weight
/// it is the chance that a random spanning tree has the edge, and 1 for a bridge.
template <class Graph, class WeightMap, class LowerMap, class UpperMap,
          detail::require_weighted<Graph, WeightMap, detail::an_edge_list<Graph>,
                                   detail::edge_output<LowerMap, Graph>,
                                   detail::edge_output<UpperMap, Graph>> = 0>
all_resistances_result edge_resistances(const Graph& g, WeightMap weight, LowerMap lower,
                                        UpperMap upper, const all_resistances_options& options = {},
                                        const spectral_visitor& visitor = {}) {
  static_assert(detail::holds_doubles<LowerMap>() && detail::holds_doubles<UpperMap>(),
                "hypercircle: the ends of intervals must be stored as doubles");
  const detail::numbering number(g);
  const detail::network net = detail::make_network(number, weight, detail::signs::any);
  const detail::edge_transfer transfer(number, weight, net.graph());
  detail::interval_list found;
  const all_resistances_result result =
      detail::resistances_across(net, transfer.lines(), options, visitor, found);
  transfer.write_lines(lower, found.lower);
  transfer.write_lines(upper, found.upper);
  return result;
}

/// Writes the resistance from each vertex to the ground, which is all fixed vertices and leaks. On
/// a component that has neither, it writes the diagonal of the pseudo-inverse.
template <class Graph, class WeightMap, class LowerMap, class UpperMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_output<LowerMap, Graph>,
                                   detail::vertex_output<UpperMap, Graph>> = 0>
vertex_resistances_result vertex_resistances(const Graph& g, WeightMap weight, LowerMap lower,
                                             UpperMap upper,
                                             const all_resistances_options& options = {},
                                             const spectral_visitor& visitor = {}) {
  static_assert(detail::holds_doubles<LowerMap>() && detail::holds_doubles<UpperMap>(),
                "hypercircle: the ends of intervals must be stored as doubles");
  const detail::numbering number(g);
  detail::interval_list found;
  const vertex_resistances_result result = detail::resistances_at_vertices(
      detail::make_network(number, weight, detail::signs::any), options, visitor, &found, nullptr);
  number.write(lower, found.lower);
  number.write(upper, found.upper);
  return result;
}

/// Writes 1 over the sum of a vertex's resistances to all that a path joins it to, or 0 if there is
/// none (Brandes and Fleischer 2005). Each is right to the result's largest_width.
template <
    class Graph, class WeightMap, class CentralityMap,
    detail::require_weighted<Graph, WeightMap, detail::vertex_output<CentralityMap, Graph>> = 0>
vertex_resistances_result current_flow_closeness(const Graph& g, WeightMap weight,
                                                 CentralityMap centrality,
                                                 const all_resistances_options& options = {},
                                                 const spectral_visitor& visitor = {}) {
  const detail::numbering number(g);
  detail::interval_list found;
  const vertex_resistances_result result = detail::resistances_at_vertices(
      detail::make_network(number, weight, detail::signs::any), options, visitor, nullptr, &found);
  number.write(centrality, detail::midpoints(found));
  return result;
}

}  // namespace hypercircle

#endif
