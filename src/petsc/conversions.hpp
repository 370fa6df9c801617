// PETSc's matrices and vectors, to and from those of a subdomain.

#ifndef HYPERCIRCLE_SRC_PETSC_CONVERSIONS_HPP
#define HYPERCIRCLE_SRC_PETSC_CONVERSIONS_HPP

#include "petsc/subdomain.hpp"

namespace hypercircle::detail {

/// Rows are named from 0, as PETSc numbers them.
subdomain_rows rows_of(const communicator& ranks, Mat matrix);

/// Zero at the ghosts. Throws on all ranks if it is not laid out as the subdomain is; `what` names
/// it.
values values_of(const communicator& ranks, const subdomain& domain, Vec vector,
                 const std::string& what);

void copy_owned(const subdomain& domain, const values& x, Vec vector);

}  // namespace hypercircle::detail

#endif
