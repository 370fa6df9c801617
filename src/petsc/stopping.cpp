// A convergence test for any KSP. The solver's own residual only says when a sweep is worth its
// cost: the last bound, scaled by the fall of the residual since, predicts the next.

#include <petsc/private/petscimpl.h>

#include <hypercircle/petsc.hpp>

#include "petsc/conversions.hpp"
#include "petsc/spread_problem.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {
namespace {

// A sweep costs far less than an iteration too many, so it comes a little before its time.
constexpr double early_by = 2;

// In case the prediction is wrong, sweeps also come at these steps, or at this growth of the count.
constexpr PetscInt least_interval = 8;
constexpr PetscInt growth_divisor = 4;

// A residual that has fallen by this much is made of rounding, and further iterations gain nothing.
constexpr double exhausted_at = 1e-24;

class error_watch {
 public:
  explicit error_watch(const petsc::stop_options& options) : options_(options) {}

  std::shared_ptr<const petsc::stop_result> result() const { return result_; }

  // Reads the matrix, unless it is the one of the last solve and has not changed.
  void read(Mat matrix) {
    const team ranks(comm_of(matrix));
    std::pair<PetscObjectId, PetscObjectState> version;
    must(PetscObjectGetId(as_object(matrix), &version.first));
    must(PetscObjectStateGet(as_object(matrix), &version.second));
    if (!ranks.any(!whole_ || version != version_)) return;
    posed_.reset();
    whole_.reset();
    std::vector<std::string> notes;
    whole_.emplace(ranks, share_of_laplacian(ranks, rows_of(ranks, matrix), notes));
    must(MatCreateVecs(matrix, iterate_.place(), nullptr));
    version_ = version;
  }

  void start(KSP ksp, Vec load) {
    *result_ = {{0, infinity, infinity}, false, 0};
    Mat matrix = nullptr;
    must(KSPGetOperators(ksp, &matrix, nullptr));
    read(matrix);
    posed_.emplace(*whole_, values_of(whole_->ranks, whole_->share, load, "the load"));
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
    certify(iterate);
    last_ = {iteration, residual, std::min(result_->error.relative_upper, 1.0)};
    return result_->converged ? KSP_CONVERGED_RTOL
           : is_exhausted     ? KSP_DIVERGED_BREAKDOWN
                              : KSP_CONVERGED_ITERATING;
  }

  // Some methods change their iterate after its test, so the answer is the very vector that was
  // certified.
  void finish(Vec solution) {
    if (!result_->converged) certify(solution);
    copy_owned(whole_->share, certified_, solution);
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

  void certify(Vec iterate) {
    certified_ = values_of(whole_->ranks, whole_->share, iterate, "the solution");
    posed_->admit(certified_);
    const auto meets = [&](const certificate& c) {
      return error_bounds_of(c).relative_upper <= options_.tolerance;
    };
    const bool is_finite = !whole_->ranks.any(!std::all_of(
        certified_.begin(), certified_.end(), [](double x) { return std::isfinite(x); }));
    const certificate found = is_finite ? posed_->sweep(certified_, meets) : certificate{};
    *result_ = {error_bounds_of(found), meets(found), result_->sweeps + 1};
  }

  struct observation {
    PetscInt iteration = 0;
    double residual = 0;
    double bound = 1;
  };

  petsc::stop_options options_;
  std::shared_ptr<petsc::stop_result> result_ =
      std::make_shared<petsc::stop_result>(petsc::stop_result{{0, infinity, infinity}});
  std::optional<spread_network> whole_;
  std::pair<PetscObjectId, PetscObjectState> version_;
  std::optional<spread_problem> posed_;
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
    return 0;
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

  // The KSP owns the watch.
  handle<PetscContainer, PetscContainerDestroy> box;
  must(PetscContainerCreate(comm_of(ksp), box.place()));
  must(PetscContainerSetUserDestroy(box, [](void* owned) -> PetscErrorCode {
    delete static_cast<error_watch*>(owned);
    return 0;
  }));
  error_watch* const watch = made.release();
  must(PetscContainerSetPointer(box, watch));
  must(PetscObjectCompose(as_object(ksp), "hypercircle", as_object(PetscContainer{box})));
  must(KSPSetPreSolve(ksp, before_solve, watch));
  must(KSPSetPostSolve(ksp, after_solve, watch));
  must(KSPSetConvergenceTest(ksp, test_iterate, watch, nullptr));
  return watch->result();
}

}  // namespace hypercircle::petsc
