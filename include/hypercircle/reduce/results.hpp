// Results of reduce, and of the model that it returns.

#ifndef HYPERCIRCLE_REDUCE_RESULTS_HPP
#define HYPERCIRCLE_REDUCE_RESULTS_HPP

#include <hypercircle/adapt/reshape.hpp>
#include <hypercircle/graph/laplacian_matrix.hpp>

namespace hypercircle {

/// The flux from aggregate `source` to its neighbour `target`, for a unit load in each aggregate.
struct interface_transfers {
  std::size_t source = 0;
  std::size_t target = 0;
  std::vector<double> flux;
};

/// An edge of the large graph whose own flow a model keeps. That counts from source to target.
struct monitored_edge {
  std::size_t source = 0;
  std::size_t target = 0;
  /// Of one among parallel lines, and infinite for a short. By default it is all that joins the
  /// ends.
  std::optional<double> weight = {};
  double offset = 0;        ///< carried besides the weight times the drop, as by a phase shifter
  double limit = HUGE_VAL;  ///< on the size of its flow; see reduction_options::demands
  std::optional<std::size_t> line = {};  ///< its place among the lines of a graph_file
};

/// How the monitored edges were chosen.
enum class monitor_rule {
  unset,         ///< not at all; a case that is written then takes the next
  can_overload,  ///< the lines that some dispatch can overload
  near_rating,   ///< the lines that come near their ratings in the given hours
  listed
};

/// One entry for each monitored edge.
struct monitored_answer {
  std::vector<double> flows;
  std::vector<double> errors_upper;  ///< the most by which each differs from the large graph's
};

struct reduced_answer {
  std::vector<double> potential;  ///< stands for the mean potential of each aggregate

  /// Each aggregate's total, or P'f with a basis, and what offsets add. It is zero on fixed ones.
  std::vector<double> load;

  /// The distance from the true means: the least energy norm of a potential with those misses.
  error_bounds error;

  /// If the graph was fitted to flows: the one on each of its edges, with its offset.
  std::vector<double> flows = {};
};

/// An edge of a graph that was fitted to flows. Its flow counts from source to target.
struct fitted_interface {
  std::size_t source = 0;
  std::size_t target = 0;
  double offset = 0;       ///< carried besides the weight times the drop
  double error_upper = 0;  ///< the most by which that misses the true flow, under any given load
};

/// How well a graph that was fitted to flows carries them.
struct flow_report {
  std::vector<fitted_interface> interfaces;  ///< in the order of its edges
  double error_upper = 0;                    ///< the largest of any interface

  /// In the 2-norm over all interfaces and given loads, relative to the true flows.
  double relative_error_upper = 0;

  /// The same for loads that were left out of a first fit, if there were enough. It is no bound.
  std::optional<double> relative_error_estimate;

  /// A few thousand true flows, each with the reduced graph's, for a picture.
  std::vector<std::pair<double, double>> compared;

  /// Bounds the error of the aggregates' means over all given loads, relative to the true means'
  /// spread. The 2-norm is weighted by the aggregates' capacities, or else by their sizes.
  double relative_mean_error_upper = HUGE_VAL;

  /// What the offsets bring to each aggregate, beyond those of the lines. Add it to the totals.
  std::vector<double> offset_loads = {};
};

/// A tracer under the first load; see breakthrough_curve. All of this is measured, and no bound.
struct transport_report {
  std::vector<double> time_of_flight;  ///< from the sources to each vertex, in pore volumes
  std::vector<double> times;           ///< of the curves' points
  std::vector<double> true_curve;
  std::vector<double> reduced_curve;
  double tracer_error = 0;  ///< the mean distance between the two curves
};

/// How far the reduced graph holds in time; see doc/time.md.
struct time_report {
  /// Bounds the slowest time that the reduced graph cannot see. Infinite if no bound is proved.
  double time_constant_upper = HUGE_VAL;

  /// In cycles a unit of time. Up to it, time adds at most `frequency_tolerance` to the relative
  /// error of the potentials.
  double valid_frequency = 0;
  double frequency_tolerance = 0;

  double capacity_error = 0;    ///< the fraction by which the capacities may be off besides
  bool has_cross_term = false;  ///< on aggregates: the error has a part that goes as a square root

  /// At each vertex: its Elmore delay with the kept vertices held, or its aggregate's slowest time.
  std::vector<double> local = {};

  std::string obstacle = {};  ///< why no bound is proved, if none is
};

struct basis_report {
  double error_upper = 0;  ///< of its potentials beside those of least energy, relative to those

  /// For every load on the large graph, the relative error of the means is at most this.
  double all_loads_error_upper = 0;
  std::size_t entries = 0;
};

/// A matrix by compressed rows: those of row i are offsets[i] to offsets[i + 1].
struct sparse_rows {
  std::size_t column_count = 0;
  std::vector<std::size_t> offsets = {0};
  std::vector<std::size_t> columns = {};
  std::vector<double> entries = {};
};

/// Both errors are in the energy norm, and relative to the true potential's.
struct field_result {
  error_bounds error;
  error_bounds flux_error;  ///< if a flux was asked for
  bool converged = false;
};

/// Loads on the reduced graph under which its potentials are the true means for some load on the
/// large one. On terminals these are Ward's injections.
struct equivalent_loads {
  std::vector<double> load;
  std::vector<double> potential = {};
  error_bounds error = {};     ///< of those potentials, as for a reduced_answer
  double max_error_upper = 0;  ///< of any of them, when the reduced graph is solved exactly
  bool converged = false;      ///< whether that is at most 1e-6 of the largest potential
};

/// The reduced graph has one vertex for each aggregate. Its weights and leaks may be negative.
struct reduction : grounded_graph {
  bool converged = false;                                  ///< whether all tolerances are met
  stop_reason stopped_by = stop_reason::nothing_to_split;  ///< what ended the splitting

  /// For any loads on the aggregates, the energy on the reduced graph over the true energy lies in
  /// this interval. So does the same ratio for each resistance between aggregates.
  interval response;
  double response_risk = 0;    ///< the chance that it is wrong; 0 up to most_reduced_aggregates
  double format_rounding = 0;  ///< the fraction by which options.format has widened it

  /// What the edges were chosen for. A saved model does not keep these two.
  double response_tolerance = 0;
  std::size_t max_edges = 0;

  /// For each load that was fitted, the error of its answer; with terminals, of Ward's loads.
  std::vector<error_bounds> loads;
  /// And a bound on the 2-norm of the potential less its aggregates' means, over that of the
  /// potential less its mean. There are none beside voltage sources.
  std::vector<double> variations;

  std::vector<double> shares;            ///< for each vertex; they sum to 1 on each aggregate
  std::vector<double> capacities;        ///< of each aggregate, if any were given
  std::vector<weighted_edge> couplings;  ///< the capacities between aggregates
  std::optional<time_report> time;       ///< whenever there are capacities or couplings

  /// For each aggregate, the position of its terminal, or of a vertex with its largest share.
  std::vector<std::size_t> representatives;

  std::size_t terminal_count = 0;  ///< They are the first aggregates.
  std::size_t inner_vertices = 0;  ///< that were kept too. They come next.
  /// The edges that stand for the eliminated part. The graph is these, added to the large graph's
  /// own edges between the vertices that stay.
  std::vector<weighted_edge> equivalent_edges;
  /// Ward's loads for each load that was given. A saved model does not keep them.
  std::vector<equivalent_loads> injections;

  std::optional<flow_report> flows;  ///< for flows and transport
  std::optional<transport_report> transport;
  std::optional<basis_report> basis;
  std::vector<interface_transfers> transfers;
  double transfer_error_upper = 0;  ///< of any transfer factor; `converged` needs at most 1e-6

  std::vector<monitored_edge> monitored;  ///< each with its weight
  monitor_rule monitored_by = monitor_rule::unset;
};

}  // namespace hypercircle

#endif
