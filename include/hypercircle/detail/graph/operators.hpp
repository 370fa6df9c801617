// The operators on arrays.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_OPERATORS_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_OPERATORS_HPP

#include <hypercircle/detail/graph/edge_transfer.hpp>
#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

values weighted_gradient(const graph_data& graph, const values& potential);
values divergence_of(const graph_data& graph, const values& flux);

/// P' x and P x, for the prolongation P that copies an aggregate's value to its vertices.
values restrict_sums(const partition& aggregates, const values& fine);
values prolong(const partition& aggregates, const values& coarse);

/// From differences, edge by edge: an assembled diagonal would lose weak edges.
values laplacian_of(const network& net, const values& potential);
double energy_norm_of(const network& net, const values& potential);

}  // namespace hypercircle::detail

#endif
