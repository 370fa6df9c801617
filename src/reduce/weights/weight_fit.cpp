#include "reduce/weights/weight_fit.hpp"

#include "linear/conjugate_gradients.hpp"
#include "linear/panel.hpp"

namespace hypercircle::detail {
namespace {

constexpr int most_newton_steps = 30;
constexpr int most_halvings = 20;

// Newton's equations are solved roughly, since the next step corrects what this one left.
constexpr double inner_reduction = 0.1;
constexpr int most_inner_steps = 100;

// The Hessian has the entries (b_e' C b_f)^2, for the inverse C and the edges' dipoles b. It would
// be too large to form, but its product with a change of weights is b_e' C L(change) C b_e.
// Both products go through strips of the columns, which stay in the cache.
template <class Row>
class hessian {
 public:
  hessian(const dense_matrix& potential, const arc_list& edges)
      : edges_(edges),
        size_(panel_count(static_cast<std::size_t>(potential.rows())) * panel_lanes),
        potential_(size_ * size_ / panel_lanes, Row{}),
        outflow_(potential_.size()),
        strip_(size_) {
    for (index a = 0; a < potential.cols(); ++a) {
      for (index r = 0; r < potential.rows(); ++r)
        potential_[r / panel_lanes * size_ + a].set(r % panel_lanes, potential(r, a));
    }
  }

  values times(const values& change) {
    interruptible::check();
    values image(edges_.size(), 0.0);
    run_rows<Row>([&] {
      for (std::size_t s = 0; s < size_ / panel_lanes; ++s) spread(s, change);
      for (std::size_t s = 0; s < size_ / panel_lanes; ++s) {
        const Row* const x = &potential_[s * size_];
        const Row* const y = &outflow_[s * size_];
        for (std::size_t e = 0; e < edges_.size(); ++e) {
          const auto [a, b, weight] = edges_[e];
          image[e] += ((x[a] - x[b]) * (y[a] - y[b])).sum();
        }
      }
    });
    return image;
  }

 private:
  // L(change) times one strip, stored transposed.
  void spread(std::size_t s, const values& change) {
    const Row* const x = &potential_[s * size_];
    std::fill(strip_.begin(), strip_.end(), Row{});
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      const auto [a, b, weight] = edges_[e];
      const Row flux = change[e] * (x[a] - x[b]);
      strip_[a] += flux;
      strip_[b] -= flux;
    }
    for (std::size_t first = 0; first < size_; first += panel_lanes) {
      Row* const tile = &outflow_[first / panel_lanes * size_ + s * panel_lanes];
      for (std::size_t k = 0; k < panel_lanes; ++k)
        tile[k] = row_of<Row>([&](std::size_t m) { return strip_[first + m][k]; });
    }
  }

  const arc_list& edges_;
  std::size_t size_;
  array<Row> potential_;
  array<Row> outflow_;
  array<Row> strip_;
};

}  // namespace

weight_fit::weight_fit(const node_tree& tree, const dense_matrix& resistance, bool positive)
    : tree_(tree), resistance_(resistance), positive_(positive) {
  arc_list branches;
  for (index p = 0; p < tree.size(); ++p) {
    if (!tree.is_root(p))
      branches.push_back({tree.parent[p], p, 1 / resistance(tree.parent[p], p)});
  }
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

// The unknowns are the changes of weight times the resistances, so the Hessian has a unit diagonal.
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
    descent[e] = (current(a, b) - resistance_(a, b)) * unit[e];
  }
  const auto scaled = [&](values x) {
    for (std::size_t e = 0; e < x.size(); ++e) x[e] *= unit[e];
    return x;
  };
  const auto solved = [&](auto zero) {
    hessian<decltype(zero)> product(tree_.potentials(inverse_), edges);
    return conjugate_gradients([&](const values& x) { return scaled(product.times(scaled(x))); },
                               [](const values& r) { return r; }, descent, inner_reduction,
                               most_inner_steps);
  };
  const values step = has_wide_registers() ? solved(lane_row<8>{}) : solved(lane_row<4>{});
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
