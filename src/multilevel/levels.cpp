#include "multilevel/levels.hpp"

#include <hypercircle/graph/error.hpp>

#include "multilevel/coarsening.hpp"

namespace hypercircle::detail {
namespace {

constexpr index always_factored = 300;

std::unique_ptr<cholesky> factor_if_cheap(const grounded_rows& system, double most_flops) {
  try {
    auto factor = std::make_unique<cholesky>(*system.rows, edge_filter{}, most_flops);
    // Aggregation never subtracts, so it takes over where the pivots have lost their digits.
    if (factor->factorize(system.diagonal()) > 1e-12) return factor;
  } catch (const factor_too_large&) {
    return nullptr;
  }
  return nullptr;
}

// `finer_arcs` counts those of the level above, if any.
partition choose_aggregates(const grounded_rows& system, std::size_t finer_arcs) {
  const std::size_t arcs = system.rows->targets.size();
  const double degree = static_cast<double>(arcs) / system.size();
  if (finer_arcs > 0 && 10 * arcs > 6 * finer_arcs && degree > 12)
    return heaviest_edge_aggregates(system);
  return strong_aggregates(system, degree > 5.2 ? 8 : 4);  // cubes or squares, on a grid
}

std::unique_ptr<cholesky> factor_if_last(const grounded_rows& system,
                                         const stack_settings& settings, double top_cost) {
  const bool is_fallback = settings.kind == inner_kind::fallback;
  if (is_fallback || system.size() <= always_factored)
    return factor_if_cheap(system, 1e8 + (is_fallback ? 1e4 * top_cost : 0));
  // A level that is nearly a tree has hardly any fill, but its chains converge slowly.
  const double cost = relaxation_cost(*system.rows);
  const bool is_thin = cost < 6.5 * system.size() && 12 * cost < settings.network_cost;
  return is_thin ? factor_if_cheap(system, 20 * cost) : nullptr;
}

}  // namespace

template <class Real>
level_stack<Real>::level_stack(grounded_rows system, const stack_settings& settings,
                               stack_plan earlier, side_jobs& jobs)
    : scale(settings.scale),
      is_linear(settings.kind == inner_kind::linear),
      plan(std::move(earlier)) {
  const double top_cost = relaxation_cost(*system.rows);
  const side_jobs::scope scope{jobs};
  double visits = 1;
  std::size_t finer_arcs = 0;
  double allowance = top_cost;
  contraction coarsen(*system.rows);
  for (auto current = std::make_shared<const grounded_rows>(std::move(system));;) {
    level<Real>& packed = levels.emplace_back();
    if (plan.size() < levels.size()) plan.emplace_back();
    level_plan& own = plan[levels.size() - 1];
    jobs.start([&packed, &own, current, this] {
      if (!own.order) own.order = std::make_shared<const row_order>(*current->rows);
      packed.pack(*current, *own.order, scale);
    });

    // The levels' shares of a cycle's cost must fall geometrically.
    const double cost = relaxation_cost(*current->rows);
    visit_twice.push_back(levels.size() > 1 && 2 * visits * cost <= allowance);
    if (visit_twice.back()) visits *= 2;
    allowance *= 0.8;

    if (current->rows->targets.empty()) break;
    bottom = factor_if_last(*current, settings, top_cost);
    if (bottom) break;
    const std::size_t arcs_above = std::exchange(finer_arcs, current->rows->targets.size());
    if (!own.aggregates)
      own.aggregates = std::make_shared<const partition>(choose_aggregates(*current, arcs_above));
    if (own.aggregates->count == 0 || own.aggregates->count == current->size()) break;
    current = std::make_shared<const grounded_rows>(coarsen.next(*current, *own.aggregates));
  }
  jobs.finish();
  stiffness = coarsen.stiffness();
  plan.resize(levels.size());
  for (std::size_t k = 0; k + 1 < plan.size(); ++k) {
    if (plan[k].link) continue;
    jobs.start([&fine = plan[k], &coarse = plan[k + 1]] {
      fine.link = std::make_shared<const level_link>(*fine.order, *fine.aggregates, *coarse.order);
    });
  }
  jobs.finish();
}

template struct level_stack<float>;
template struct level_stack<double>;

}  // namespace hypercircle::detail
