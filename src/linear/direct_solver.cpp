#include "linear/direct_solver.hpp"

#include <hypercircle/graph/operators.hpp>

#include "graph/residual.hpp"
#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {

indices grounding_vertices(const network& net) {
  const partition& components = net.components();
  std::vector<std::pair<double, index>> heaviest(components.count, {-1, 0});
  for (index i = 0; i < net.size(); ++i) {
    double diagonal = 0;
    net.rows().neighbours(i, [&](index /*j*/, double weight) { diagonal += weight; });
    auto& best = heaviest[components.of[i]];
    if (diagonal > best.first) best = {diagonal, i};
  }
  indices grounds;
  for (index c = 0; c < components.count; ++c) {
    if (net.floats(c)) grounds.push_back(heaviest[c].second);
  }
  return grounds;
}

values grounding_leaks(const network& net, const indices& grounds) {
  values leak(net.size());
  for (index i = 0; i < net.size(); ++i) leak[i] = net.leak(i);
  for (const index i : grounds) leak[i] = net.diagonal(i) > 0 ? net.diagonal(i) : 1;
  return leak;
}

values grounded_diagonal(const network& net) {
  values diagonal = grounding_leaks(net, grounding_vertices(net));
  for (index i = 0; i < net.size(); ++i)
    diagonal[i] = net.is_fixed(i) ? 1 : net.diagonal(i) + (diagonal[i] - net.leak(i));
  return diagonal;
}

direct_solver::direct_solver(const network& net, double most_flops)
    : net_(net),
      groups_(net.groups()),
      merged_(net.has_shorts() ? net.contracted(groups_, true) : net),
      leak_(net.size(), 0.0),
      factor_(
          merged_.rows(),
          [&](index i, index j) { return !merged_.is_fixed(i) && !merged_.is_fixed(j); },
          most_flops) {
  values added = grounding_leaks(merged_, grounding_vertices(merged_));
  for (index a = 0; a < merged_.size(); ++a) added[a] -= merged_.leak(a);
  for (index i = 0; i < net.size(); ++i) leak_[i] = std::exchange(added[groups_.of[i]], 0);
  factor_.factorize_with_shift(grounded_diagonal(merged_));
}

values direct_solver::apply_inverse(values residual) const {
  if (net_.has_shorts()) residual = restrict_sums(groups_, residual);
  merged_.impose(residual, 0);
  cholesky::workspace work;
  factor_.solve(residual.data(), 1, work);
  return net_.has_shorts() ? prolong(groups_, residual) : residual;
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
