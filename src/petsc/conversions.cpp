#include "petsc/conversions.hpp"

#include <cmath>

namespace hypercircle::detail {
namespace {

void check_matrix(Mat matrix) {
  PetscInt rows = 0;
  PetscInt columns = 0;
  PetscBool is_assembled = PETSC_FALSE;
  PetscBool has_rows = PETSC_FALSE;
  must(MatAssembled(matrix, &is_assembled));
  if (is_assembled == PETSC_FALSE) throw input_error("the matrix is not assembled");
  must(MatGetSize(matrix, &rows, &columns));
  if (rows != columns || rows == 0)
    throw input_error("the matrix is " + std::to_string(rows) + " by " + std::to_string(columns) +
                      ", but a graph needs a square one with a row");
  must(MatGetLocalSize(matrix, &rows, &columns));
  if (rows != columns) throw input_error("the matrix's rows and columns are distributed unalike");
  must(MatHasOperation(matrix, MATOP_GET_ROW, &has_rows));
  if (has_rows == PETSC_FALSE)
    throw input_error("the matrix does not give its entries; a certificate needs a type like aij");
}

// A refusal waits until PETSc has its row back.
void copy_rows(Mat matrix, subdomain_rows& found) {
  adjacency& rows = found.matrix.rows;
  std::optional<arc> unusable;
  for (index i = 0; i < found.owners.count(); ++i, rows.end_row()) {
    const index vertex = found.owners.first() + i;
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    const double* entries = nullptr;
    must(MatGetRow(matrix, static_cast<PetscInt>(vertex), &count, &columns, &entries));
    for (PetscInt k = 0; k < count; ++k) {
      const auto column = static_cast<index>(columns[k]);
      if (!std::isfinite(entries[k]) && !unusable) unusable = arc{vertex, column, entries[k]};
      if (column == vertex) found.matrix.diagonal.emplace_back(i, entries[k]);
      if (column != vertex && entries[k] != 0) rows.add_arc(column, entries[k]);
    }
    must(MatRestoreRow(matrix, static_cast<PetscInt>(vertex), &count, &columns, &entries));
  }
  check_graph_size(0, rows.targets.size());
  if (!unusable) return;
  throw input_error("the entry in row " + std::to_string(unusable->from) + ", column " +
                    std::to_string(unusable->to) + " is " + to_text(unusable->weight));
}

}  // namespace

subdomain_rows rows_of(const communicator& ranks, Mat matrix) {
  ranks.together([&] { check_matrix(matrix); });
  PetscBool stores_half = PETSC_FALSE;
  must(PetscObjectTypeCompareAny(as_object(matrix), &stores_half, MATSEQSBAIJ, MATMPISBAIJ, ""));
  mat_handle whole;
  if (stores_half == PETSC_TRUE)
    must(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, whole.place()));

  PetscInt count = 0;
  must(MatGetLocalSize(matrix, &count, nullptr));
  subdomain_rows found{ownership(ranks, static_cast<std::size_t>(count)), {}, {}};
  found.names = counted_names(found.owners, 0);
  ranks.together([&] { copy_rows(stores_half == PETSC_TRUE ? whole : matrix, found); });
  return found;
}

values values_of(const communicator& ranks, const subdomain& domain, Vec vector,
                 const std::string& what) {
  PetscInt count = 0;
  must(VecGetLocalSize(vector, &count));
  if (ranks.any(static_cast<index>(count) != domain.owned()))
    throw input_error(what + " is not of the matrix's size, or not distributed as its rows are");
  values x(domain.size(), 0.0);
  const double* own = nullptr;
  must(VecGetArrayRead(vector, &own));
  std::copy_n(own, domain.owned(), x.begin());
  must(VecRestoreArrayRead(vector, &own));
  return x;
}

void copy_owned(const subdomain& domain, const values& x, Vec vector) {
  double* own = nullptr;
  must(VecGetArrayWrite(vector, &own));
  std::copy_n(x.begin(), domain.owned(), own);
  must(VecRestoreArrayWrite(vector, &own));
}

}  // namespace hypercircle::detail
