// PETSc's matrices and vectors from data that every rank has in full.

#ifndef HYPERCIRCLE_TEST_PETSC_DISTRIBUTED_HPP
#define HYPERCIRCLE_TEST_PETSC_DISTRIBUTED_HPP

#include <hypercircle.hpp>
#include <hypercircle/petsc.hpp>

#include "petsc/communicator.hpp"

namespace distributed {

namespace hc = hypercircle;
using hc::detail::ksp_handle;
using hc::detail::mat_handle;
using hc::detail::must;
using hc::detail::vec_handle;
using entries = std::vector<hc::weighted_edge>;  // by rows and columns; repeats add
using numbers = std::vector<double>;

inline hc::detail::communicator world() {
  return hc::detail::communicator(PETSC_COMM_WORLD);
}

/// This rank's rows, between random cuts. For two seeds in three, half of the ranks have none.
inline PetscInt random_row_count(std::size_t size, std::uint64_t seed) {
  hc::detail::random_source random(seed);
  std::vector<PetscInt> cuts{0, static_cast<PetscInt>(size)};
  while (cuts.size() <= world().size()) {
    const bool repeats = seed % 3 != 0 && cuts.size() % 2 == 0;
    cuts.push_back(repeats ? cuts[random.below(static_cast<unsigned>(cuts.size()))]
                           : static_cast<PetscInt>(random.below(static_cast<unsigned>(size))));
  }
  std::sort(cuts.begin(), cuts.end());
  return cuts[world().rank() + 1] - cuts[world().rank()];
}

inline mat_handle matrix_of(std::size_t size, const entries& all, PetscInt rows = PETSC_DECIDE) {
  auto total = static_cast<PetscInt>(size);
  must(PetscSplitOwnership(PETSC_COMM_WORLD, &rows, &total));
  const hc::detail::ownership owners(world(), static_cast<std::size_t>(rows));
  std::vector<PetscInt> i;
  std::vector<PetscInt> j;
  numbers x;
  for (const auto& [row, column, value] : all) {
    if (!owners.owns(static_cast<hc::detail::index>(row))) continue;
    i.push_back(static_cast<PetscInt>(row));
    j.push_back(static_cast<PetscInt>(column));
    x.push_back(value);
  }
  mat_handle matrix;
  must(MatCreate(PETSC_COMM_WORLD, matrix.place()));
  must(MatSetSizes(matrix, rows, rows, total, total));
  must(MatSetType(matrix, MATAIJ));
  must(MatSetPreallocationCOO(matrix, static_cast<PetscCount>(x.size()), i.data(), j.data()));
  must(MatSetValuesCOO(matrix, x.data(), INSERT_VALUES));
  return matrix;
}

inline vec_handle vector_of(Mat matrix, const numbers& all) {
  vec_handle vector;
  must(MatCreateVecs(matrix, vector.place(), nullptr));
  PetscInt first = 0;
  PetscInt last = 0;
  double* own = nullptr;
  must(VecGetOwnershipRange(vector, &first, &last));
  must(VecGetArray(vector, &own));
  std::copy(all.begin() + first, all.begin() + last, own);
  must(VecRestoreArray(vector, &own));
  return vector;
}

inline numbers gathered(Vec vector) {
  hc::detail::handle<VecScatter, VecScatterDestroy> to_all;
  vec_handle whole;
  must(VecScatterCreateToAll(vector, to_all.place(), whole.place()));
  must(VecScatterBegin(to_all, vector, whole, INSERT_VALUES, SCATTER_FORWARD));
  must(VecScatterEnd(to_all, vector, whole, INSERT_VALUES, SCATTER_FORWARD));
  PetscInt size = 0;
  const double* x = nullptr;
  must(VecGetSize(whole, &size));
  must(VecGetArrayRead(whole, &x));
  numbers all(x, x + size);
  must(VecRestoreArrayRead(whole, &x));
  return all;
}

/// The first `leaky` vertices get a leak of 1.
inline entries laplacian_entries(const hc::compact_graph& g, std::size_t leaky = 0) {
  entries all;
  const hc::detail::graph_data& rows = hc::detail::data_of(g);
  for (hc::detail::index i = 0; i < rows.size(); ++i) {
    double diagonal = i < leaky ? 1 : 0;
    rows.neighbours(i, [&](hc::detail::index j, double weight) {
      all.push_back({i, j, -weight});
      diagonal += weight;
    });
    all.push_back({i, i, diagonal});
  }
  return all;
}

inline ksp_handle solver_for(Mat matrix, const char* method, const char* preconditioner) {
  ksp_handle ksp;
  PC pc = nullptr;
  must(KSPCreate(PETSC_COMM_WORLD, ksp.place()));
  must(KSPSetOperators(ksp, matrix, matrix));
  must(KSPSetType(ksp, method));
  must(KSPGetPC(ksp, &pc));
  must(PCSetType(pc, preconditioner));
  must(KSPSetFromOptions(ksp));
  return ksp;
}

}  // namespace distributed

#endif
