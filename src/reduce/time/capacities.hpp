// The matrix C of a network's capacities, and what a reduction makes of it.

#ifndef HYPERCIRCLE_SRC_REDUCE_TIME_CAPACITIES_HPP
#define HYPERCIRCLE_SRC_REDUCE_TIME_CAPACITIES_HPP

#include "reduce/aggregates/coarse_space.hpp"

namespace hypercircle::detail {

struct capacity_matrix {
  values to_ground;    ///< at each vertex
  arc_list couplings;  ///< between vertices that no short joins

  /// The capacities to ground, plus this multiple of each vertex's couplings. With 1 it is the
  /// diagonal of C, and with 2 a diagonal matrix that is at least C.
  values masses(double multiple) const;

  std::size_t element_count() const;
};

/// From the options, which must have been checked.
capacity_matrix capacities_of(const network& net, const reduction_options& options);

/// Sums on each aggregate, and between each two.
capacity_matrix summed_capacities(const capacity_matrix& large, const partition& aggregates);

/// Repeats add, and what joins a node to itself vanishes. The ground is the node `count`.
capacity_matrix capacities_of_edges(index count, const arc_list& edges);

/// What the error in time depends on, beside the time constant.
struct error_terms {
  bool is_on_terminals;
  bool has_cross_term;
  double capacity_error;
  double response_upper;
};

/// The largest product of a frequency and the time constant at which time adds no more than
/// `tolerance` to the relative error.
double valid_product(const error_terms& terms, double tolerance);

}  // namespace hypercircle::detail

#endif
