// Levenberg-Marquardt (Marquardt 1963, doi:10.1137/0111030) in the logarithms t of the weights,
// which keeps them positive. It minimises
//
//     sum over samples of weight * residual^2  +  pull * mean of (t - t_start)^2.
//
// A change dt first adds dt F to the fluxes F. That moves the potentials by dU = -A^-1 G* (dt F),
// and the fluxes by W G dU more. So the Jacobian is applied by solves, and never formed.

#include "reduce/flows/fitting.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

#include "linear/conjugate_gradients.hpp"
#include "multilevel/panel_solver.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

// Of the solves, where they iterate. The next step corrects what one has left.
constexpr double residual_accuracy = 1e-5;
constexpr double step_accuracy = 1e-2;

// Sixteen samples.
struct sample_panel {
  panel loads;
  panel targets;
  panel_row weights;
  panel_row fixed_scales;
};

std::vector<sample_panel> sample_panels(const std::vector<fitting_sample>& samples) {
  std::vector<sample_panel> all(panel_count(samples.size()), sample_panel{{}, {}, {}, {}});
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const fitting_sample& sample = samples[k];
    sample_panel& panel_of_sample = all[k / panel_lanes];
    const std::size_t lane = k % panel_lanes;
    panel_of_sample.loads.resize(sample.load.size(), panel_row{});
    panel_of_sample.targets.resize(sample.target.size(), panel_row{});
    for (std::size_t i = 0; i < sample.load.size(); ++i)
      panel_of_sample.loads[i].set(lane, sample.load[i]);
    for (std::size_t i = 0; i < sample.target.size(); ++i)
      panel_of_sample.targets[i].set(lane, sample.target[i]);
    panel_of_sample.weights.set(lane, sample.weight);
    panel_of_sample.fixed_scales.set(lane, sample.fixed_scale);
  }
  return all;
}

// The samples' fluxes and residuals for one set of weights, and the Jacobian J there.
class fit_point {
 public:
  fit_point(const fitting_problem& problem, const std::vector<sample_panel>& samples,
            const values& weights, int threads)
      : problem_(problem),
        samples_(samples),
        threads_(weights.size() > 2000 ? threads : 1),
        net_(reweighted(problem.graph, weights), {problem.fixed, problem.leaks}),
        solver_(net_),
        fluxes_(samples.size()),
        residuals_(samples.size()) {
    for_tasks(threads_, samples.size(), [&](std::size_t p) { solve_samples(p); });
  }

  const std::vector<panel>& residuals() const { return residuals_; }

  double squared_residual() const {
    double sum = 0;
    for (std::size_t p = 0; p < residuals_.size(); ++p) {
      const panel scaled = weighted(p, residuals_[p]);
      for (std::size_t i = 0; i < scaled.size(); ++i) sum += (scaled[i] * residuals_[p][i]).sum();
    }
    return sum;
  }

  /// J' residual
  values gradient() const {
    return summed(
        [&](std::size_t p, values& sum) { pull_back(p, weighted(p, residuals_[p]), sum); });
  }

  /// J' J change
  values curvature(const values& change) const {
    return summed([&](std::size_t p, values& sum) {
      pull_back(p, weighted(p, push_forward(p, change)), sum);
    });
  }

  /// For fluxes, about the diagonal of J' J.
  values flux_squares() const {
    return summed([&](std::size_t p, values& sum) {
      sum.resize(fluxes_[p].size());
      for (std::size_t e = 0; e < sum.size(); ++e)
        sum[e] = (samples_[p].weights * fluxes_[p][e] * fluxes_[p][e]).sum();
    });
  }

 private:
  bool fits_fluxes() const { return problem_.quantity == fitted_quantity::fluxes; }

  template <class Term>
  values summed(const Term& term) const {
    std::vector<values> terms(samples_.size());
    for_tasks(threads_, terms.size(), [&](std::size_t p) {
      run_chunk([&](index /*begin*/, index /*end*/) { term(p, terms[p]); }, 0, 0);
    });
    for (std::size_t p = 1; p < terms.size(); ++p) add_multiple(terms[0], 1, terms[p]);
    return std::move(terms[0]);
  }

  void solve_samples(std::size_t p) {
    const sample_panel& given = samples_[p];
    panel u = given.loads;
    for (const auto& [a, value] : problem_.fixed) {
      net_.rows().neighbours(
          a, [&, at = value](index b, double weight) { u[b] += weight * at * given.fixed_scales; });
    }
    solver_.solve(u, residual_accuracy);
    for (const auto& [a, value] : problem_.fixed) u[a] = value * given.fixed_scales;
    gradient_of(net_.rows(), u, fluxes_[p]);
    residuals_[p] = fits_fluxes() ? fluxes_[p] : std::move(u);
    for (std::size_t i = 0; i < residuals_[p].size(); ++i) residuals_[p][i] -= given.targets[i];
  }

  // Potentials count by their sizes, and less their weighted mean on each floating component.
  panel weighted(std::size_t p, panel x) const {
    const partition& components = net_.components();
    panel means(fits_fluxes() ? 0 : components.count, panel_row{});
    values totals(means.size(), 0.0);
    for (index a = 0; !fits_fluxes() && a < net_.size(); ++a) {
      if (net_.floats(components.of[a])) means[components.of[a]] += problem_.sizes[a] * x[a];
      totals[components.of[a]] += problem_.sizes[a];
    }
    for (index a = 0; !fits_fluxes() && a < net_.size(); ++a)
      x[a] = problem_.sizes[a] * (x[a] - (1 / totals[components.of[a]]) * means[components.of[a]]);
    for (panel_row& row : x) row = samples_[p].weights * row;
    return x;
  }

  // J change
  panel push_forward(std::size_t p, const values& change) const {
    panel added(change.size());
    for (std::size_t e = 0; e < change.size(); ++e) added[e] = -change[e] * fluxes_[p][e];
    panel moved;
    divergence_of(net_.rows(), added, moved);
    solver_.solve(moved, step_accuracy);
    if (!fits_fluxes()) return moved;
    net_.rows().each_edge([&](index e, index a, index b, double weight) {
      added[e] = weight * (moved[a] - moved[b]) - added[e];
    });
    return added;
  }

  // J' x
  void pull_back(std::size_t p, const panel& x, values& result) const {
    panel adjoint = fits_fluxes() ? panel(net_.size(), panel_row{}) : x;
    net_.rows().each_edge([&](index e, index a, index b, double weight) {
      if (!fits_fluxes()) return;
      adjoint[a] += weight * x[e];
      adjoint[b] -= weight * x[e];
    });
    solver_.solve(adjoint, step_accuracy);
    result.resize(fluxes_[p].size());
    net_.rows().each_edge([&](index e, index a, index b, double /*weight*/) {
      const panel_row through_potentials = adjoint[b] - adjoint[a];
      result[e] =
          (fluxes_[p][e] * (fits_fluxes() ? x[e] + through_potentials : through_potentials)).sum();
    });
  }

  const fitting_problem& problem_;
  const std::vector<sample_panel>& samples_;
  int threads_;
  network net_;
  panel_solver solver_;
  std::vector<panel> fluxes_;
  std::vector<panel> residuals_;
};

// A weight that no sample needs would fall, or one that all need rise, without end.
constexpr double least_log_change = -9;
constexpr double most_log_change = 7;
constexpr double longest_log_step = 2;

// The search ends when this many steps in a row have each gained under a hundredth.
constexpr int most_slow_steps = 3;

}  // namespace

fitted_weights fit_weights(const fitting_problem& problem, const values& start,
                           const fitting_effort& effort) {
  if (start.empty() || problem.samples.empty()) return {start};
  const std::vector<sample_panel> samples = sample_panels(problem.samples);
  const double stiffness = effort.pull / static_cast<double>(start.size());
  const auto weights_at = [&](const values& shift) {
    values weights = start;
    for (std::size_t e = 0; e < weights.size(); ++e) weights[e] *= std::exp(shift[e]);
    return weights;
  };
  const auto point_at = [&](const values& shift) {
    return std::make_unique<fit_point>(problem, samples, weights_at(shift), effort.threads);
  };
  const auto cost_of = [&](const fit_point& point, const values& shift) {
    return point.squared_residual() + stiffness * static_cast<double>(dot(shift, shift));
  };

  values shift(start.size(), 0.0);
  auto point = point_at(shift);
  double cost = cost_of(*point, shift);
  double damping = 1e-2 / static_cast<double>(start.size());
  for (int step = 0, slow = 0; step < effort.most_steps && slow < most_slow_steps && cost > 1e-8;
       ++step) {
    values descent = point->gradient();
    for (std::size_t e = 0; e < descent.size(); ++e)
      descent[e] = -descent[e] - stiffness * shift[e];
    const auto apply = [&](const values& change) {
      if (effort.beat) effort.beat();
      values image = point->curvature(change);
      add_multiple(image, stiffness + damping, change);
      return image;
    };
    const values diagonal =
        problem.quantity == fitted_quantity::fluxes ? point->flux_squares() : values();
    const auto precondition = [&](values r) {
      for (std::size_t e = 0; e < diagonal.size(); ++e)
        r[e] /= diagonal[e] / 4 + stiffness + damping;
      return r;
    };
    values next = conjugate_gradients(apply, precondition, descent, 3e-2, effort.most_inner_steps);
    for (std::size_t e = 0; e < next.size(); ++e) {
      next[e] = std::clamp(shift[e] + std::clamp(next[e], -longest_log_step, longest_log_step),
                           least_log_change, most_log_change);
    }

    auto trial = point_at(next);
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
  return {weights_at(shift), point->squared_residual(), point->residuals()};
}

// An aggregate is as thick as its size over half the edges that leave it.
values geometric_weights(const graph_data& fine, const partition& aggregates,
                         const graph_data& quotient) {
  const values sizes = aggregate_sizes(aggregates);
  values leaving(aggregates.count, 0.0);
  fine.each_edge([&](index /*e*/, index i, index j, double /*weight*/) {
    if (aggregates.of[i] == aggregates.of[j]) return;
    ++leaving[aggregates.of[i]];
    ++leaving[aggregates.of[j]];
  });
  const auto thickness = [&](index a) {
    return std::clamp(2 * sizes[a] / leaving[a], 1.0, sizes[a]);
  };
  values weights(quotient.edge_count());
  quotient.each_edge([&](index e, index a, index b, double sum) {
    weights[e] = b < aggregates.count ? 2 * sum / (thickness(a) + thickness(b)) : sum;
  });
  return weights;
}

}  // namespace hypercircle::detail
