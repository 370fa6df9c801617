// Transfer factors: how the flow on an edge depends on the load at each vertex. Power engineers
// call them PTDF. By reciprocity they are the potentials of a dipole across the edge, so each edge
// takes one certified solve.

#ifndef HYPERCIRCLE_SOLVE_TRANSFER_FACTORS_HPP
#define HYPERCIRCLE_SOLVE_TRANSFER_FACTORS_HPP

#include <hypercircle/detail/solve/engine.hpp>
#include <mutex>

namespace hypercircle {

struct transfer_options {
  double tolerance = 1e-6;  ///< on the guaranteed error of each factor
  unsigned threads = 1;
  solve_method method = solve_method::automatic;
};

struct transfer_result {
  /// For each edge, the most by which any of its factors is off. A short in a loop of shorts has no
  /// flow of its own: its factors are NaN, and this is infinite.
  std::vector<double> error_upper;
  bool converged = false;
};

namespace detail {

/// Gets the number of a line, its factors and the bound on their error. Several threads may call it
/// at once.
using factor_sink = std::function<void(std::size_t, const values&, double)>;

/// For the network's right-hand sides, as are the loads of the next two.
transfer_result find_transfer_factors(const engine& solver, const arc_list& lines, double tolerance,
                                      const factor_sink& sink);

/// With their intervals. The load is balanced on floating components.
line_fluxes flows_on(const engine& solver, const arc_list& lines, const values& load);

std::vector<interval> find_flow_ranges(const engine& solver, const arc_list& lines,
                                       const values& lowest, const values& highest,
                                       double tolerance);

template <class Graph, class WeightMap>
arc_list listed_lines(const numbering<Graph>& number, const WeightMap& weight,
                      const std::vector<edge_of<Graph>>& listed) {
  arc_list lines;
  for (const edge_of<Graph>& e : listed) {
    lines.push_back({number(source(e, number.graph())), number(target(e, number.graph())),
                     static_cast<double>(get(weight, e))});
  }
  return lines;
}

template <class Graph, class WeightMap>
arc_list listed_lines(const numbering<Graph>& number, const WeightMap& /*weight*/,
                      const std::vector<weighted_edge>& listed) {
  arc_list lines;
  for (const auto& [from, to, own_weight] : listed) {
    if (from >= number.size() || to >= number.size() || !(own_weight > -HUGE_VAL))
      throw input_error("a listed line needs two vertices of the graph, and a weight");
    lines.push_back({static_cast<index>(from), static_cast<index>(to), own_weight});
  }
  return lines;
}

template <class Graph, class WeightMap>
engine transfer_engine(const numbering<Graph>& number, const WeightMap& weight,
                       const transfer_options& options) {
  return {make_network(number, weight, signs::any), {options.threads, options.method}, false};
}

}  // namespace detail

/// Writes to rows[k], at each vertex, the flow from the source of listed[k] to its target when a
/// unit enters at that vertex. The unit leaves through the fixed vertices and the leaks. On a
/// component that has neither, it leaves evenly through all vertices. The list holds edge
/// descriptors, or else weighted_edge by positions, as graph_file::lines does.
template <class Graph, class WeightMap, class RowMap, class Edge = detail::edge_of<Graph>,
          detail::require_weighted<Graph, WeightMap, detail::vertex_output<RowMap, Graph>> = 0>
transfer_result transfer_factors(const Graph& g, WeightMap weight, const std::vector<Edge>& listed,
                                 const std::vector<RowMap>& rows,
                                 const transfer_options& options = {}) {
  static_assert(detail::holds_doubles<RowMap>(),
                "hypercircle: certified factors must be stored as doubles");
  if (rows.size() != listed.size()) throw input_error("each edge needs one map for its factors");
  const detail::numbering number(g);
  std::mutex writing;
  return detail::find_transfer_factors(
      detail::transfer_engine(number, weight, options),
      detail::listed_lines(number, weight, listed), options.tolerance,
      [&](std::size_t k, const detail::values& factors, double /*error*/) {
        const std::lock_guard<std::mutex> lock(writing);
        number.write(rows[k], factors);
      });
}

/// For each edge, an interval that holds its flow under every load that lies between `lowest` and
/// `highest` at each vertex, and sums to zero on the edge's component. Where the limits allow no
/// such load, it holds for all loads between them. The limits may be infinite.
template <class Graph, class WeightMap, class LowestMap, class HighestMap,
          class Edge = detail::edge_of<Graph>,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<LowestMap, Graph>,
                                   detail::vertex_input<HighestMap, Graph>> = 0>
std::vector<interval> flow_ranges(const Graph& g, WeightMap weight, const std::vector<Edge>& listed,
                                  LowestMap lowest, HighestMap highest,
                                  const transfer_options& options = {}) {
  const detail::numbering number(g);
  return detail::find_flow_ranges(detail::transfer_engine(number, weight, options),
                                  detail::listed_lines(number, weight, listed), number.read(lowest),
                                  number.read(highest), options.tolerance);
}

}  // namespace hypercircle

#endif
