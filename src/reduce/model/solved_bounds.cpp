// Bounds for a model whose response holds only with a risk. They rest on solves of the large graph
// instead. For any loads x on the nodes, means d have
//
//     | |d| - |x| |  <=  |d - S x|  <=  the norm of d - S x in the summed weights,
//
// and conjugate gradients find an x that makes this small. The reduced graph only preconditions.

#include <hypercircle/graph/operators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "reduce/model/answer_bounds.hpp"

namespace hypercircle::detail {
namespace {

// The norm of means is wanted to this fraction, within so many rounds. Each has twice the steps of
// the last, and solves that are a hundred times as accurate.
constexpr double norm_width = 0.03;
constexpr int most_norm_rounds = 3;
constexpr int first_norm_steps = 12;
constexpr double first_norm_tolerance = 1e-4;

// A round that leaves so many times the norm unexplained shows that more would take too long.
constexpr double hopeless_slack = 2;

// A graph that was fitted to flows may precondition worse than the summed weights.
constexpr double widest_useful_response = 100;

// Each round on a signed reduced graph gains so much, from a residual that is computed afresh.
constexpr double signed_reduction = 1e-5;
constexpr int signed_rounds = 3;
constexpr int most_signed_steps = 300;

network positive_part_of(const network& net) {
  numbered_boundary conditions = net.conditions();
  for (auto& leak : conditions.leaks) leak.second = std::max(leak.second, 0.0);
  const auto is_positive = [&](index a, index b) {
    return net.rows().weights[net.rows().find_arc(a, b)] > 0;
  };
  return network(subgraph_of(net.rows(), is_positive), conditions);
}

// A unit from an aggregate goes up the large graph's forest, and L^+ is at most `upper` times S.
node_paths paths_in_large_graph(const sampled_model& model) {
  const partition& aggregates = model.space.aggregates;
  const share_matrix shares(model.space);
  const network net = released(model.large, aggregates, shares.leader);
  const values resistance = path_resistances(certificate_forest(net));
  values path(aggregates.count, 0.0);
  for (index i = 0; i < net.size(); ++i) {
    if (const double share = shares.share[i] + shares.radius[i]; share > 0)
      path[aggregates.of[i]] += share * std::sqrt(resistance[i]);
  }
  const auto component_of = [&](index a) { return net.components().of[shares.leader[a]]; };
  indices roots(net.components().count, aggregates.count);
  for (index a = 0; a < aggregates.count; ++a) {
    index& best = roots[component_of(a)];
    if (net.floats(component_of(a)) && (best == aggregates.count || path[a] < path[best])) best = a;
  }
  path.push_back(0);  // of the ground
  const wide stretch = safety_factor * root(wide{model.response.bounds.upper} / model.response.gap);
  node_paths paths(aggregates.count);
  for (index a = 0; a < aggregates.count; ++a) {
    if (const index top = roots[component_of(a)]; top != a)
      paths.add_branch(a, top, stretch * (path[a] + path[top]));
  }
  return paths;
}

class bounds_by_solves final : public answer_bounds {
 public:
  explicit bounds_by_solves(const sampled_model& model)
      : reduced_(model.reduced), response_(model.response.bounds), operator_(model.large_response) {
    if (model.is_gap_of_reduced) {
      certified_ = interval_bounds(reduced_, model.response, false, model.method);
    } else {
      positive_.emplace(positive_part_of(reduced_), solver_settings{1, solve_method::multilevel},
                        false);
      paths_.emplace(paths_in_large_graph(model));
    }
  }

  small_solution solve(const values& load) const override {
    return certified_ ? certified_->solve(load) : solve_signed(load);
  }
  const node_paths& paths() const override { return certified_ ? certified_->paths() : *paths_; }

  wide means_of_error(const refined& solved) const override {
    return error_bounds_of(solved.bounds).upper;
  }
  wide norm_for_radii(const values& radii) const override {
    return norm_for_radii_in(operator_().summed(), radii, 1);
  }

  wide_interval norm_of(const values& means) const override;

 private:
  small_solution solve_signed(const values& load) const;
  values loads_for(const values& means, double tolerance, int steps) const;

  const network& reduced_;
  interval response_;
  std::function<const response_operator&()> operator_;
  std::unique_ptr<const answer_bounds> certified_;
  std::optional<engine> positive_;
  std::optional<node_paths> paths_;
};

// No factor need confirm the reduced graph, as its residual r has |r|^2 <= upper r'Sr in L^+.
small_solution bounds_by_solves::solve_signed(const values& load) const {
  const inner_solver& cycles = positive_->inner().inner_solver_for(false);
  std::unique_ptr<inner_solver::workspace> work;
  const auto precondition = [&](values r) {
    std::vector<correction> batch{{&r, 1e-2, 20}};
    cycles.run(batch, work, {});
    reduced_.impose(r, 0);
    return r;
  };
  small_solution solution{values(load.size(), 0.0)};
  reduced_.impose(solution.potential);
  const balanced_load balanced(reduced_, load);
  balls residual;
  std::vector<response_sample> remainder(1);
  for (int round = 0;; ++round) {
    balanced.residual(solution.potential, residual, 1);
    take_centres(residual, remainder[0].load, 1);
    if (round == signed_rounds) break;
    add_multiple(
        solution.potential, 1,
        conjugate_gradients([&](const values& y) { return laplacian_of(reduced_, y); },
                            precondition, remainder[0].load, signed_reduction, most_signed_steps));
    reduced_.remove_means(solution.potential);
  }
  const response_operator& response = operator_();
  remainder[0].load.resize(response.size(), 0.0);
  response.apply(remainder, 0.5, solve_method::multilevel);
  double radii = 0;
  for (const ball& r : residual) radii += r.error_bound();
  const double norm = remainder[0].norm.upper + response.norm_for_sum(radii);
  solution.error = norm == 0 ? 0 : safety_factor * root(response_.upper) * norm;
  solution.max_error = norm == 0 ? 0 : round_up(widen(solution.error * paths_->longest_path()));
  return solution;
}

// About S^+ times the means.
values bounds_by_solves::loads_for(const values& means, double tolerance, int steps) const {
  const response_operator& response = operator_();
  const auto apply = [&](const values& load) {
    std::vector<response_sample> one{{load}};
    response.apply(one, tolerance);
    return std::move(one[0].means);
  };
  const network& guide =
      response_.upper < widest_useful_response * response_.lower ? reduced_ : response.summed();
  const auto precondition = [&](values y) {
    y.resize(guide.size());
    values load = laplacian_of(guide, y);
    guide.impose(load, 0);
    load.resize(response.size(), 0.0);
    response.balance(load);
    return load;
  };
  return conjugate_gradients(apply, precondition, means, norm_width / 10, steps);
}

wide_interval bounds_by_solves::norm_of(const values& means) const {
  if (response_.lower < 0) return {0, infinity};
  const response_operator& response = operator_();
  const network& summed = response.summed();
  values target = means;
  target.resize(response.size(), 0.0);
  wide_interval norm{0, safety_factor * norm_bounds(summed, target, 1).upper};
  values remainder = target;
  std::vector<response_sample> samples{{values(target.size(), 0.0)}};
  response_sample& x = samples[0];
  for (int round = 0; round < most_norm_rounds && norm.upper > (1 + 2 * norm_width) * norm.lower;
       ++round) {
    const double tolerance = first_norm_tolerance / std::pow(100, round);
    add_multiple(x.load, 1, loads_for(remainder, tolerance, first_norm_steps << round));
    response.apply(samples, tolerance);
    double imbalance = 0;
    const balanced_load balanced(summed, x.load);
    for (index a = 0; a < summed.size(); ++a) {
      const ball& mean = balanced.negated_mean_at(a);
      imbalance += std::abs(mean.centre()) + mean.error_bound();
      remainder[a] = target[a] - x.means[a];
    }
    const wide slack = safety_factor * norm_bounds(summed, target, -1, x.means, 1).upper + x.error +
                       2 * response.norm_for_sum(2 * imbalance);
    intersect(norm, within({x.norm.lower, x.norm.upper}, slack));
    if (!(slack < hopeless_slack * wide{x.norm.upper})) break;
  }
  return norm;
}

}  // namespace

std::unique_ptr<const answer_bounds> solved_bounds(const sampled_model& model) {
  return std::make_unique<bounds_by_solves>(model);
}

}  // namespace hypercircle::detail
