#include "linear/direct_solver.hpp"

#include <hypercircle/graph/operators.hpp>

#include "graph/residual.hpp"
#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {

direct_solver::direct_solver(const network& net)
    : net_(net), factor_(net, factor_kind::leaking, cholesky::default_flops), leak_(net.size()) {
  values added = grounding_leaks(factor_.merged, grounding_vertices(factor_.merged));
  for (index a = 0; a < factor_.merged.size(); ++a) added[a] -= factor_.merged.leak(a);
  for (index i = 0; i < net.size(); ++i) leak_[i] = std::exchange(added[factor_.groups.of[i]], 0);
  factor_.compute_somehow();
}

values direct_solver::apply_inverse(values residual) const {
  if (net_.has_shorts()) residual = restrict_sums(factor_.groups, residual);
  factor_.merged.impose(residual, 0);
  cholesky::workspace work;
  factor_.method.solve(residual.data(), 1, work);
  return net_.has_shorts() ? prolong(factor_.groups, residual) : residual;
}

values direct_solver::error_of(const values& load, const values& candidate, bool* converged) const {
  values error = candidate;
  net_.impose(error);
  add_multiple(error, -1, candidate);

  const auto apply = [&](const values& x) {
    values image = laplacian_of(net_, x);
    for (index i = 0; i < net_.size(); ++i) {
      const double own = std::exchange(image[i], 0) + leak_[i] * x[i];
      image[net_.leader(i)] += own;
    }
    return image;
  };
  const auto precondition = [&](const values& r) { return apply_inverse(r); };
  balls start;
  balanced_load(net_, load).residual(candidate, start, 1);
  for (int round = 0; round < 3; ++round) {
    balls rest = start;
    const wide size = subtract_laplacian(net_, error, rest, 1).upper;
    values residual;
    gather_groups(net_, rest);
    take_centres(rest, residual, 1);
    const values step = conjugate_gradients(apply, precondition, residual, 1e-6, 50);
    add_multiple(error, 1, step);
    const wide change = dot(step, residual);
    if (converged != nullptr) *converged = magnitude(change) <= 1e-10 * size * size || change == 0;
    if (change <= 1e-18 * size * size) break;
  }
  return error;
}

values direct_solver::solve(const values& load) const {
  values potential = error_of(load, values(net_.size(), 0.0));
  net_.remove_means(potential);
  return potential;
}

}  // namespace hypercircle::detail
