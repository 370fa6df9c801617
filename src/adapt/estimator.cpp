#include "adapt/estimator.hpp"

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/graph/operators.hpp>

#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {

std::vector<values> balanced_copies(const network& net, std::vector<values> loads) {
  for (values& load : loads) {
    net.remove_means(load);
    net.remove_means(load);  // The first may have cancelled all digits.
  }
  return loads;
}

// The certified solver factorises a small quotient, and iterates on one whose factor would not fit.
// Each caller bounds the error of what comes out, so a solve that stalls shows in that bound.
std::vector<values> galerkin_potentials(const network& net, const partition& parts,
                                        const std::vector<values>& loads) {
  const partition separated = net.has_fixed() ? separate_fixed(net, parts) : partition{};
  const partition& used = net.has_fixed() ? separated : parts;
  std::vector<values> sums;
  sums.reserve(loads.size());
  for (const values& load : loads) sums.push_back(restrict_sums(used, load));
  std::vector<values> potentials;
  engine(net.contracted(used, true), {}).solve(sums, potentials, inner_options(1e-11, 1e-6));
  for (values& potential : potentials) net.remove_means(potential = prolong(used, potential));
  return potentials;
}

error_bounds paper_estimator::bounds(const values& load, const values& candidate,
                                     const edge_basis& basis, values& indicators) const {
  const values balanced = std::move(balanced_copies(fine_.net(), {load})[0]);
  values flux;
  certify_options sweep;
  sweep.one_sweep = sweep.balance = true;
  const double lower = fine_.certify(load, candidate, sweep).lower;
  // The paper's bound ignores rounding, so near it the guaranteed lower bound can be the larger.
  const double upper =
      std::max(lower, functional_.minimize(balanced, candidate, basis, flux, indicators).upper);
  // With zero fixed values |u|^2 = known + error^2, so the relative error grows with the error.
  const wide norm = energy_norm_of(fine_.net(), candidate);
  const wide known = 2 * dot(balanced, candidate) - norm * norm;
  const wide whole = fine_.inner().pose(load).is_homogeneous && known >= -1e-12 * norm * norm
                         ? root(std::max<wide>(known, 0) + wide{upper} * upper)
                         : std::max<wide>(norm - upper, 0);
  return {lower, upper, upper == 0 ? 0 : static_cast<double>(upper / whole)};
}

galerkin_estimator::galerkin_estimator(const engine& fine, const std::vector<values>& loads,
                                       const reshape_options& options)
    : fine_(fine), loads_(loads), options_(options) {
  if (loads.empty()) throw input_error("there must be at least one load");
  check_efficiency(options.efficiency);
  for (const values& load : loads) fine.net().check_load(load, options.balance);
  balanced_ = balanced_copies(fine.net(), loads);
  if (!needs_solver(options)) paper_.emplace(fine, options.poincare);
}

// One rough solve for each load serves every step.
std::vector<reference_solution>& galerkin_estimator::references() {
  if (!references_.empty()) return references_;
  std::vector<values> potentials(loads_.size());
  std::vector<refined> tasks;
  for (std::size_t k = 0; k < loads_.size(); ++k) tasks.push_back({&loads_[k], &potentials[k]});
  refine(fine_.inner(), tasks, energy_goal(1e-3));
  for (std::size_t k = 0; k < loads_.size(); ++k)
    references_.emplace_back(fine_.inner(), loads_[k], std::move(potentials[k]), tasks[k].bounds);
  return references_;
}

const values& galerkin_estimator::guide_for(index aggregate) {
  return references()[worst_load_[aggregate]].potential();
}

error_bounds galerkin_estimator::equilibrated_bounds(std::size_t k, const values& galerkin,
                                                     values& indicators) {
  const network& net = fine_.net();
  const certificate found = references()[k].judge(galerkin, options_.efficiency);
  const values& near = references()[k].potential();
  indicators.resize(net.size());
  for_chunks(fine_.inner().threads, 0, net.size(), [&](index begin, index end) {
    for (index i = begin; i < end; ++i) {
      const double own = near[i] - galerkin[i];
      double sum = 0;
      net.rows().neighbours(i, [&](index j, double weight) {
        const double across = own - (near[j] - galerkin[j]);
        sum += weight * across * across;
      });
      indicators[i] = sum / 2 + net.leak(i) * own * own;
    }
  });
  return error_bounds_of(found);
}

void galerkin_estimator::estimate(aggregation_state& state) {
  const default_rounding guard;
  state.potentials = galerkin_potentials(fine_.net(), state.parts, balanced_);
  std::optional<edge_basis> basis;
  if (paper_) basis.emplace(fine_.net(), state.parts, space_of(options_.estimator));

  state.aggregates = state.parts.count;
  state.loads.clear();
  totals_.assign(state.parts.count, 0.0);
  worst_load_.assign(state.parts.count, 0);
  values largest = totals_;
  for (index k = 0; k < loads_.size(); ++k) {
    values indicators;
    const error_bounds bounds =
        basis ? paper_->bounds(loads_[k], state.potentials[k], *basis, indicators)
              : equilibrated_bounds(k, state.potentials[k], indicators);
    state.loads.push_back(bounds);
    if (k == 0 || bounds.relative_upper > state.error.relative_upper) state.error = bounds;
    if (loads_.size() > 1 && bounds.upper > 0) {
      const double inverse_norm = std::min(bounds.relative_upper, 1e3) / bounds.upper;
      for (double& part : indicators) part = part * inverse_norm * inverse_norm;
    }
    const values sums = restrict_sums(state.parts, indicators);
    for (index a = 0; a < state.parts.count; ++a) {
      totals_[a] += sums[a];
      if (sums[a] > largest[a]) worst_load_[a] = k;
      largest[a] = std::max(largest[a], sums[a]);
    }
    if (k == 0) {
      state.indicators = std::move(indicators);
    } else {
      add_multiple(state.indicators, 1, indicators);
    }
  }
}

}  // namespace hypercircle::detail
