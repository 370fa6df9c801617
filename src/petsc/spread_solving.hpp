// Certified solves and sharp certificates over all ranks.

#ifndef HYPERCIRCLE_SRC_PETSC_SPREAD_SOLVING_HPP
#define HYPERCIRCLE_SRC_PETSC_SPREAD_SOLVING_HPP

#include "petsc/ksp_corrector.hpp"

namespace hypercircle::detail {

/// Bounds |u - v| at every vertex, from the remainder that z leaves. z may be empty.
double error_at_vertices(const spread_network& whole, const values& v, const values& z,
                         const certificate& c);

/// `potential` is the start.
solve_result solve_spread(spread_problem& p, const ksp_corrector& method, values& potential,
                          const solve_options& options);

struct spread_certificate {
  error_bounds error;
  double max_error_upper = 0;  ///< bounds the error at every vertex
};

/// With no method, there is one sweep.
spread_certificate certify_spread(spread_problem& p, const ksp_corrector* method, values candidate,
                                  double efficiency);

}  // namespace hypercircle::detail

#endif
