// Certified solves and sharp certificates over all ranks.

#ifndef HYPERCIRCLE_SRC_PETSC_DISTRIBUTED_SOLVING_HPP
#define HYPERCIRCLE_SRC_PETSC_DISTRIBUTED_SOLVING_HPP

#include "petsc/ksp_solver.hpp"

namespace hypercircle::detail {

/// Bounds |u - v| at every vertex, from the remainder that z leaves. z may be empty.
double error_at_vertices(const distributed_network& whole, const values& v, const values& z,
                         const certificate& c);

/// `potential` is the start.
solve_result solve_distributed(distributed_problem& p, const ksp_solver& method, values& potential,
                               const solve_options& options);

struct distributed_certificate {
  error_bounds error;
  double max_error_upper = 0;  ///< bounds the error at every vertex
};

/// With no method, there is one sweep.
distributed_certificate certify_distributed(distributed_problem& p, const ksp_solver* method,
                                            values candidate, double efficiency);

}  // namespace hypercircle::detail

#endif
