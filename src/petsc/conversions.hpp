// PETSc's matrices and vectors, to and from those of a share.

#ifndef HYPERCIRCLE_SRC_PETSC_CONVERSIONS_HPP
#define HYPERCIRCLE_SRC_PETSC_CONVERSIONS_HPP

#include "petsc/share.hpp"

namespace hypercircle::detail {

/// Rows are named from 0, as PETSc numbers them.
share_rows rows_of(const team& ranks, Mat matrix);

/// Zero at the ghosts. Throws on all ranks if it is not laid out as the share is; `what` names it.
values values_of(const team& ranks, const graph_share& share, Vec vector, const std::string& what);

void copy_owned(const graph_share& share, const values& x, Vec vector);

}  // namespace hypercircle::detail

#endif
