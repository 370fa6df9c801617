// Resistances between terminals that may be regions, and the currents that flow between them.

#ifndef HYPERCIRCLE_SOLVE_TERMINALS_HPP
#define HYPERCIRCLE_SOLVE_TERMINALS_HPP

#include <hypercircle/detail/solve/engine.hpp>

namespace hypercircle {

struct terminal_options {
  /// On the width of each interval, relative to the resistance. Currents are guaranteed to its
  /// square root, relative to the unit that is driven.
  double tolerance = 1e-8;

  /// Positions in the list of terminals. If empty: (0, 1), (0, 2), ..., (1, 2) and so on.
  std::vector<std::pair<std::size_t, std::size_t>> pairs = {};

  bool one_to_all = false;  ///< instead, drive each terminal against all others, which are grounded
  unsigned threads = 1;
  solve_method method = solve_method::automatic;
};

struct terminal_result {
  /// For each pair, or each terminal. Both ends are infinite where no path exists.
  std::vector<interval> resistances;

  double summed_error_upper = 0;  ///< bounds the error of the summed current at every vertex
  double largest_error_upper = 0;
  bool converged = false;
};

namespace detail {

struct terminal_maps {
  bool wants_currents = false;
  bool wants_potential = false;  ///< for one pair: without a ground, its target is at 0
  values summed = {};
  values largest = {};
  values potential = {};
  double potential_error = 0;
};

terminal_result drive_terminals(const network& net, const std::vector<indices>& terminals,
                                const terminal_options& options, terminal_maps& maps,
                                const solve_counter& counter = {});

}  // namespace detail

/// Drives one unit between each pair of terminals. The vertices of a terminal are merged while it
/// is in use. Writes the current through each vertex, summed over the pairs and the largest of any;
/// either map may be discard{}.
template <class Graph, class WeightMap, class SummedMap, class LargestMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_output<SummedMap, Graph>,
                                   detail::vertex_output<LargestMap, Graph>> = 0>
terminal_result terminal_currents(
    const Graph& g, WeightMap weight,
    const std::vector<std::vector<detail::vertex_of<Graph>>>& terminals, SummedMap summed,
    LargestMap largest, const terminal_options& options = {}) {
  static_assert(detail::holds_doubles<SummedMap>() && detail::holds_doubles<LargestMap>(),
                "hypercircle: the bound is for doubles, so the current maps must hold them");
  const detail::numbering number(g);
  std::vector<detail::indices> numbered(terminals.size());
  for (std::size_t k = 0; k < terminals.size(); ++k) {
    for (const auto& v : terminals[k]) numbered[k].push_back(number(v));
  }
  detail::terminal_maps maps{!std::is_same_v<SummedMap, discard> ||
                             !std::is_same_v<LargestMap, discard>};
  terminal_result result = detail::drive_terminals(
      detail::make_network(number, weight, detail::signs::any), numbered, options, maps);
  if (maps.wants_currents) {
    number.write(summed, maps.summed);
    number.write(largest, maps.largest);
  }
  return result;
}

}  // namespace hypercircle

#endif
