// The certificate for a vector of PETSc's.

#include <hypercircle/petsc.hpp>

#include "petsc/conversions.hpp"
#include "petsc/spread_solving.hpp"

namespace hypercircle::petsc {

error_bounds certify(Mat matrix, Vec load, Vec candidate, const certify_options& options) {
  using namespace detail;
  const default_rounding guard;
  check_efficiency(options.efficiency);
  const team ranks(comm_of(matrix));
  std::vector<std::string> notes;
  const spread_network whole(ranks, share_of_laplacian(ranks, rows_of(ranks, matrix), notes));
  spread_problem posed(whole, values_of(ranks, whole.share, load, "the load"));
  whole.check_load(posed.load(), options.balance);
  values given = values_of(ranks, whole.share, candidate, "the candidate");
  std::optional<ksp_corrector> method;
  if (!options.one_sweep) method.emplace(whole, "hypercircle_");
  return certify_spread(posed, method ? &*method : nullptr, std::move(given), options.efficiency)
      .error;
}

}  // namespace hypercircle::petsc
