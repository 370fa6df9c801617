// PETSc's own test stops on the residual, and misses an error that a weak link hides. The same
// solver, stopped on the guaranteed error, goes on until the answer is right.

#include <hypercircle/petsc.hpp>

namespace hc = hypercircle;

// A chain of 200 vertices, grounded at the first, whose middle link conducts 1e-8. A unit flows in
// at the first vertex, and 1e-6 at the last, which lifts the far half by 100.
PetscErrorCode assemble(Mat* a, Vec* b, Vec* x) {
  constexpr PetscInt size = 200;
  PetscInt first = 0;
  PetscInt last = 0;
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, size, size, 3, nullptr, 2,
                         nullptr, a));
  PetscCall(MatCreateVecs(*a, x, b));
  PetscCall(MatGetOwnershipRange(*a, &first, &last));
  for (PetscInt i = first; i < last; ++i) {
    const double w = i == size / 2 ? 1e-8 : 1;
    const PetscInt ends[] = {i - 1, i};  // PETSc skips the index -1, which makes a leak.
    const double link[] = {w, -w, -w, w};
    PetscCall(MatSetValues(*a, 2, ends, 2, ends, link, ADD_VALUES));
    PetscCall(VecSetValue(*b, i, i == 0 ? 1 : i == size - 1 ? 1e-6 : 0, INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(*a, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*a, MAT_FINAL_ASSEMBLY));
  PetscCall(VecAssemblyBegin(*b));
  return VecAssemblyEnd(*b);
}

PetscErrorCode show(const char* test, KSP ksp, Vec x, const hc::error_bounds& error, double* top) {
  PetscInt steps = 0;
  PetscCall(KSPGetIterationNumber(ksp, &steps));
  PetscCall(VecMax(x, nullptr, top));
  return PetscPrintf(PETSC_COMM_WORLD,
                     "%-12s %3d iterations, highest potential %7.3f, error %.1e to %.1e\n", test,
                     static_cast<int>(steps), *top, error.lower, error.upper);
}

int main(int argc, char** argv) try {
  Mat a = nullptr;
  Vec b = nullptr;
  Vec x = nullptr;
  KSP ksp = nullptr;
  PC pc = nullptr;
  double theirs = 0;
  double ours = 0;
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  PetscCall(assemble(&a, &b, &x));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetOperators(ksp, a, a));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCJACOBI));

  // [petsc]
  PetscCall(KSPSolve(ksp, b, x));
  const hc::error_bounds error = hc::petsc::certify(a, b, x);
  PetscCall(show("PETSc's test", ksp, x, error, &theirs));

  const auto result = hc::petsc::stop_on_error(ksp, {1e-5});
  PetscCall(KSPSolve(ksp, b, x));
  PetscCall(show("our test", ksp, x, result->error, &ours));
  // [petsc]

  PetscCall(KSPDestroy(&ksp));
  PetscCall(MatDestroy(&a));
  PetscCall(VecDestroy(&b));
  PetscCall(VecDestroy(&x));
  PetscCall(PetscFinalize());
  return theirs < 2 && result->converged && PetscAbsReal(ours - 101) < 0.1 ? 0 : 1;
} catch (const std::exception& e) {
  PetscErrorPrintf("%s\n", e.what());
  return 1;
}
