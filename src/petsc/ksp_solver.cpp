#include "petsc/ksp_solver.hpp"

#include "petsc/conversions.hpp"

namespace hypercircle::detail {
namespace {

// PETSc's own settings for BoomerAMG suit the plane, and take several times the memory in space.
const std::vector<std::pair<std::string, std::string>> default_settings{
    {"ksp_type", "cg"},
#ifdef PETSC_HAVE_HYPRE
    {"pc_type", "hypre"},
    {"pc_hypre_boomeramg_coarsen_type", "HMIS"},
    {"pc_hypre_boomeramg_interp_type", "ext+i"},
    {"pc_hypre_boomeramg_P_max", "4"}
#else
    {"pc_type", "gamg"}
#endif
};

// The defaults are among PETSc's options only while the solver reads them.
void set_from_options(KSP ksp, const std::string& prefix) {
  std::vector<std::string> added;
  for (const auto& [name, value] : default_settings) {
    const std::string option = "-" + prefix + name;
    PetscBool is_given = PETSC_FALSE;
    must(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &is_given));
    if (is_given == PETSC_TRUE) continue;
    must(PetscOptionsSetValue(nullptr, added.emplace_back(option).c_str(), value.c_str()));
  }
  const PetscErrorCode code = KSPSetFromOptions(ksp);
  for (const std::string& option : added) must(PetscOptionsClearValue(nullptr, option.c_str()));
  must(code);
}

}  // namespace

mat_handle definite_matrix(const distributed_network& whole) {
  const subdomain& domain = whole.domain;
  const network& net = whole.net;
  array<int> is_fixed(domain.owned());
  std::vector<PetscInt> inner(domain.owned(), 1);
  std::vector<PetscInt> outer(domain.owned(), 0);
  for (index i = 0; i < domain.owned(); ++i) {
    is_fixed[i] = net.is_fixed(i) ? 1 : 0;
    net.rows().neighbours(
        i, [&](index j, double /*weight*/) { ++(j < domain.owned() ? inner : outer)[i]; });
  }
  domain.refresh(is_fixed);
  std::vector<bool> is_root(domain.owned(), false);
  for (const index root : whole.tree.roots()) is_root[root] = true;

  mat_handle matrix;
  const auto count = static_cast<PetscInt>(domain.owned());
  must(MatCreateAIJ(whole.ranks.comm(), count, count, PETSC_DETERMINE, PETSC_DETERMINE, 0,
                    inner.data(), 0, outer.data(), matrix.place()));
  must(MatSetOption(matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  std::vector<PetscInt> columns;
  std::vector<double> entries;
  for (index i = 0; i < domain.owned(); ++i) {
    // A few roundoffs more keep the matrix definite where the diagonal swallows a leak.
    const double diagonal = net.diagonal(i) * (is_root[i] ? 2 : 1 + 2 * DBL_EPSILON);
    const auto row = static_cast<PetscInt>(domain.global(i));
    columns.assign(1, row);
    entries.assign(1, diagonal > 0 ? diagonal : 1);
    net.rows().neighbours(i, [&](index j, double weight) {
      if (is_fixed[i] != 0 || is_fixed[j] != 0) return;
      columns.push_back(static_cast<PetscInt>(domain.global(j)));
      entries.push_back(-weight);
    });
    must(MatSetValues(matrix, 1, &row, static_cast<PetscInt>(columns.size()), columns.data(),
                      entries.data(), INSERT_VALUES));
  }
  must(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  must(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  must(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  return matrix;
}

ksp_solver::ksp_solver(const distributed_network& whole, const std::string& prefix)
    : whole_(whole) {
  const mat_handle matrix = definite_matrix(whole);
  must(MatCreateVecs(matrix, correction_.place(), residual_.place()));
  must(KSPCreate(whole.ranks.comm(), ksp_.place()));
  if (!prefix.empty()) must(KSPSetOptionsPrefix(ksp_, prefix.c_str()));
  must(KSPSetOperators(ksp_, matrix, matrix));
  set_from_options(ksp_, prefix);
  PetscInt limit = -1;
  must(
      PetscOptionsGetInt(nullptr, nullptr, ("-" + prefix + "ksp_max_it").c_str(), &limit, nullptr));
  if (limit >= 0) limit_ = static_cast<std::size_t>(limit);
  // The natural norm of conjugate gradients is nearest to the energy norm of the error.
  PetscBool is_cg = PETSC_FALSE;
  must(PetscObjectTypeCompare(as_object(KSP{ksp_}), KSPCG, &is_cg));
  if (is_cg == PETSC_TRUE) must(KSPSetNormType(ksp_, KSP_NORM_NATURAL));
}

void ksp_solver::run(std::vector<correction>& batch, std::unique_ptr<workspace>& /*work*/,
                     const iteration_watcher& /*watch*/) const {
  for (correction& c : batch) correct(c);
}

void ksp_solver::correct(correction& c) const {
  values& x = *c.vector;
  std::fill(x.begin() + whole_.domain.owned(), x.end(), 0.0);
  const double unit = unit_for(whole_.largest_magnitude(x));
  for (double& value : x) value *= unit;
  copy_owned(whole_.domain, x, residual_);
  const auto limit = static_cast<PetscInt>(std::min<std::size_t>(c.most_iterations, 100'000));
  must(KSPSetTolerances(ksp_, std::clamp(c.reduction, DBL_EPSILON, 0.5), 0, 1e100, limit));
  must(KSPSolve(ksp_, residual_, correction_));
  PetscInt iterations = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  must(KSPGetIterationNumber(ksp_, &iterations));
  must(KSPGetConvergedReason(ksp_, &reason));
  c.iterations = std::max<std::size_t>(static_cast<std::size_t>(iterations), 1);
  c.reached = reason > 0;

  x = values_of(whole_.ranks, whole_.domain, correction_, "the correction");
  for (double& value : x) value = std::isfinite(value / unit) ? value / unit : 0;
  whole_.remove_means(x);
  whole_.net.impose(x, 0);
  whole_.domain.refresh(x);
}

}  // namespace hypercircle::detail
