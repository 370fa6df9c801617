// Sums, means and Galerkin solutions on arrays.

#ifndef HYPERCIRCLE_DETAIL_AGGREGATION_GALERKIN_HPP
#define HYPERCIRCLE_DETAIL_AGGREGATION_GALERKIN_HPP

#include <hypercircle/graph/operators.hpp>

namespace hypercircle::detail {

values aggregate_sizes(const partition& aggregates);
values restrict_means(const partition& aggregates, const values& fine);

/// The aggregates, with their fixed vertices split off by value.
partition separate_fixed(const network& net, const partition& aggregates);

/// The load, less its mean on each floating component, summed over each aggregate.
values coarse_load(const network& net, const partition& aggregates, values load);

/// Throws input_error for a short between two aggregates, which no finite weight stands for.
compact_graph plain_quotient(const network& net, const partition& aggregates);

values solve_galerkin(const network& net, const partition& aggregates, const values& load);

}  // namespace hypercircle::detail

#endif
