// Aggregates with their shares: the matrix Q that spreads an aggregate's load over its vertices.

#ifndef HYPERCIRCLE_SRC_REDUCE_AGGREGATES_COARSE_SPACE_HPP
#define HYPERCIRCLE_SRC_REDUCE_AGGREGATES_COARSE_SPACE_HPP

#include <hypercircle/detail/reduce/model.hpp>

#include "graph/residual.hpp"

namespace hypercircle::detail {

struct coarse_space {
  partition aggregates;

  /// The connected sets within which fluxes stay. They are the aggregates, but that a user's zone
  /// still has its kept and its fixed vertices here, which may be all that holds it together.
  partition regions;

  values weight;  ///< each vertex's share, before scaling
};

/// The user's zones, or else the start for adapting. Each kept vertex is an aggregate, and so are
/// the other fixed vertices of each value, references apart. But a zone for flows keeps its fixed
/// vertices if they have one value, and is then fixed itself. Checks the options.
coarse_space first_coarse_space(const network& net, partition zones,
                                const reduction_options& options);

/// An aggregate with no load and no leak that hangs on one fixed aggregate alone has that one's
/// potential, and joins it. Those with a kept vertex stay.
void join_dead_ends(const network& net, const std::vector<values>& loads,
                    const std::vector<std::size_t>& keep, coarse_space& space);

/// An aggregate for each terminal, then for each other fixed value, and then for each component
/// that has neither. The other vertices have no share, and go with the nearest of those.
coarse_space terminal_space(const network& net, const std::vector<std::size_t>& terminals);

/// Each aggregate that has a fixed vertex, with its value, in the order of those vertices.
vertex_values fixed_aggregates(const network& net, const partition& aggregates);

/// One vertex for each aggregate, with summed weights and leaks.
/// Throws input_error if an aggregate mixes a fixed value with another, or with free vertices.
grounded_graph summed_graph(const network& net, const partition& aggregates);

/// Shares as multiples of 2^-53. They then sum to exactly 1 on each aggregate, so that a unit in at
/// one aggregate and out at another is exactly balanced.
struct share_matrix {
  explicit share_matrix(const coarse_space& space);

  /// The load for a unit in at one aggregate and out at another, if that is one.
  void unit_load(const partition& aggregates, index in, index out, values& load) const;

  /// Encloses Q'x.
  balls means_of(const partition& aggregates, const values& x) const;

  values share;
  array<float> radius;  ///< bounds each one's distance from the exact share
  indices leader;       ///< of each aggregate: a vertex with its largest share
};

}  // namespace hypercircle::detail

#endif
