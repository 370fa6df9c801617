#include "reduce/response/response_meter.hpp"

namespace hypercircle::detail {
namespace {

// For each node, a bound on the energy norm of the solution for its exact shares less the rounded
// ones. That load sums to zero, so a forest in its region carries it.
std::vector<wide> share_drifts(const network& net, const coarse_space& space,
                               const share_matrix& shares) {
  const indices& region = space.regions.of;
  std::vector<char> has_root(space.regions.count, 0);
  forest seeds;
  for (const index v : shares.leader) {
    if (shares.radius[v] > 0 && std::exchange(has_root[region[v]], 1) == 0)
      seeds.push_back({v, none, 0});
  }
  std::vector<wide> drifts(space.aggregates.count + 1, 0);
  if (seeds.empty()) return drifts;
  const forest tree = grow_forest(
      net.skeleton(), [&](index i, index j) { return region[i] == region[j]; }, seeds);
  values flux(shares.radius.begin(), shares.radius.end());
  sweep_to_roots(tree, flux);
  values square(space.regions.count, 0.0);
  for (const branch& b : tree) {
    if (b.parent != none && flux[b.vertex] > 0)
      square[region[b.vertex]] += flux[b.vertex] / b.weight * flux[b.vertex] + DBL_TRUE_MIN;
  }
  for (index a = 0; a < space.aggregates.count; ++a) {
    // Twice is far more than the rounding of these sums, and of the weights.
    const index v = shares.leader[a];
    if (shares.radius[v] > 0) drifts[a] = 2 * std::sqrt(square[region[v]]);
  }
  return drifts;
}

}  // namespace

response_meter::response_meter(const large_solver& solver, const coarse_space& space,
                               const reduction_visitor& visitor)
    : aggregates_(space.aggregates),
      shares_(space),
      drift_(share_drifts(solver.net(), space, shares_)),
      solver_(solver.released(aggregates_, shares_.leader)),
      basis_(solver_.inner().basis()),
      weight_rounding_(solver_.net().weight_rounding() / basis_.gap),
      visitor_(visitor),
      negative_(basis_.is_definite ? arc_list{} : negative_edges(solver.net())) {}

dense_matrix response_meter::measure(measured_response& measured) {
  node_tree& tree = measured.tree;
  indices branches;
  for (index p = 0; p < tree.size(); ++p) {
    if (!tree.is_root(p)) branches.push_back(p);
  }
  entries_ = dense_matrix::Identity(tree.size(), tree.size());
  radii_ = dense_matrix::Zero(tree.size(), tree.size());
  differences_ = dense_matrix::Zero(count_of(negative_), tree.size());
  errors_.assign(tree.size(), 0);
  norms_ = errors_;
  const bool is_first = !std::exchange(has_measured_, true);
  solve_singly(
      tree,
      is_first && negative_.empty() ? solve_by_panels(tree, branches, measured.noise) : branches,
      measured.noise);

  for (const index p : branches) {
    // A branch that doubles cannot resolve spoils the factor, and the radius is then infinite.
    if (!(std::abs(entries_(p, p)) > 0 && std::abs(entries_(p, p)) < infinity)) continue;
    tree.scale(p) = std::ldexp(1.0, -std::clamp(std::ilogb(entries_(p, p)) / 2, -500, 500));
  }
  const auto scale = tree.scale.asDiagonal();
  entries_ = scale * entries_ * scale;
  radii_ = scale * radii_ * scale;
  measured.negative_differences = differences_ * scale;
  dense_matrix symmetric = (entries_ + entries_.transpose()) / 2;
  enclose(symmetric, measured);
  return symmetric;
}

wide response_meter::drift_at(const node_tree& tree, index p) const {
  return drift_[tree.node[p]] + drift_[tree.node[tree.parent[p]]];
}

void response_meter::report(std::size_t done, std::size_t all) const {
  if (visitor_) call_out(visitor_, reduction_progress{reduction_stage::response, done, all, 1});
}

// The quick way, if a factor pays. Its means are a rounding less sharp, so it serves only a first
// attempt. Returns the branches that are left.
indices response_meter::solve_by_panels(const node_tree& tree, const indices& branches,
                                        double tolerance) {
  const engine own = solver_.anew();
  const direct_method* const factor =
      branches.empty() ? nullptr : own.inner().factor_for(branches.size(), tolerance);
  if (factor == nullptr) return branches;
  std::vector<char> is_done(tree.size(), 0);
  std::vector<std::unique_ptr<inner_solver::workspace>> work(
      static_cast<std::size_t>(own.inner().threads));
  const auto solve_panel = [&](std::size_t thread, const index* first, std::size_t count) {
    aggregate_panel given{aggregates_, shares_.share, panel(aggregates_.count + 1, panel_row{})};
    for (std::size_t k = 0; k < count; ++k) {
      given.loads[tree.node[first[k]]].set(k, 1);
      given.loads[tree.node[tree.parent[first[k]]]].set(k, -1);
    }
    factor->solve(own.net(), basis_, given, work[thread]);
    for (std::size_t k = 0; k < count; ++k) {
      if (!(error_bounds_of(given.bounds[k]).relative_upper <= tolerance)) continue;
      take_column(tree, first[k], std::move(given.means[k]), given.bounds[k]);
      is_done[first[k]] = 1;
    }
  };
  for (std::size_t done = 0; done < branches.size(); done += panel_lanes * work.size()) {
    report(done, branches.size());
    for_tasks(own.inner().threads, std::min(work.size(), panel_count(branches.size() - done)),
              [&](std::size_t thread) {
                const std::size_t first = done + thread * panel_lanes;
                solve_panel(thread, &branches[first],
                            std::min(panel_lanes, branches.size() - first));
              });
  }
  indices left;
  std::copy_if(branches.begin(), branches.end(), std::back_inserter(left),
               [&](index p) { return is_done[p] == 0; });
  return left;
}

void response_meter::solve_singly(const node_tree& tree, const indices& branches,
                                  double tolerance) {
  const auto fill = [&](std::size_t k, values& load) {
    shares_.unit_load(aggregates_, tree.node[branches[k]], tree.node[tree.parent[branches[k]]],
                      load);
  };
  const auto use = [&](std::size_t k, const refined& task) {
    const values& v = *task.potential;
    take_column(tree, branches[k], shares_.means_of(aggregates_, v), task.bounds);
    for (index e = 0; e < count_of(negative_); ++e) {
      const auto [i, j, weight] = negative_[e];
      differences_(e, branches[k]) = std::sqrt(-weight) * (v[i] - potential_at(v, j));
    }
  };
  solve_in_blocks(
      solver_.inner(), branches.size(), energy_goal(tolerance, 0),
      [&](std::size_t done, std::size_t all) { report(done, all); }, fill, use, true);
}

void response_meter::take_column(const node_tree& tree, index f, balls mean,
                                 const certificate& bounds) {
  mean.push_back({0, 0, 0});  // of the ground
  errors_[f] = bounds.error.upper + drift_at(tree, f) / basis_.gap;
  norms_[f] = bounds.solution.upper + errors_[f];
  const wide norm = bounds.solution.upper + bounds.error.upper;
  for (index e = tree.root[f] + 1; e < tree.end[tree.root[f]]; ++e) {
    ball difference = mean[tree.node[e]];
    difference.add(mean[tree.node[tree.parent[e]]].negated());
    entries_(e, f) = difference.centre();
    radii_(e, f) = round_up(widen(difference.error_bound() + drift_at(tree, e) * norm));
  }
}

// With s^2 = x'Sx and |R'x| = 1, |s^2 - 1| <= a s + b. So s is at most 1 + a + b.
void response_meter::enclose(const dense_matrix& symmetric, measured_response& measured) const {
  const index size = measured.tree.size();
  std::optional<dense_matrix> factor = cholesky_factor(symmetric);
  measured.factor = factor ? std::move(*factor) : dense_matrix::Identity(size, size);
  measured.radius = measured.inverse_norm = infinity;
  const double factoring = rounding_of(size) * std::pow(norm_above(measured.factor), 2);
  if (!factor) return;
  const double lowest =
      (confirmed_lowest(symmetric, measured.factor) - factoring) * (1 - DBL_EPSILON);
  if (!(lowest > 0)) return;

  const auto scaled_norm = [&](const std::vector<wide>& columns) {
    dense_vector sizes(size);
    for (index p = 0; p < size; ++p)
      sizes(p) = round_up(widen(columns[p] * measured.tree.scale(p)));
    return norm_above(sizes);
  };
  const double margin = 1 + 16 * DBL_EPSILON;
  measured.inverse_norm = margin / std::sqrt(lowest);
  measured.difference_error =
      scaled_norm(errors_) + (4 * DBL_EPSILON + weight_rounding_) * scaled_norm(norms_);
  double a = scaled_norm(errors_) * measured.inverse_norm;
  double b = (norm_above(radii_) + DBL_EPSILON * norm_above(entries_) + factoring) / lowest;
  double rounded = 2 * weight_rounding_;
  if (!basis_.is_definite) {
    // x'Sx is no norm of the solution then, so the solves' own norms stand in for it.
    const double size_bound = scaled_norm(norms_) * measured.inverse_norm;
    b += std::exchange(a, 0) * size_bound;
    rounded *= size_bound * size_bound;
  }
  const double stored = margin * (a * (1 + a + b) + b);
  measured.radius = margin * (stored + rounded * (1 + stored));
  if (!(measured.radius < 1)) measured.radius = infinity;
}

}  // namespace hypercircle::detail
