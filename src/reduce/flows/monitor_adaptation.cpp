#include "reduce/flows/monitor_adaptation.hpp"

#include <numeric>

namespace hypercircle::detail {
namespace {

constexpr std::size_t aggregates_for_each = 6;

// Only the edges with the largest errors keep their factors in memory.
constexpr std::size_t most_guiding_edges = 100;

constexpr double guide_tolerance = 1e-4;
constexpr double worst_fraction = 0.15;

bool has_limit(const monitored_edge& e) {
  return e.limit > 0 && e.limit < infinity;
}

class monitor_estimator final : public aggregate_estimator {
 public:
  monitor_estimator(const engine& solver, const partition& aggregates, const adaptation_goal& goal)
      : aggregates_(aggregates), goal_(goal), demands_(goal.options.demands) {
    std::vector<monitored_edge> edges;
    std::copy_if(goal.options.monitor.begin(), goal.options.monitor.end(),
                 std::back_inserter(edges), has_limit);
    if (edges.size() > most_guiding_edges) edges = worst_of(solver, edges);
    factors_.resize(edges.size());
    each_row(solver, edges, [&](std::size_t k, values row) { factors_[k] = std::move(row); });
  }

  std::optional<stop_reason> estimate() override {
    if (goal_.report(aggregates_.count, 1)) return {};
    return stop_reason::visitor;
  }

  values indicators() override {
    values sums(aggregates_.count, 0.0);
    values largest = sums;
    worst_edge_.assign(aggregates_.count, 0);
    for (index k = 0; k < count_of(factors_); ++k) {
      const values own = variances(factors_[k]);
      for (index a = 0; a < aggregates_.count; ++a) {
        sums[a] += own[a];
        if (own[a] > largest[a]) std::tie(largest[a], worst_edge_[a]) = std::pair(own[a], k);
      }
    }
    return sums;
  }

  const values& guide(index aggregate) override { return factors_[worst_edge_[aggregate]]; }

  // Along the level set that takes away most of the variance.
  std::vector<std::size_t> cut(const split_context& context) const {
    const std::vector<double> factors = context.potentials();
    std::vector<std::pair<double, double>> sorted;
    double mass = 0;
    double moment = 0;
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const double own = std::pow(demands_[context.members()[k]], 2);
      if (own > 0) sorted.emplace_back(factors[k], own);
      mass += own;
      moment += own * factors[k];
    }
    std::sort(sorted.begin(), sorted.end());
    double level = infinity;
    double best = 0;
    double mass_below = 0;
    double excess = 0;
    for (std::size_t k = 0; k + 1 < sorted.size(); ++k) {
      mass_below += sorted[k].second;
      excess += sorted[k].second * (sorted[k].first - moment / mass);
      const double gain = excess * excess * (1 / mass_below + 1 / (mass - mass_below));
      if (gain > best)
        std::tie(best, level) = std::pair(gain, (sorted[k].first + sorted[k + 1].first) / 2);
    }
    return labels_above(factors, level);
  }

 private:
  // The factors over the limit. Those that are not determined count as zero.
  template <class Use>
  static void each_row(const engine& solver, const std::vector<monitored_edge>& edges,
                       const Use& use) {
    const auto scale = [&](std::size_t k, values row, double error) {
      for (double& x : row) x = error < infinity ? x / edges[k].limit : 0;
      use(k, std::move(row));
    };
    find_transfer_factors(solver, lines_of(edges), guide_tolerance, scale);
  }

  values variances(const values& factors) const {
    const indices& of = aggregates_.of;
    values sizes(aggregates_.count, 0.0);
    values moments = sizes;
    values sums = sizes;
    for (std::size_t i = 0; i < of.size(); ++i) {
      sizes[of[i]] += std::abs(demands_[i]);
      moments[of[i]] += std::abs(demands_[i]) * factors[i];
    }
    for (std::size_t i = 0; i < of.size(); ++i) {
      if (demands_[i] != 0)
        sums[of[i]] += std::pow(demands_[i] * (factors[i] - moments[of[i]] / sizes[of[i]]), 2);
    }
    return sums;
  }

  std::vector<monitored_edge> worst_of(const engine& solver,
                                       const std::vector<monitored_edge>& edges) const {
    std::vector<std::pair<double, std::size_t>> ranked(edges.size());
    each_row(solver, edges, [&](std::size_t k, const values& row) {
      const values own = variances(row);
      ranked[k] = {-std::accumulate(own.begin(), own.end(), 0.0), k};
    });
    std::sort(ranked.begin(), ranked.end());
    std::vector<monitored_edge> worst;
    for (std::size_t k = 0; k < most_guiding_edges; ++k) worst.push_back(edges[ranked[k].second]);
    return worst;
  }

  const partition& aggregates_;
  const adaptation_goal& goal_;
  const std::vector<double>& demands_;
  std::vector<values> factors_;
  indices worst_edge_;  // for each aggregate
};

}  // namespace

std::size_t aggregates_for_monitoring(const adaptation_goal& goal) {
  const reduction_options& options = goal.options;
  const bool is_wanted = !options.demands.empty() &&
                         std::any_of(options.monitor.begin(), options.monitor.end(), has_limit);
  return is_wanted && !goal.tolerance && !options.mark && !options.split
             ? goal.max_aggregates / aggregates_for_each
             : 0;
}

stop_reason adapt_to_monitored(const engine& solver, coarse_space& space,
                               const adaptation_goal& goal) {
  monitor_estimator estimator(solver, space.aggregates, goal);
  const auto cut = [&](const split_context& context) { return estimator.cut(context); };
  const stop_reason reason =
      adapt_aggregates(solver.net(), space.aggregates, estimator,
                       {bulk_marking{worst_fraction}, cut, goal.max_aggregates, &space.weight});
  space.regions = space.aggregates;
  return reason;
}

}  // namespace hypercircle::detail
