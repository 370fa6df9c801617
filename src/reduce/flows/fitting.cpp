// Levenberg-Marquardt (Marquardt 1963, doi:10.1137/0111030) in the logarithms t of the weights,
// which keeps them positive. It minimises
//
//     |fluxes - targets|^2  +  |potentials - targets|^2  +  pull * mean of (t - t_start)^2,
//
// over all samples, and with masses in the second norm.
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

// Fluxes on the edges and potentials at the vertices, for sixteen samples.
struct flow_state {
  panel fluxes;
  panel potentials;
};

struct sample_panel {
  panel loads;
  flow_state targets;
  panel masses;
  panel level_shares;  // each vertex's part of the mass of its component, if that floats
};

void set_lane(panel& rows, std::size_t lane, const values& x) {
  rows.resize(x.size(), panel_row{});
  for (std::size_t i = 0; i < x.size(); ++i) rows[i].set(lane, x[i]);
}

values level_shares(const network& net, values masses) {
  const partition& components = net.components();
  const values totals = restrict_sums(components, masses);
  for (index a = 0; a < net.size(); ++a) {
    const index c = components.of[a];
    masses[a] = net.floats(c) && totals[c] > 0 ? masses[a] / totals[c] : 0;
  }
  return masses;
}

std::vector<sample_panel> sample_panels(const fitting_problem& problem) {
  const std::vector<fitting_sample>& samples = problem.samples;
  const network net(problem.graph, {problem.fixed});
  std::vector<sample_panel> all(panel_count(samples.size()));
  for (std::size_t k = 0; k < samples.size(); ++k) {
    sample_panel& together = all[k / panel_lanes];
    const std::size_t lane = k % panel_lanes;
    set_lane(together.loads, lane, samples[k].load);
    set_lane(together.targets.fluxes, lane, samples[k].fluxes);
    set_lane(together.targets.potentials, lane, samples[k].potentials);
    set_lane(together.masses, lane, samples[k].masses);
    set_lane(together.level_shares, lane, level_shares(net, samples[k].masses));
  }
  return all;
}

double inner_product_of(const panel& x, const panel& y) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += (x[i] * y[i]).sum();
  return sum;
}

// The samples' fluxes and residuals for one set of weights, and the Jacobian J there.
class fit_point {
 public:
  fit_point(const fitting_problem& problem, const std::vector<sample_panel>& samples,
            const values& weights, int threads)
      : problem_(problem),
        samples_(samples),
        threads_(weights.size() > 2000 ? threads : 1),
        net_(reweighted(problem.graph, weights), {problem.fixed}),
        solver_(net_),
        fluxes_(samples.size()),
        residuals_(samples.size()) {
    for_tasks(threads_, samples.size(), [&](std::size_t p) { solve_samples(p); });
  }

  fitted_weights result(values weights) && {
    fitted_weights fitted{std::move(weights)};
    for (flow_state& residual : residuals_) {
      fitted.squared_residual += inner_product_of(residual.fluxes, residual.fluxes);
      fitted.residuals.push_back(std::move(residual.fluxes));
    }
    return fitted;
  }

  double squared_residual() const {
    double sum = 0;
    for (std::size_t p = 0; p < residuals_.size(); ++p) {
      const auto& [fluxes, potentials] = residuals_[p];
      sum +=
          inner_product_of(fluxes, fluxes) + inner_product_of(weighted(p, potentials), potentials);
    }
    return sum;
  }

  /// J' residual
  values gradient() const {
    return summed([&](std::size_t p, values& sum) { pull_back(p, residuals_[p], sum); });
  }

  /// J' J change
  values curvature(const values& change) const {
    return summed([&](std::size_t p, values& sum) { pull_back(p, push_forward(p, change), sum); });
  }

  /// About the diagonal of J' J. The rest of the graph undoes some half of a change on one edge.
  values diagonal() const {
    return summed([&](std::size_t p, values& sum) {
      sum.resize(fluxes_[p].size());
      net_.rows().each_edge([&](index e, index a, index b, double weight) {
        const panel_row drop = (1 / weight) * fluxes_[p][e];
        const panel_row mass = samples_[p].masses[a] + samples_[p].masses[b];
        sum[e] = (fluxes_[p][e] * fluxes_[p][e] + mass * drop * drop).sum() / 4;
      });
    });
  }

 private:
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
    const flow_state& targets = samples_[p].targets;
    panel u = samples_[p].loads;
    for (const auto& fixed : problem_.fixed) {
      const panel_row& value = targets.potentials[fixed.first];
      net_.rows().neighbours(fixed.first, [&](index b, double weight) { u[b] += weight * value; });
    }
    solver_.solve(u, residual_accuracy);
    for (const auto& fixed : problem_.fixed) u[fixed.first] = targets.potentials[fixed.first];
    gradient_of(net_.rows(), u, fluxes_[p]);
    flow_state& residual = residuals_[p] = {fluxes_[p], std::move(u)};
    for (std::size_t e = 0; e < targets.fluxes.size(); ++e) residual.fluxes[e] -= targets.fluxes[e];
    for (index a = 0; a < net_.size(); ++a) residual.potentials[a] -= targets.potentials[a];
    remove_levels(p, residual.potentials);
  }

  // Subtracts the weighted mean on each floating component.
  void remove_levels(std::size_t p, panel& x) const {
    const indices& component = net_.components().of;
    panel levels(net_.components().count, panel_row{});
    for (index a = 0; a < net_.size(); ++a)
      levels[component[a]] += samples_[p].level_shares[a] * x[a];
    for (index a = 0; a < net_.size(); ++a) x[a] -= levels[component[a]];
  }

  panel weighted(std::size_t p, panel potentials) const {
    for (index a = 0; a < net_.size(); ++a) potentials[a] = samples_[p].masses[a] * potentials[a];
    return potentials;
  }

  // J change
  flow_state push_forward(std::size_t p, const values& change) const {
    panel added(change.size());
    for (std::size_t e = 0; e < change.size(); ++e) added[e] = -change[e] * fluxes_[p][e];
    panel moved;
    divergence_of(net_.rows(), added, moved);
    solver_.solve(moved, step_accuracy);
    net_.rows().each_edge([&](index e, index a, index b, double weight) {
      added[e] = weight * (moved[a] - moved[b]) - added[e];
    });
    remove_levels(p, moved);
    return {std::move(added), std::move(moved)};
  }

  // J' x, with the masses
  void pull_back(std::size_t p, const flow_state& x, values& result) const {
    panel adjoint = weighted(p, x.potentials);
    net_.rows().each_edge([&](index e, index a, index b, double weight) {
      adjoint[a] += weight * x.fluxes[e];
      adjoint[b] -= weight * x.fluxes[e];
    });
    solver_.solve(adjoint, step_accuracy);
    result.resize(fluxes_[p].size());
    net_.rows().each_edge([&](index e, index a, index b, double /*weight*/) {
      result[e] = (fluxes_[p][e] * (x.fluxes[e] + adjoint[b] - adjoint[a])).sum();
    });
  }

  const fitting_problem& problem_;
  const std::vector<sample_panel>& samples_;
  int threads_;
  network net_;
  panel_solver solver_;
  std::vector<panel> fluxes_;
  std::vector<flow_state> residuals_;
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
  const std::vector<sample_panel> samples = sample_panels(problem);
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
    const values diagonal = point->diagonal();
    const auto precondition = [&](values r) {
      for (std::size_t e = 0; e < r.size(); ++e) r[e] /= diagonal[e] + stiffness + damping;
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
  return std::move(*point).result(weights_at(shift));
}

}  // namespace hypercircle::detail
