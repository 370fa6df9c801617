// The guarantee for a matrix and vectors that PETSc holds, on any number of ranks. doc/petsc.md
// says which problem is certified. Link the target hypercircle::petsc.
//
// Every rank of the matrix makes each call. An input_error is thrown on all of them together.

#ifndef HYPERCIRCLE_PETSC_HPP
#define HYPERCIRCLE_PETSC_HPP

#include <petscksp.h>

#include <hypercircle/graph/error.hpp>
#include <hypercircle/solve/options.hpp>
#include <memory>

namespace hypercircle::petsc {

/// Bounds the error of any vector, from above and below. Unless options.one_sweep is set, it
/// tightens the bounds with a KSP of its own, whose options have the prefix -hypercircle_.
error_bounds certify(Mat matrix, Vec load, Vec candidate, const certify_options& options = {});

struct stop_options {
  double tolerance = 1e-8;  ///< on the guaranteed error, relative to |u|_A
  bool balance = false;     ///< certify against the load less its mean on each floating component
};

/// Of the vector that the last KSPSolve returned.
struct stop_result {
  error_bounds error;      ///< from one sweep, so `lower` may be 0
  bool converged = false;  ///< whether it meets the tolerance, whatever ended the iteration
  std::size_t sweeps = 0;  ///< how many iterates were certified
};

/// From now on, the KSP stops when its error is guaranteed to meet the tolerance. This takes the
/// place of its convergence test and of its pre-solve and post-solve functions. Each solve updates
/// the result.
std::shared_ptr<const stop_result> stop_on_error(KSP ksp, const stop_options& options = {});

}  // namespace hypercircle::petsc

#endif
