#include "reduce/weight_fit.hpp"

#include "linear/conjugate_gradients.hpp"
#include "runtime/interruption.hpp"

namespace hypercircle::detail {
namespace {

constexpr int most_newton_steps = 30;
constexpr int most_halvings = 20;

// Newton's equations are solved roughly, since the next step corrects what this one left.
constexpr double inner_reduction = 0.1;
constexpr int most_inner_steps = 100;

// The Hessian has the entries (b_e' C b_f)^2, for the inverse C and the edges' dipoles b. It would
// be too large to form, but its product with a change of weights is b_e' C L(change) C b_e.
values hessian_times(const dense_matrix& potential, const tree_edges& edges, const values& change) {
  interruptible::check();
  dense_matrix outflow = dense_matrix::Zero(potential.rows(), potential.cols());
  dense_vector flux;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (change[e] == 0) continue;
    flux = change[e] * (potential.col(edges[e].from) - potential.col(edges[e].to));
    outflow.col(edges[e].from) += flux;
    outflow.col(edges[e].to) -= flux;
  }
  outflow.transposeInPlace();
  values image(edges.size());
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const auto [a, b, weight] = edges[e];
    image[e] = (outflow.col(a) - outflow.col(b)).dot(potential.col(a) - potential.col(b));
  }
  return image;
}

}  // namespace

weight_fit::weight_fit(const node_tree& tree, const dense_matrix& resistance, bool positive)
    : tree_(tree), resistance_(resistance), positive_(positive) {
  tree_edges branches;
  for (index p = 0; p < tree.size(); ++p) {
    if (!tree.is_root(p))
      branches.push_back({tree.parent[p], p, 1 / resistance(tree.parent[p], p)});
  }
  std::optional<point> start = evaluate(std::move(branches));
  if (!start) throw error("a conductance between aggregates is beyond the range of doubles");
  move_to(std::move(*start));
}

std::optional<weight_fit::point> weight_fit::evaluate(tree_edges edges) const {
  std::optional<dense_matrix> factor = cholesky_factor(tree_.laplacian(edges));
  if (!factor) return {};
  double objective = -2 * factor->diagonal().array().log().sum();
  for (const arc& e : edges) objective += e.weight * resistance_(e.from, e.to);
  if (!std::isfinite(objective)) return {};
  return point{std::move(edges), std::move(*factor), objective};
}

void weight_fit::move_to(point next) {
  now_ = std::move(next);
  inverse_ = inverse_from_factor(now_.factor);
}

void weight_fit::consider(tree_edges edges) {
  std::optional<point> next = evaluate(std::move(edges));
  if (next && next->objective <= now_.objective) move_to(std::move(*next));
}

// The unknowns are the changes of weight times the resistances, so the Hessian has a unit diagonal.
// The decrement is the step's size in the norm of the Hessian: the relative change of L.
values weight_fit::newton_step(double& decrement) const {
  const tree_edges& edges = now_.edges;
  const dense_matrix current = resistances();
  values unit(edges.size());
  values descent(edges.size());
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const auto [a, b, weight] = edges[e];
    const bool is_held = positive_ && weight == 0 && current(a, b) <= resistance_(a, b);
    unit[e] = is_held || !(current(a, b) > 0) ? 0 : 1 / current(a, b);
    descent[e] = (current(a, b) - resistance_(a, b)) * unit[e];
  }
  const auto scaled = [&](values x) {
    for (std::size_t e = 0; e < x.size(); ++e) x[e] *= unit[e];
    return x;
  };
  const dense_matrix potential = tree_.potentials(inverse_);
  const values step = conjugate_gradients(
      [&](const values& x) { return scaled(hessian_times(potential, edges, scaled(x))); },
      [](const values& r) { return r; }, descent, inner_reduction, most_inner_steps);
  decrement = std::sqrt(static_cast<double>(dot(step, descent)));
  return scaled(step);
}

void weight_fit::minimise(double accuracy) {
  // Close to the minimum, the objective's own rounding hides any gain.
  const double rounding = 1e-13 * tree_.size();
  double decrement = infinity;
  for (int steps = 0; steps < most_newton_steps && decrement > accuracy; ++steps) {
    const values step = newton_step(decrement);
    std::optional<point> next;
    for (int halvings = 0; !next && halvings < most_halvings && decrement > 0; ++halvings) {
      tree_edges trial = now_.edges;
      for (std::size_t e = 0; e < trial.size(); ++e) {
        trial[e].weight += std::ldexp(step[e], -halvings);
        if (positive_) trial[e].weight = std::max(trial[e].weight, 0.0);
      }
      next = evaluate(std::move(trial));
      if (next && !(next->objective < now_.objective + rounding)) next.reset();
    }
    if (!next) break;
    move_to(std::move(*next));
  }
  now_.edges.erase(std::remove_if(now_.edges.begin(), now_.edges.end(),
                                  [](const arc& e) { return e.weight == 0; }),
                   now_.edges.end());
}

}  // namespace hypercircle::detail
