// Levenberg-Marquardt in the logarithms t of the weights, which keeps them positive. It minimises
//
//     sum over loads of misfit^2  +  pull * mean of (t - t_start)^2.
//
// A change dt moves the potential U by -A^-1 G* (W dt G U), so the Jacobian is never formed.

#include "adapt/fitting.hpp"

#include <hypercircle/graph/operators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "linear/direct_solver.hpp"

namespace hypercircle::detail {
namespace {

// Moving all weights by a factor of e costs as much as a misfit of 1%.
constexpr double pull = 1e-4;

class fit_point {
 public:
  fit_point(const fitting_problem& problem, const values& weights)
      : problem_(problem),
        net_(reweighted(problem.graph, weights), {problem.fixed, problem.leaks}),
        solver_(net_) {
    for (std::size_t k = 0; k < problem.loads.size(); ++k) {
      values miss = solver_.solve(problem.loads[k]);
      fluxes_.push_back(weighted_gradient(net_.rows(), miss));
      add_multiple(miss, -1, problem.targets[k]);
      const wide whole = dot(problem.targets[k], weighted(problem.targets[k], 1));
      scales_.push_back(whole > 0 ? static_cast<double>(1 / whole) : 0);
      gradients_.push_back(weighted(miss, scales_[k]));
      squares_.push_back(std::max(static_cast<double>(dot(miss, gradients_[k])), 0.0));
    }
  }

  const std::vector<double>& squared_misfits() const { return squares_; }

  /// -J' misfit
  values descent() const {
    values sum(net_.rows().edge_count(), 0.0);
    for (std::size_t k = 0; k < fluxes_.size(); ++k) add_sensitivity(sum, k, gradients_[k]);
    return sum;
  }

  /// J' J change
  values curvature(const values& change) const {
    values sum(change.size(), 0.0);
    for (std::size_t k = 0; k < fluxes_.size(); ++k) {
      values flux = fluxes_[k];
      for (std::size_t e = 0; e < flux.size(); ++e) flux[e] *= change[e];
      add_sensitivity(
          sum, k, weighted(solver_.apply_inverse(divergence_of(net_.rows(), flux)), scales_[k]));
    }
    return sum;
  }

 private:
  // scale * sizes * (x less its weighted mean on each floating component)
  values weighted(values x, double scale) const {
    net_.remove_means(x, problem_.sizes);
    for (index a = 0; a < net_.size(); ++a) x[a] *= scale * problem_.sizes[a];
    return x;
  }

  void add_sensitivity(values& sum, std::size_t k, const values& source) const {
    const values adjoint = solver_.apply_inverse(source);
    net_.rows().each_edge([&](index e, index a, index b, double /*weight*/) {
      sum[e] += fluxes_[k][e] * (adjoint[a] - adjoint[b]);
    });
  }

  const fitting_problem& problem_;
  network net_;
  direct_solver solver_;
  std::vector<values> fluxes_;
  std::vector<values> gradients_;
  std::vector<double> scales_;
  std::vector<double> squares_;
};

}  // namespace

std::vector<double> misfits(const fitting_problem& problem, const values& weights) {
  std::vector<double> result = fit_point(problem, weights).squared_misfits();
  for (double& x : result) x = std::sqrt(x);
  return result;
}

values fit_weights(const fitting_problem& problem, const values& start) {
  if (start.empty()) return start;
  const double stiffness = pull / static_cast<double>(start.size());
  const auto weights_at = [&](const values& shift) {
    values weights = start;
    for (std::size_t e = 0; e < weights.size(); ++e) weights[e] *= std::exp(shift[e]);
    return weights;
  };
  const auto cost_of = [&](const fit_point& point, const values& shift) {
    double cost = stiffness * static_cast<double>(dot(shift, shift));
    for (const double square : point.squared_misfits()) cost += square;
    return cost;
  };

  values shift(start.size(), 0.0);
  auto point = std::make_unique<fit_point>(problem, start);
  double cost = cost_of(*point, shift);
  double damping = 100 * stiffness;
  for (int attempt = 0, slow = 0; attempt < 60 && slow < 3 && cost > 1e-8; ++attempt) {
    values descent = point->descent();
    add_multiple(descent, -stiffness, shift);
    const auto apply = [&](const values& change) {
      values image = point->curvature(change);
      add_multiple(image, stiffness + damping, change);
      return image;
    };
    values next = conjugate_gradients(
        apply, [](const values& r) { return r; }, descent, 1e-2, 60);
    for (std::size_t e = 0; e < next.size(); ++e)
      next[e] = shift[e] + std::clamp(next[e], -2.0, 2.0);

    auto trial = std::make_unique<fit_point>(problem, weights_at(next));
    const double trial_cost = cost_of(*trial, next);
    if (!(trial_cost < cost)) {
      damping *= 5;
      continue;
    }
    slow = trial_cost > 0.99 * cost ? slow + 1 : 0;
    damping /= 3;
    cost = trial_cost;
    shift = std::move(next);
    point = std::move(trial);
  }
  return weights_at(shift);
}

}  // namespace hypercircle::detail
