// Options of reduce.

#ifndef HYPERCIRCLE_REDUCE_OPTIONS_HPP
#define HYPERCIRCLE_REDUCE_OPTIONS_HPP

#include <hypercircle/reduce/results.hpp>
#include <hypercircle/solve/options.hpp>
#include <map>

namespace hypercircle {

/// The most aggregates whose response is measured in full, and is certain. That work grows as the
/// cube of their number, so with more the response is sampled.
inline constexpr std::size_t most_reduced_aggregates = 2000;

/// If neither a limit nor a tolerance is given.
inline constexpr std::size_t default_aggregates = 100;

/// The chance that the interval for a sampled response is wrong.
inline constexpr double sampled_response_risk = 1e-9;

/// The most aggregates that reduce takes on a graph with so many vertices.
constexpr std::size_t most_aggregates_for(std::size_t vertices) {
  return std::max<std::size_t>(200'000, (vertices + 1) / 2);
}

/// The aggregate of a vertex that has none.
inline constexpr std::size_t no_aggregate = std::numeric_limits<std::size_t>::max();

/// How a reduced graph will be handed on. Its guarantees cover what that form rounds.
enum class reduced_format {
  graph,          ///< weights and leaks as they are, as in GraphML and edge lists
  laplacian,      ///< a matrix, whose diagonal is a rounded sum and may swallow a small leak
  matrix_market,  ///< that matrix if there are leaks or negative weights, and else the weights
  circuit,        ///< a netlist or a case, which hold resistances, and values in other units
  any             ///< all of these
};

/// What the reduced graph's weights are fitted to.
enum class reduction_match {
  response,   ///< the aggregates' potentials, for every load on them
  flows,      ///< the interfaces' fluxes and the means under the given loads, by positive edges
  transport,  ///< as flows, on aggregates that follow the time of flight under the first load

  /// Flows if the graph has reference vertices, as a power grid has, and else the response. It is
  /// the response too with terminals, a basis, or a limit or a tolerance for the edges.
  automatic
};

/// The options that name no vertex. Where one is not set, reduce decides.
struct reduction_settings {
  /// Aggregates adapt to the loads until one of these two is met. With neither, there are 100. With
  /// no tolerance and no rule of the user's, guided matching makes up to half of them.
  std::optional<std::size_t> max_aggregates = {};
  std::optional<double> tolerance = {};  ///< on each load's guaranteed error, relative to |u|_A
  marking_rule mark = {};     ///< by default bulk marking, and more where there is far to go
  splitting_rule split = {};  ///< by default along a level set of a local potential
  bool use_zones = false;     ///< instead, take the aggregates that are in the map

  /// A floating component with no load, beside a grounded one, gets `no_aggregate`, and a dead
  /// end with no load joins the fixed vertices that it hangs on. Both happen anyway if such parts
  /// would not fit.
  bool drops_idle_components = false;

  /// For flows and transport, `tolerance` is on the flows' relative error, and zones need not be
  /// connected.
  reduction_match match = reduction_match::automatic;
  bool fits_flows() const {
    return match == reduction_match::flows || match == reduction_match::transport;
  }

  /// Edges are added until the response is this close to 1. By default they aim at 0.05, which
  /// grows to 0.25 between 2,000 and 10,000 aggregates, and any response within 0.25 will do. Only
  /// on up to 2,000 terminals must that aim be met. On the terminals of a graph with reference
  /// vertices the equivalent is exact, unless `tolerance` or one of these three is set.
  std::optional<double> response_tolerance = {};
  /// Leaks count as edges. With no terminals and neither of the two tolerances above, the default
  /// is as many as the large graph has, but with a basis at least 10,000.
  std::size_t max_edges = std::numeric_limits<std::size_t>::max();
  bool positive = false;  ///< use no negative weight

  /// For flows: also fit a constant flow on each edge, which gives the mean of the loads its true
  /// flows and means. By default a graph with reference vertices, such as a power grid, gets them,
  /// unless the format is a matrix.
  std::optional<bool> offsets = {};
  /// Constant flows that lines of the large graph carry besides their weights times their drops, as
  /// phase shifters do. The loads are those that give the potentials, and so count these already.
  std::vector<weighted_edge> line_offsets = {};

  /// Also find the sparse basis, which carries any load to the aggregates. It aims at an error of
  /// 0.05 with at most 64 entries a vertex. There is none above most_reduced_aggregates.
  bool basis = false;
  /// Either of these asks for the basis too, and allows no more aggregates than it can have. With
  /// the first, it is an error if negative weights leave none.
  bool requires_basis = false;
  std::optional<double> basis_tolerance = {};
  bool transfers = false;  ///< also find the transfer factors, by one more solve for each aggregate

  /// With capacities: keep inner vertices, or split aggregates, until the valid frequency is at
  /// least this. The edges then aim at a closer response.
  std::optional<double> frequency = {};
  double frequency_tolerance = 0.05;

  /// With terminals: keep other vertices too where that makes the result smaller, and never return
  /// more elements than the large graph has. By default only with a frequency.
  std::optional<bool> inner_vertices = {};

  /// False if more than capacities act in time, such as inductors. No bound in time is then given.
  bool is_first_order = true;

  reduced_format format = reduced_format::graph;
  bool balance = false;
  unsigned threads = 1;
  solve_method method = solve_method::automatic;
};

/// Vertices go by their position in vertices(g).
struct reduction_options : reduction_settings {
  std::vector<std::size_t> terminals = {};  ///< find the Kron equivalent on these vertices
  std::vector<std::size_t> keep = {};       ///< vertices that are aggregates of their own
  std::vector<double> shares = {};  ///< how an aggregate's load is spread; by default evenly
  /// For use in time, such as pore volumes. They are also the shares, if none are given and there
  /// are no terminals.
  std::vector<double> capacities = {};
  std::map<std::pair<std::size_t, std::size_t>, double> couplings = {};  ///< between two vertices

  /// Kept too, if they are no more than a tenth of the aggregates and those are not given.
  std::vector<std::size_t> keep_if_few = {};

  std::vector<monitored_edge> monitor = {};         ///< see reduced_model::monitored_flows
  monitor_rule monitored_by = monitor_rule::unset;  ///< for reports; see monitor_lines

  /// The part of each vertex's load that users of the reduced graph know only by its totals. For
  /// flows, a sixth of the aggregates then go where that hides most from monitored edges with
  /// limits.
  std::vector<double> demands = {};
};

/// The same options, with vertices as descriptors and numbers as property maps. Use these where a
/// descriptor is not its position, as in a filtered graph or one with listS.
template <class Graph>
struct reduction_options_for : reduction_settings {
  std::vector<detail::vertex_of<Graph>> terminals = {};
  std::vector<detail::vertex_of<Graph>> keep = {};
  any_vertex_map<Graph> shares = {};
  any_vertex_map<Graph> capacities = {};
  std::map<std::pair<detail::vertex_of<Graph>, detail::vertex_of<Graph>>, double> couplings = {};
  std::vector<detail::edge_of<Graph>> monitor = {};
};

enum class reduction_stage {
  aggregates,  ///< splitting; `count` is the number of aggregates
  response,    ///< `count` of the `total` solves are done; of about so many, if it is sampled
  weights,     ///< adding edges; `count` is their number
  transfers,   ///< `count` of the `total` solves are done
  flows,       ///< bounding the flows; `count` of the `total` loads are done
  basis,       ///< `count` of the `total` solves are done
  flow_fit,    ///< fitting the weights of a large reduced graph to flows; it has `count` vertices
  bounds       ///< bounding its errors; `count` of the `total` loads are done
};

struct reduction_progress {
  reduction_stage stage = reduction_stage::aggregates;
  std::size_t count = 0;
  std::size_t total = 0;
  double error_estimate = 1;  ///< of the loads while splitting, and then of the response; no bound
};

/// Returning false ends the splitting, or the adding of edges. The result is valid all the same.
using reduction_visitor = std::function<bool(const reduction_progress&)>;

/// In place of a load: the potentials that some simulator found on the reduced graph.
struct given_means {
  std::vector<double> values;
};

struct field_options {
  double tolerance = 0.05;  ///< on the guaranteed errors, relative to the energy norm
};

/// In place of the loads: reduce then fits the aggregates to three smooth ones.
struct no_loads {};

}  // namespace hypercircle

#endif
