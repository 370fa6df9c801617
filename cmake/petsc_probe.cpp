// Compiles and links only against a PETSc that the part for PETSc can use. It is never run.

#include <petsc/private/kspimpl.h>

#include "petsc/handles.hpp"

int main(int argc, char** argv) try {
  using namespace hypercircle::detail;
  must(PetscInitialize(&argc, &argv, nullptr, nullptr));
  ksp_handle ksp;
  must(KSPCreate(PETSC_COMM_WORLD, ksp.place()));
  int* const context = attach(as_object(KSP{ksp}), "probe", std::make_unique<int>(0));
  const auto around = [](KSP /*ksp*/, Vec /*load*/, Vec /*x*/, void* /*context*/) {
    return success;
  };
  must(KSPSetPreSolve(ksp, around, context));
  must(KSPSetPostSolve(ksp, around, context));
  const auto test = [](KSP solver, PetscInt /*step*/, PetscReal /*residual*/,
                       KSPConvergedReason* reason, void* /*context*/) {
    *reason = solver->transpose_solve == PETSC_TRUE ? KSP_DIVERGED_NANORINF : KSP_CONVERGED_RTOL;
    return success;
  };
  must(KSPSetConvergenceTest(ksp, test, context, nullptr));
  return bytes_type<int>() == MPI_DATATYPE_NULL ? 1 : 0;
} catch (const std::exception&) {
  return 1;
}
