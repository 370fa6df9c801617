#include "reduce/weights/weight_fit.hpp"

#include "linear/conjugate_gradients.hpp"
#include "reduce/weights/weight_hessian.hpp"

namespace hypercircle::detail {
namespace {

constexpr int most_newton_steps = 30;
constexpr int most_halvings = 20;

// Newton's equations are solved roughly, since the next step corrects what this one left.
constexpr double inner_reduction = 0.1;
constexpr int most_inner_steps = 100;

}  // namespace

weight_fit::weight_fit(const node_tree& tree, const dense_matrix& resistance, bool positive,
                       arc_list branches)
    : tree_(tree), resistance_(resistance), positive_(positive) {
  std::optional<point> start = evaluate(std::move(branches));
  if (!start) throw error("a conductance between aggregates is beyond the range of doubles");
  move_to(std::move(*start));
}

std::optional<weight_fit::point> weight_fit::evaluate(arc_list edges) const {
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

void weight_fit::consider(arc_list edges) {
  std::optional<point> next = evaluate(std::move(edges));
  if (next && next->objective <= now_.objective) move_to(std::move(*next));
}

bool weight_fit::restart(arc_list edges) {
  std::optional<point> next = evaluate(edges);
  if (!next) {
    for (arc& e : edges) e.weight = std::max(e.weight, 0.1 / resistance_(e.from, e.to));
    next = evaluate(std::move(edges));
  }
  if (next) move_to(std::move(*next));
  return next.has_value();
}

// The decrement is the step's size in the norm of the Hessian: the relative change of L.
values weight_fit::newton_step(double& decrement) const {
  const arc_list& edges = now_.edges;
  const dense_matrix current = resistances();
  values unit(edges.size());
  values descent(edges.size());
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const auto [a, b, weight] = edges[e];
    const bool is_held = positive_ && weight == 0 && current(a, b) <= resistance_(a, b);
    unit[e] = is_held || !(current(a, b) > 0) ? 0 : 1 / current(a, b);
    descent[e] = current(a, b) - resistance_(a, b);
  }
  values step = weight_hessian::make(tree_.potentials(inverse_))
                    ->solve(edges, unit, descent, inner_reduction, most_inner_steps);
  decrement = std::sqrt(static_cast<double>(dot(step, descent)));
  return step;
}

void weight_fit::minimise(double accuracy) {
  // Close to the minimum, the objective's own rounding hides any gain.
  const double rounding = 1e-13 * tree_.size();
  double decrement = infinity;
  for (int steps = 0; steps < most_newton_steps && decrement > accuracy; ++steps) {
    const values step = newton_step(decrement);
    std::optional<point> next;
    for (int halvings = 0; !next && halvings < most_halvings && decrement > 0; ++halvings) {
      arc_list trial = now_.edges;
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
