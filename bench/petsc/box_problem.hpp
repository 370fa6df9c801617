// A problem as a PETSc code would pose it: cells on a DMDA, which gives each rank a box.

#ifndef HYPERCIRCLE_BENCH_PETSC_BOX_PROBLEM_HPP
#define HYPERCIRCLE_BENCH_PETSC_BOX_PROBLEM_HPP

#include <array>

#include "petsc/communicator.hpp"

namespace bench {

using hypercircle::detail::ksp_handle;
using hypercircle::detail::must;
using hypercircle::detail::vec_handle;
using box = std::array<PetscInt, 3>;

inline hypercircle::detail::communicator world() {
  return hypercircle::detail::communicator(PETSC_COMM_WORLD);
}

/// Random conductivities over so many decades, between a potential of 1 on one face and 0 on the
/// opposite one.
struct box_problem {
  box_problem(const box& cells, double decades,
              const box& ranks = {PETSC_DECIDE, PETSC_DECIDE, PETSC_DECIDE});

  vec_handle new_vector() const;
  ksp_handle new_solver(const std::string& options) const;

  hypercircle::detail::mat_handle matrix;
  vec_handle load;
};

inline constexpr const char* cg_with_hypre =
    "-ksp_type cg -pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS "
    "-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4";

void compare_stopping();
void count_messages();

}  // namespace bench

#endif
