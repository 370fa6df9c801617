// Rough solutions for the loads, and how much they vary inside aggregates.

#ifndef HYPERCIRCLE_SRC_REDUCE_AGGREGATES_LOAD_SOLUTIONS_HPP
#define HYPERCIRCLE_SRC_REDUCE_AGGREGATES_LOAD_SOLUTIONS_HPP

#include "reduce/aggregates/coarse_space.hpp"
#include "reduce/large_solver.hpp"

namespace hypercircle::detail {

struct load_solution {
  values potential;
  double norm = 0;       ///< a lower bound on |u|
  double max_error = 0;  ///< at any vertex
};

std::vector<load_solution> rough_solutions(const engine& solver, const std::vector<values>& loads);

/// The loads that stand in where none is given.
std::vector<values> probing_loads(const network& net);

/// The 2-norm of x less its mean.
wide spread_of(values x);

/// The potential less its aggregates' means.
values deviations(values potential, const partition& aggregates, const share_matrix& shares);

/// Bounds the *variation* of the exact solution: the 2-norm of its deviations over its spread.
double variation_upper(const load_solution& solved, const partition& aggregates,
                       const share_matrix& shares);

/// What a load's squared variation counts for: the fraction of the vertices that it leaves alone.
double variation_weight(const values& load);

}  // namespace hypercircle::detail

#endif
