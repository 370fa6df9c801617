// A KSP under stop_on_error, beside the same KSP told in advance how many iterations to take.

#include <hypercircle/petsc.hpp>

#include "../tables.hpp"
#include "box_problem.hpp"

namespace bench {
namespace {

constexpr double tolerance = 1e-8;

double energy_norm(Mat matrix, Vec x) {
  vec_handle product;
  double square = 0;
  must(VecDuplicate(x, product.place()));
  must(MatMult(matrix, x, product));
  must(VecDot(x, product, &square));
  return std::sqrt(square);
}

// Of each iterate, relative to the last of a run to the limit of doubles.
std::vector<double> true_errors(const box_problem& p, const std::string& options) {
  std::vector<vec_handle> iterates;
  const ksp_handle ksp = p.new_solver(options + " -ksp_rtol 1e-15");
  const auto keep = [](KSP of, PetscInt /*step*/, PetscReal /*norm*/, void* all) {
    Vec x = nullptr;
    vec_handle& copy = static_cast<std::vector<vec_handle>*>(all)->emplace_back();
    must(KSPGetSolution(of, &x));
    must(VecDuplicate(x, copy.place()));
    return VecCopy(x, copy);
  };
  must(KSPMonitorSet(ksp, keep, &iterates, nullptr));
  const vec_handle u = p.new_vector();
  must(KSPSolve(ksp, p.load, u));
  std::vector<double> errors;
  const double size = energy_norm(p.matrix, u);
  for (const vec_handle& x : iterates) {
    must(VecAXPY(x, -1, u));
    errors.push_back(energy_norm(p.matrix, x) / size);
  }
  return errors;
}

struct run {
  double seconds = 0;
  PetscInt iterations = 0;
  hypercircle::petsc::stop_result found;
};

// With no count of iterations, it stops on the guarantee. The time includes all set-up.
run timed_solve(const box_problem& p, const std::string& options, PetscInt count = 0) {
  run done;
  const vec_handle x = p.new_vector();
  const ksp_handle ksp = p.new_solver(options);
  must(MPI_Barrier(PETSC_COMM_WORLD));
  done.seconds = world().largest(seconds([&] {
    const auto found = count == 0 ? hypercircle::petsc::stop_on_error(ksp, {tolerance}) : nullptr;
    if (!found) must(KSPSetTolerances(ksp, 0, 0, PETSC_DEFAULT, count));
    must(KSPSolve(ksp, p.load, x));
    if (found) done.found = *found;
  }));
  must(KSPGetIterationNumber(ksp, &done.iterations));
  return done;
}

void compare(const std::string& name, const box_problem& p, const std::string& method) {
  const std::string options = method == "hypre" ? cg_with_hypre : "-ksp_type cg -pc_type gamg";
  const std::vector<double> errors = true_errors(p, options);
  const auto ideal = static_cast<PetscInt>(
      std::find_if(errors.begin(), errors.end(), [](double e) { return e <= tolerance; }) -
      errors.begin());
  std::array<std::array<double, 5>, 3> times{};
  run ours;
  for (std::size_t round = 0; round < times[0].size(); ++round) {
    ours = timed_solve(p, options);
    times[0][round] = ours.seconds;
    times[1][round] = timed_solve(p, options, ours.iterations).seconds;
    times[2][round] = timed_solve(p, options, ideal).seconds;
  }
  const double error = errors.at(static_cast<std::size_t>(ours.iterations));
  if (!(ours.found.converged && error <= ours.found.error.relative_upper))
    throw std::runtime_error(name + " has no true bound within the tolerance");
  for (auto& all : times) std::sort(all.begin(), all.end());
  if (world().rank() > 0) return;
  print_row({name, method, figure(times[0][2]), std::to_string(ours.iterations),
             std::to_string(ours.found.sweeps), figure(ours.found.error.relative_upper / error),
             figure(times[0][2] / times[1][2]), std::to_string(ideal),
             figure(times[0][2] / times[2][2])});
}

}  // namespace

void compare_stopping() {
  if (world().rank() == 0)
    print_heading("Stopping on the guarantee; ranks: " + std::to_string(world().size()),
                  {"Cells", "CG with", "Seconds", "Iterations", "Sweeps", "Bound over error",
                   "Over the same error", "Ideal iterations", "Over the ideal"});
  for (const auto& [name, cells, decades] : {std::tuple{"100³", box{100, 100, 100}, 0},
                                             {"100³, 4 decades", box{100, 100, 100}, 4},
                                             {"1000²", box{1000, 1000, 1}, 0},
                                             {"1000², 2 decades", box{1000, 1000, 1}, 2}}) {
    const box_problem p(cells, decades);
    for (const char* method : {"hypre", "GAMG"}) compare(name, p, method);
  }
}

}  // namespace bench
