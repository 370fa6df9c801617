// Corrections from one of PETSc's solvers. The certificate assumes nothing of them.

#ifndef HYPERCIRCLE_SRC_PETSC_KSP_SOLVER_HPP
#define HYPERCIRCLE_SRC_PETSC_KSP_SOLVER_HPP

#include "petsc/distributed_problem.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {

/// Refers to the network. The set-up waits for the first correction.
class ksp_solver : public inner_solver {
 public:
  /// Unless PETSc's options with this prefix say otherwise, the method is conjugate gradients with
  /// hypre's BoomerAMG, or with GAMG where PETSc lacks that.
  ksp_solver(const distributed_network& whole, const std::string& prefix);

  inner_solver_choice always() const {
    return [this](bool /*fallback*/) -> const inner_solver& { return *this; };
  }

  /// The most iterations for one load: PETSc's option ksp_max_it, if that is given.
  std::size_t iteration_limit(std::size_t otherwise) const { return limit_.value_or(otherwise); }

  void run(std::vector<correction>& batch, std::unique_ptr<workspace>& work,
           const iteration_watcher& watch) const override;
  double finest_reduction() const override { return 1e-11; }
  double bytes_per_iteration() const override { return 0; }

 private:
  void correct(correction& c) const;

  const distributed_network& whole_;
  ksp_handle ksp_;
  std::optional<std::size_t> limit_;
  mutable vec_handle residual_;
  mutable vec_handle correction_;
};

/// The network's Laplacian, made definite: a fixed vertex gets the row and the column of the
/// identity, and the root of a floating component a leak, which carries nothing under a balanced
/// load.
mat_handle definite_matrix(const distributed_network& whole);

}  // namespace hypercircle::detail

#endif
