// A convergence test for any KSP. The solver's own residual only says when a sweep is worth its
// cost: the last bound, scaled by the fall of the residual since, predicts the next.

// No public call says whether a solve is transposed.
#include <petsc/private/kspimpl.h>

#include <hypercircle/petsc.hpp>

#include "petsc/conversions.hpp"
#include "petsc/distributed_solving.hpp"

namespace hypercircle::detail {
namespace {

// A sweep costs far less than an iteration too many, so it comes a little before its time.
constexpr double early_by = 2;

// In case the prediction is wrong, sweeps also come at these steps, or at this growth of the count.
constexpr PetscInt least_interval = 8;
constexpr PetscInt growth_divisor = 4;

// A residual that has fallen by this much is made of rounding, and further iterations gain nothing.
constexpr double exhausted_at = 1e-24;

bool has_same_entries(const assembled_matrix& a, const assembled_matrix& b) {
  return a.diagonal == b.diagonal && a.rows.offsets == b.rows.offsets &&
         a.rows.targets == b.rows.targets && a.rows.weights == b.rows.weights;
}

template <class Solver>
using scaling_switch = decltype(std::declval<Solver>()->dscale);

// Later versions of PETSc have no such option.
template <class Solver>
bool scales_matrix([[maybe_unused]] Solver ksp) {
  if constexpr (compiles<scaling_switch, Solver>) return ksp->dscale == PETSC_TRUE;
  return false;
}

// Throws if the KSP is about to solve another system than its matrix states.
void check_system(KSP ksp, const distributed_network& whole) {
  const vertex_values& rows = whole.domain.conditions.dirichlet_rows;
  const bool is_one_sided = std::any_of(rows.begin(), rows.end(), [&](const auto& row) {
    return whole.net.rows().degree(row.first) > 0;
  });
  if (ksp->transpose_solve == PETSC_TRUE && whole.ranks.any(is_one_sided))
    throw input_error(
        "the transpose of a matrix with Dirichlet rows is no Laplacian; make it symmetric with "
        "MatZeroRowsColumns");
  if (scales_matrix(ksp))
    throw input_error("-ksp_diagonal_scale overwrites the matrix with one that is no Laplacian");
}

// The root of v's energy on the edges alone. It only sets a scale, so its rounding does not matter.
double norm_on_edges(const distributed_network& whole, const values& v) {
  const double unit = unit_for(whole.largest_magnitude(v));
  double square = 0;
  for (index i = 0; i < whole.domain.owned(); ++i) {
    whole.net.rows().neighbours(i, [&](index j, double weight) {
      const double drop = unit * (v[i] - v[j]);
      square += weight * drop * drop / 2;
    });
  }
  return std::sqrt(whole.ranks.total(square)) / unit;
}

class error_watch {
 public:
  explicit error_watch(const petsc::stop_options& options) : options_(options) {}

  std::shared_ptr<const petsc::stop_result> result() const { return result_; }

  // PETSc's count of changes misses some, such as MatRetrieveValues. So the entries are read for
  // each solve, and the set-up stays only if all are as they were.
  void read(Mat matrix) {
    const communicator ranks(comm_of(matrix));
    posed_.reset();
    subdomain_rows rows = rows_of(ranks, matrix);
    must(MatCreateVecs(matrix, iterate_.place(), nullptr));
    if (!ranks.any(!whole_ || !has_same_entries(rows.matrix, entries_))) return;
    whole_.reset();
    entries_ = rows.matrix;
    detail::notes notes;
    whole_.emplace(ranks, subdomain_of_laplacian(ranks, std::move(rows), notes));
  }

  void start(KSP ksp, Vec load) {
    *result_ = {{0, infinity, infinity}, false, 0};
    Mat matrix = nullptr;
    must(KSPGetOperators(ksp, &matrix, nullptr));
    read(matrix);
    check_system(ksp, *whole_);
    posed_.emplace(*whole_, values_of(whole_->ranks, whole_->domain, load, "the load"));
    whole_->check_load(posed_->load(), options_.balance);
  }

  KSPConvergedReason test(KSP ksp, PetscInt iteration, double residual) {
    if (!std::isfinite(residual)) return KSP_DIVERGED_NANORINF;
    if (iteration == 0) first_residual_ = residual;
    const bool is_exhausted = residual < exhausted_at * first_residual_;
    // Only a guess can be good enough at the start, unless the load is zero.
    PetscBool has_guess = PETSC_FALSE;
    must(KSPGetInitialGuessNonzero(ksp, &has_guess));
    if (iteration == 0 && has_guess == PETSC_FALSE && residual > 0) {
      last_ = {0, residual, 1};
      return KSP_CONVERGED_ITERATING;
    }
    if (iteration > 0 && !is_exhausted && !is_due(iteration, residual))
      return KSP_CONVERGED_ITERATING;
    Vec iterate = nullptr;
    must(KSPBuildSolution(ksp, iterate_, &iterate));
    last_ = {iteration, residual, std::min(certify(iterate), 1.0)};
    return result_->converged ? KSP_CONVERGED_RTOL
           : is_exhausted     ? KSP_DIVERGED_BREAKDOWN
                              : KSP_CONVERGED_ITERATING;
  }

  // Some methods change their iterate after its test, so the answer is the very vector that was
  // certified.
  void finish(Vec solution) {
    if (!result_->converged) certify(solution);
    copy_owned(whole_->domain, certified_, solution);
    certified_ = values();
    posed_.reset();
  }

  bool is_solving() const { return posed_.has_value(); }

 private:
  bool is_due(PetscInt iteration, double residual) const {
    return last_.bound * residual <= early_by * options_.tolerance * last_.residual ||
           iteration >=
               last_.iteration + std::max(least_interval, last_.iteration / growth_divisor);
  }

  // Leaks may hold nearly all of |u|, as the unit rows of MatZeroRowsColumns and penalties do. A
  // small relative error then says nothing of the rest. So the error must also be small beside the
  // energy on the edges, or else at each vertex beside the largest potential.
  double error_beside_leaks(const certificate& c) const {
    const double upper = error_bounds_of(c).upper;
    if (upper == 0 || !whole_->ranks.any(whole_->net.has_leaks())) return 0;
    return std::min(upper / norm_on_edges(*whole_, certified_),
                    error_at_vertices(*whole_, certified_, {}, c) /
                        whole_->largest_magnitude(certified_)) /
           default_value_factor;
  }

  // Returns what must meet the tolerance.
  double certify(Vec iterate) {
    certified_ = values_of(whole_->ranks, whole_->domain, iterate, "the solution");
    posed_->admit(certified_);
    const auto meets = [&](const certificate& c) {
      return error_bounds_of(c).relative_upper <= options_.tolerance;
    };
    const bool is_finite = !whole_->ranks.any(!std::all_of(
        certified_.begin(), certified_.end(), [](double x) { return std::isfinite(x); }));
    const certificate found = is_finite ? posed_->sweep(certified_, meets) : certificate{};
    double measure = error_bounds_of(found).relative_upper;
    if (meets(found)) measure = std::max(error_beside_leaks(found), measure);
    *result_ = {error_bounds_of(found), measure <= options_.tolerance, result_->sweeps + 1};
    return measure;
  }

  struct observation {
    PetscInt iteration = 0;
    double residual = 0;
    double bound = 1;
  };

  petsc::stop_options options_;
  std::shared_ptr<petsc::stop_result> result_ =
      std::make_shared<petsc::stop_result>(petsc::stop_result{{0, infinity, infinity}});
  std::optional<distributed_network> whole_;
  assembled_matrix entries_;  // from which it was made
  std::optional<distributed_problem> posed_;
  vec_handle iterate_;
  values certified_;
  double first_residual_ = 0;
  observation last_;
};

// No exception may pass through PETSc. Each rank raises the error as its own, since PETSc's usual
// handler ends the other ranks of a collective one without returning.
template <class Work>
PetscErrorCode for_petsc(void* watch, const Work& work) {
  try {
    const default_rounding guard;
    work(*static_cast<error_watch*>(watch));
    return success;
  } catch (const std::exception& e) {
    return PetscError(PETSC_COMM_SELF, __LINE__, "stop_on_error", __FILE__, PETSC_ERR_ARG_WRONG,
                      PETSC_ERROR_INITIAL, "hypercircle: %s", e.what());
  }
}

PetscErrorCode before_solve(KSP ksp, Vec load, Vec /*solution*/, void* watch) {
  return for_petsc(watch, [&](error_watch& w) { w.start(ksp, load); });
}

PetscErrorCode test_iterate(KSP ksp, PetscInt iteration, PetscReal residual,
                            KSPConvergedReason* reason, void* watch) {
  return for_petsc(watch, [&](error_watch& w) {
    if (!w.is_solving()) throw error("the KSP's pre-solve function has been replaced");
    *reason = w.test(ksp, iteration, residual);
  });
}

PetscErrorCode after_solve(KSP /*ksp*/, Vec /*load*/, Vec solution, void* watch) {
  return for_petsc(watch, [&](error_watch& w) {
    if (w.is_solving()) w.finish(solution);
  });
}

}  // namespace
}  // namespace hypercircle::detail

namespace hypercircle::petsc {

std::shared_ptr<const stop_result> stop_on_error(KSP ksp, const stop_options& options) {
  using namespace detail;
  const default_rounding guard;
  check_tolerance(options.tolerance);
  auto made = std::make_unique<error_watch>(options);
  PetscBool is_ready = PETSC_FALSE;
  Mat matrix = nullptr;
  must(KSPGetOperatorsSet(ksp, &is_ready, nullptr));
  if (is_ready == PETSC_TRUE) must(KSPGetOperators(ksp, &matrix, nullptr));
  if (is_ready == PETSC_TRUE) must(MatAssembled(matrix, &is_ready));
  if (is_ready == PETSC_TRUE) made->read(matrix);

  error_watch* const watch = attach(as_object(ksp), "hypercircle", std::move(made));
  must(KSPSetPreSolve(ksp, before_solve, watch));
  must(KSPSetPostSolve(ksp, after_solve, watch));
  must(KSPSetConvergenceTest(ksp, test_iterate, watch, nullptr));
  return watch->result();
}

}  // namespace hypercircle::petsc
