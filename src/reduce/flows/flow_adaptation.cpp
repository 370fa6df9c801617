// The paper's loop, for flows: fit, estimate, mark, split. An aggregate's indicator joins the error
// on its interfaces to the flow that it hides. The first alone would gather all aggregates in one
// place, since a tree of them is exact, and the second alone is blind to the fit.

#include <numeric>

#include "linear/conjugate_gradients.hpp"
#include "reduce/flows/flow_fit.hpp"

namespace hypercircle::detail {
namespace {

// The indicator is the error to this power, times the hidden flow to the rest.
constexpr double power_of_error = 0.6;

// Every aggregate is given this fraction of the mean error.
constexpr double least_error = 0.05;

// Each side of a cut gets at least this fraction of the members.
constexpr double least_side = 0.35;

// A few aggregates form a tree, whose flows are exact and say nothing.
constexpr index least_to_stop = 10;

// One pattern of flow through an aggregate can be fitted, so it counts by only this fraction.
constexpr double weight_of_one_pattern = 0.01;

constexpr double marked_fraction = 0.25;
constexpr int last_rounds_of_moves = 2;

struct hidden_flows {
  values squares;     // of the fluxes within each aggregate, over all samples
  indices strongest;  // the sample with the most
};

hidden_flows find_hidden_flows(const network& net, const partition& aggregates,
                               const std::vector<flow_sample>& samples, const values& scales,
                               int threads) {
  // For each sample and aggregate, the inner product of its fluxes there with another sample's.
  const auto products_with = [&](const auto& other) {
    std::vector<values> products(samples.size(), values(aggregates.count, 0.0));
    for_tasks(threads, samples.size(), [&](std::size_t k) {
      net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
        const auto flux = [&](std::size_t s) {
          const double difference = samples[s].potential[i] - samples[s].potential[j];
          return weight * difference * (scales[s] > 0 ? scales[s] : 1);
        };
        const index a = aggregates.of[i];
        if (a == aggregates.of[j]) products[k][a] += flux(k) * flux(other(k, a));
      });
    });
    return products;
  };
  const std::vector<values> squares = products_with([](std::size_t k, index /*a*/) { return k; });
  hidden_flows hidden{values(aggregates.count, 0.0), indices(aggregates.count, 0)};
  for (index k = 0; k < count_of(squares); ++k) {
    for (index a = 0; a < aggregates.count; ++a) {
      if (squares[k][a] > squares[hidden.strongest[a]][a]) hidden.strongest[a] = k;
    }
  }
  const std::vector<values> along =
      products_with([&](std::size_t /*k*/, index a) { return hidden.strongest[a]; });
  for (std::size_t k = 0; k < squares.size(); ++k) {
    for (index a = 0; a < aggregates.count; ++a) {
      if (!(squares[k][a] > 0)) continue;
      const double same = along[k][a] / squares[hidden.strongest[a]][a] * along[k][a];
      hidden.squares[a] += squares[k][a] - (1 - weight_of_one_pattern) * same;
    }
  }
  return hidden;
}

// Where the potential varies much inside an aggregate, a flow may leave it against the drop of the
// means, and no positive weight carries that. So the variations count as much as the hidden flows.
void add_variations(const coarse_space& space, const flow_targets& targets, const values& scales,
                    values& hidden) {
  const share_matrix shares(space);
  values squares(hidden.size(), 0.0);
  for (std::size_t k = 0; k < scales.size(); ++k) {
    const values off = deviations(targets.samples[k].potential, space.aggregates, shares);
    for (std::size_t i = 0; i < off.size(); ++i)
      squares[space.aggregates.of[i]] += targets.masses[i] * std::pow(scales[k] * off[i], 2);
  }
  const double factor = std::accumulate(hidden.begin(), hidden.end(), 0.0) /
                        std::accumulate(squares.begin(), squares.end(), 0.0);
  if (std::isnormal(factor)) add_multiple(hidden, factor, squares);
}

values joined_indicators(const flow_fit& fit, values hidden, const coarse_space& space,
                         const flow_targets& targets) {
  add_variations(space, targets, fit.scales, hidden);
  const double mean = fit.relative_error * fit.relative_error / static_cast<double>(hidden.size());
  values residuals(hidden.size() + 1, least_error * mean + 1e-20);
  for (const panel& residual : fit.residuals) {
    data_of(fit.interfaces).each_edge([&](index e, index a, index b, double /*weight*/) {
      for (const index end : {a, b}) residuals[end] += (residual[e] * residual[e]).sum() / 2;
    });
  }
  for (std::size_t a = 0; a < hidden.size(); ++a)
    hidden[a] = std::pow(hidden[a], 1 - power_of_error) * std::pow(residuals[a], power_of_error);
  return hidden;
}

class flow_estimator final : public aggregate_estimator {
 public:
  flow_estimator(const large_solver& solver, const flow_targets& targets, coarse_space& space,
                 const adaptation_goal& goal)
      : solver_(solver), targets_(targets), space_(space), goal_(goal) {}

  void refit() {
    const auto beat = [this] {
      if (is_large(space_.aggregates.count)) report();
    };
    fit_ = fit_and_move_junctions(solver_, targets_, space_, beat);
  }

  std::optional<stop_reason> estimate() override {
    refit();
    error_ = fit_.relative_error;
    report();
    if (goal_.tolerance && error_ <= *goal_.tolerance && space_.aggregates.count >= least_to_stop)
      return stop_reason::tolerance;
    return go_on_ ? std::nullopt : std::optional(stop_reason::visitor);
  }

  values indicators() override {
    hidden_ = find_hidden_flows(solver_.net(), space_.aggregates, targets_.samples, fit_.scales,
                                solver_.threads());
    return joined_indicators(fit_, hidden_.squares, space_, targets_);
  }
  const values& guide(index aggregate) override {
    return targets_.samples[hidden_.strongest[aggregate]].potential;
  }

 private:
  void report() { go_on_ = goal_.report(space_.aggregates.count, error_) && go_on_; }

  const large_solver& solver_;
  const flow_targets& targets_;
  coarse_space& space_;
  const adaptation_goal& goal_;
  flow_fit fit_;
  hidden_flows hidden_;
  double error_ = 1;
  bool go_on_ = true;
};

}  // namespace

flow_fit fit_and_move_junctions(const large_solver& solver, const flow_targets& targets,
                                coarse_space& space, const std::function<void()>& beat) {
  flow_fit fit = fit_flows(solver.net(), space, targets, {solver.threads(), true, beat});
  move_junctions(solver.net(), targets, fit, space);
  space.regions = space.aggregates;
  return fit;
}

stop_reason adapt_to_flows(const large_solver& solver, const flow_targets& targets,
                           coarse_space& space, const adaptation_goal& goal) {
  flow_estimator estimator(solver, targets, space, goal);
  const stop_reason reason = adapt_aggregates(solver.net(), space.aggregates, estimator,
                                              rules_for(space, goal, marked_fraction, least_side));
  for (int round = 0; reason == stop_reason::max_aggregates && round < last_rounds_of_moves;
       ++round)
    estimator.refit();
  return reason;
}

values flow_indicators(const large_solver& solver, const flow_targets& targets,
                       const coarse_space& space) {
  const flow_fit fit = fit_flows(solver.net(), space, targets, {solver.threads(), true});
  const hidden_flows hidden = find_hidden_flows(solver.net(), space.aggregates, targets.samples,
                                                fit.scales, solver.threads());
  values parts = joined_indicators(fit, hidden.squares, space, targets);
  const double total = std::accumulate(parts.begin(), parts.end(), 0.0);
  for (double& part : parts)
    part = total > 0 ? part / total * fit.relative_error * fit.relative_error : 0;
  return parts;
}

}  // namespace hypercircle::detail
