// Rough solutions for the loads that a reduction is fitted to, and their variation inside
// aggregates.

#ifndef HYPERCIRCLE_SRC_REDUCE_LOAD_SOLUTIONS_HPP
#define HYPERCIRCLE_SRC_REDUCE_LOAD_SOLUTIONS_HPP

#include "reduce/zoning.hpp"

namespace hypercircle::detail {

struct load_solution {
  values potential;
  double norm = 0;       ///< a lower bound on |u|
  double max_error = 0;  ///< at any vertex
};

std::vector<load_solution> rough_solutions(const network& net, const std::vector<values>& loads,
                                           unsigned threads);

/// The potential less its aggregates' means, over the 2-norm of the potential less its mean.
values relative_deviations(const values& potential, const partition& aggregates,
                           const share_matrix& shares);

/// Bounds the 2-norm of that for the exact solution.
double variation_upper(const load_solution& solved, const partition& aggregates,
                       const share_matrix& shares);

}  // namespace hypercircle::detail

#endif
