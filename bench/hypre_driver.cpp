#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <mpi.h>

#include <numeric>

#include "peers.hpp"

namespace bench {
namespace {

template <class Object, class Handle, class Get>
Object object_of(Handle handle, Get get_object) {
  void* object = nullptr;
  get_object(handle, &object);
  return static_cast<Object>(object);
}

HYPRE_IJVector make_vector(const std::vector<HYPRE_BigInt>& rows, const numbers& values) {
  HYPRE_IJVector vector = nullptr;
  HYPRE_IJVectorCreate(MPI_COMM_WORLD, 0, rows.back(), &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(vector);
  HYPRE_IJVectorSetValues(vector, static_cast<HYPRE_Int>(rows.size()), rows.data(), values.data());
  HYPRE_IJVectorAssemble(vector);
  return vector;
}

HYPRE_IJMatrix make_matrix(const hc::detail::graph_data& graph,
                           const std::vector<HYPRE_BigInt>& rows) {
  std::vector<HYPRE_Int> lengths(rows.size());
  std::vector<HYPRE_BigInt> columns;
  numbers entries;
  columns.reserve(graph.targets.size() + rows.size());
  entries.reserve(columns.capacity());
  for (hc::detail::index i = 0; i < graph.size(); ++i) {
    lengths[i] = static_cast<HYPRE_Int>(graph.degree(i) + 1);
    grounded_row(graph, i, [&](hc::detail::index j, double value) {
      columns.push_back(static_cast<HYPRE_BigInt>(j));
      entries.push_back(value);
    });
  }
  HYPRE_IJMatrix matrix = nullptr;
  HYPRE_IJMatrixCreate(MPI_COMM_WORLD, 0, rows.back(), 0, rows.back(), &matrix);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  const std::vector<HYPRE_Int> elsewhere(rows.size(), 0);
  HYPRE_IJMatrixSetDiagOffdSizes(matrix, lengths.data(), elsewhere.data());
  HYPRE_IJMatrixInitialize(matrix);
  HYPRE_IJMatrixSetValues(matrix, static_cast<HYPRE_Int>(rows.size()), lengths.data(), rows.data(),
                          columns.data(), entries.data());
  HYPRE_IJMatrixAssemble(matrix);
  return matrix;
}

numbers run_hypre(const instance& problem, HYPRE_Int aggressive_levels) {
  numbers potential(problem.load.size(), 0.0);
  std::vector<HYPRE_BigInt> rows(potential.size());
  std::iota(rows.begin(), rows.end(), 0);
  HYPRE_IJMatrix matrix = make_matrix(hc::detail::data_of(problem.graph), rows);
  HYPRE_IJVector load = make_vector(rows, problem.load);
  HYPRE_IJVector solution = make_vector(rows, potential);
  auto* a = object_of<HYPRE_ParCSRMatrix>(matrix, HYPRE_IJMatrixGetObject);
  auto* b = object_of<HYPRE_ParVector>(load, HYPRE_IJVectorGetObject);
  auto* x = object_of<HYPRE_ParVector>(solution, HYPRE_IJVectorGetObject);

  HYPRE_Solver amg = nullptr;
  HYPRE_BoomerAMGCreate(&amg);
  HYPRE_BoomerAMGSetMaxIter(amg, 1);  // One cycle makes it a preconditioner.
  HYPRE_BoomerAMGSetTol(amg, 0);
  HYPRE_BoomerAMGSetAggNumLevels(amg, aggressive_levels);
  HYPRE_Solver pcg = nullptr;
  HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &pcg);
  HYPRE_ParCSRPCGSetTol(pcg, 1e-8);
  HYPRE_ParCSRPCGSetTwoNorm(pcg, 1);
  HYPRE_ParCSRPCGSetPrecond(pcg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
  HYPRE_ParCSRPCGSetup(pcg, a, b, x);
  if (HYPRE_ParCSRPCGSolve(pcg, a, b, x) != 0) throw std::runtime_error("hypre did not converge");
  HYPRE_IJVectorGetValues(solution, static_cast<HYPRE_Int>(rows.size()), rows.data(),
                          potential.data());

  HYPRE_ParCSRPCGDestroy(pcg);
  HYPRE_BoomerAMGDestroy(amg);
  HYPRE_IJVectorDestroy(solution);
  HYPRE_IJVectorDestroy(load);
  HYPRE_IJMatrixDestroy(matrix);
  return potential;
}

}  // namespace

void start_hypre() {
  // One process alone: no daemon and no network.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_btl", "self", 1);
  setenv("OMPI_MCA_pml", "ob1", 1);
  MPI_Init(nullptr, nullptr);
  HYPRE_Init();
}

numbers solve_with_hypre(const instance& problem) {
  return run_hypre(problem, 0);
}

numbers solve_with_aggressive_hypre(const instance& problem) {
  return run_hypre(problem, 1);
}

}  // namespace bench
