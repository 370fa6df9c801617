#include "box_problem.hpp"

#include <petscdmda.h>

#include <hypercircle/graph/generators.hpp>

namespace bench {

box_problem::box_problem(const box& cells, double decades, const box& ranks) {
  hypercircle::detail::handle<DM, DMDestroy> grid;
  must(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE,
                    DMDA_STENCIL_STAR, cells[0], cells[1], cells[2], ranks[0], ranks[1], ranks[2],
                    1, 1, nullptr, nullptr, nullptr, grid.place()));
  must(DMSetUp(grid));
  must(DMCreateMatrix(grid, matrix.place()));
  must(DMCreateGlobalVector(grid, load.place()));

  const auto resistivity = [&](const box& at) {
    hypercircle::detail::random_source random(1);
    const PetscInt number = at[0] + cells[0] * (at[1] + cells[1] * at[2]);
    random.skip(static_cast<std::uint64_t>(number));
    return std::pow(10.0, decades * random.uniform());
  };
  // Sets a row, and returns its load.
  const auto assemble = [&](const box& at) {
    std::vector<MatStencil> columns{{at[2], at[1], at[0], 0}};
    std::vector<double> entries{at[0] == 0 || at[0] == cells[0] - 1 ? 2 / resistivity(at) : 0};
    const double inflow = at[0] == 0 ? entries[0] : 0;
    for (std::size_t side = 0; side < 6; ++side) {
      box next = at;
      next[side / 2] += side % 2 == 0 ? -1 : 1;
      if (next[side / 2] < 0 || next[side / 2] == cells[side / 2]) continue;
      columns.push_back({next[2], next[1], next[0], 0});
      entries.push_back(-2 / (resistivity(at) + resistivity(next)));
      entries[0] -= entries.back();
    }
    must(MatSetValuesStencil(matrix, 1, columns.data(), static_cast<PetscInt>(columns.size()),
                             columns.data(), entries.data(), INSERT_VALUES));
    return inflow;
  };

  DMDALocalInfo own;
  double*** f = nullptr;
  must(DMDAGetLocalInfo(grid, &own));
  must(DMDAVecGetArray(grid, load, &f));
  for (PetscInt z = own.zs; z < own.zs + own.zm; ++z) {
    for (PetscInt y = own.ys; y < own.ys + own.ym; ++y) {
      for (PetscInt x = own.xs; x < own.xs + own.xm; ++x) f[z][y][x] = assemble({x, y, z});
    }
  }
  must(DMDAVecRestoreArray(grid, load, &f));
  must(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  must(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  must(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
}

vec_handle box_problem::new_vector() const {
  vec_handle x;
  must(VecDuplicate(load, x.place()));
  must(VecZeroEntries(x));
  return x;
}

ksp_handle box_problem::new_solver(const std::string& options) const {
  ksp_handle ksp;
  must(PetscOptionsClear(nullptr));
  must(PetscOptionsInsertString(nullptr, options.c_str()));
  must(KSPCreate(PETSC_COMM_WORLD, ksp.place()));
  must(KSPSetOperators(ksp, matrix, matrix));
  must(KSPSetFromOptions(ksp));
  return ksp;
}

}  // namespace bench
