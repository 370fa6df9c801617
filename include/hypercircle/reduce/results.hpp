// Results of reduce, and of the model that it returns.

#ifndef HYPERCIRCLE_REDUCE_RESULTS_HPP
#define HYPERCIRCLE_REDUCE_RESULTS_HPP

#include <hypercircle/adapt/reshape.hpp>
#include <hypercircle/graph/laplacian_matrix.hpp>

namespace hypercircle {

/// The flux from aggregate `source` to its neighbour `target`, for a unit load in each aggregate.
struct transfer_factors {
  std::size_t source = 0;
  std::size_t target = 0;
  std::vector<double> flux;
};

struct reduced_answer {
  std::vector<double> potential;  ///< stands for the mean potential of each aggregate
  std::vector<double> load;       ///< the total on each aggregate; zero on fixed ones

  /// The distance from the true means: the least energy norm of a potential with those misses.
  error_bounds error;
};

/// The reduced graph has one vertex for each aggregate. Its weights and leaks may be negative.
struct reduction : grounded_graph {
  /// For any loads on the aggregates, the energy on the reduced graph over the true energy lies in
  /// this interval. So does the same ratio for each resistance between aggregates.
  interval response;

  std::vector<error_bounds> loads;  ///< the errors of the answers for the loads that were fitted
  bool converged = false;           ///< whether the response and those errors meet their tolerances
  stop_reason stopped_by = stop_reason::nothing_to_split;  ///< what ended the splitting

  std::vector<double> shares;  ///< for each vertex; they sum to 1 on each aggregate
  std::vector<transfer_factors> transfers;

  double format_rounding = 0;       ///< the share by which options.format has widened the response
  double transfer_error_upper = 0;  ///< of any transfer factor; `converged` needs at most 1e-6
};

/// Loads on the reduced graph under which its potentials are the true means for some load on the
/// large one. On terminals these are Ward's injections.
struct equivalent_loads {
  std::vector<double> load;
  double max_error_upper = 0;  ///< of those potentials, when the reduced graph is solved exactly
  bool converged = false;      ///< whether that is at most 1e-6 of the largest potential
};

}  // namespace hypercircle

#endif
