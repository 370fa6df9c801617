// The certificate for a vector of PETSc's.

#include <hypercircle/petsc.hpp>

#include "petsc/conversions.hpp"
#include "petsc/distributed_solving.hpp"

namespace hypercircle::petsc {

error_bounds certify(Mat matrix, Vec load, Vec candidate, const certify_options& options) {
  using namespace detail;
  const default_rounding guard;
  check_efficiency(options.efficiency);
  const communicator ranks(comm_of(matrix));
  detail::notes notes;
  const distributed_network whole(ranks,
                                  subdomain_of_laplacian(ranks, rows_of(ranks, matrix), notes));
  distributed_problem posed(whole, values_of(ranks, whole.domain, load, "the load"));
  whole.check_load(posed.load(), options.balance);
  values given = values_of(ranks, whole.domain, candidate, "the candidate");
  std::optional<ksp_solver> method;
  if (!options.one_sweep) method.emplace(whole, "hypercircle_");
  return certify_distributed(posed, method ? &*method : nullptr, std::move(given),
                             options.efficiency)
      .error;
}

}  // namespace hypercircle::petsc
