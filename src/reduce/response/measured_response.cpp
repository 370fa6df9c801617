// Column f of F is a unit in at a node and out at its parent, and column f of V approximates A^+ F.
// If each column has an error of at most e_f, then with M = F'V, for every x,
//
//     |x'Sx - x'Mx|  <=  sqrt(x'Sx) |e| |x|.
//
// The solves run a block at a time, and only their means are kept.

#include "reduce/response/measured_response.hpp"

namespace hypercircle::detail {
namespace {

// The radius is about sqrt(nodes) times a solve's relative error, times the root of the condition
// number in the tree's coordinates. This many times more accurate is then usually enough.
constexpr double usual_amplification = 100;
constexpr double tolerable_radius = 0.25;  // of the tolerance; more edges make up for it
constexpr int most_attempts = 3;

// Summed weights can mislead, as they ignore the inside of aggregates. These are the conductances
// that were measured.
compact_graph measured_graph(const node_tree& tree, const dense_matrix& response) {
  const dense_matrix resistance = tree.resistances(response);
  arc_list arcs;
  for (index a = 0; a < tree.size(); ++a) {
    for (index b = tree.root[a]; b < a; ++b) {
      const double conductance = 1 / std::abs(resistance(b, a));
      arcs.push_back({tree.node[a], tree.node[b],
                      conductance > DBL_MIN ? std::min(conductance, DBL_MAX) : DBL_MIN});
    }
  }
  return graph_of_arcs(tree.size(), std::move(arcs));
}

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

class response_meter {
 public:
  response_meter(const large_solver& solver, const coarse_space& space,
                 const reduction_visitor& visitor)
      : aggregates_(space.aggregates),
        shares_(space),
        drift_(share_drifts(solver.net(), space, shares_)),
        solver_(solver.released(aggregates_, shares_.leader)),
        basis_(solver_.inner().basis()),
        weight_rounding_(solver_.net().weight_rounding() / basis_.gap),
        visitor_(visitor),
        negative_(basis_.is_definite ? arc_list{} : negative_edges(solver.net())) {}

  // Returns M, made symmetric and scaled.
  dense_matrix measure(measured_response& measured) {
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
    solve_in_blocks(
        solver_.inner(), branches.size(), energy_goal(measured.noise, 0),
        [&](std::size_t done, std::size_t all) {
          if (visitor_) visitor_({reduction_stage::response, done, all, 1});
        },
        [&](std::size_t k, values& load) {
          shares_.unit_load(aggregates_, tree.node[branches[k]],
                            tree.node[tree.parent[branches[k]]], load);
        },
        [&](std::size_t k, const refined& task) { take_column(tree, branches[k], task); });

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

  const certificate_basis& basis() const { return basis_; }

 private:
  wide drift_at(const node_tree& tree, index p) const {
    return drift_[tree.node[p]] + drift_[tree.node[tree.parent[p]]];
  }

  void take_column(const node_tree& tree, index f, const refined& task) {
    balls mean = shares_.means_of(aggregates_, *task.potential);
    mean.push_back({0, 0, 0});  // of the ground
    errors_[f] = task.bounds.error.upper + drift_at(tree, f) / basis_.gap;
    norms_[f] = task.bounds.solution.upper + errors_[f];
    const wide norm = task.bounds.solution.upper + task.bounds.error.upper;
    for (index e = tree.root[f] + 1; e < tree.end[tree.root[f]]; ++e) {
      ball difference = mean[tree.node[e]];
      difference.add(mean[tree.node[tree.parent[e]]].negated());
      entries_(e, f) = difference.centre();
      radii_(e, f) = round_up(widen(difference.error_bound() + drift_at(tree, e) * norm));
    }
    const values& v = *task.potential;
    for (index e = 0; e < count_of(negative_); ++e) {
      const auto [i, j, weight] = negative_[e];
      differences_(e, f) = std::sqrt(-weight) * (v[i] - potential_at(v, j));
    }
  }

  // With s^2 = x'Sx and |R'x| = 1, |s^2 - 1| <= a s + b. So s is at most 1 + a + b.
  void enclose(const dense_matrix& symmetric, measured_response& measured) const {
    const index size = measured.tree.size();
    std::optional<dense_matrix> factor = cholesky_factor(symmetric);
    measured.factor = factor ? std::move(*factor) : dense_matrix::Identity(size, size);
    measured.radius = measured.inverse_norm = infinity;
    const double factoring = rounding_of(size) * std::pow(norm_above(measured.factor), 2);
    const double lowest = (confirmed_spectrum(symmetric).lower - factoring) * (1 - DBL_EPSILON);
    if (!factor || !(lowest > 0)) return;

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

  const partition& aggregates_;
  share_matrix shares_;
  std::vector<wide> drift_;
  engine solver_;
  const certificate_basis& basis_;
  double weight_rounding_;
  const reduction_visitor& visitor_;
  arc_list negative_;
  dense_matrix differences_;
  dense_matrix entries_;
  dense_matrix radii_;
  std::vector<wide> errors_;
  std::vector<wide> norms_;
};

// From the eigenvectors whose eigenvalues are clearly negative.
std::vector<values> loads_of_negative_energy(const node_tree& tree, const dense_matrix& response) {
  std::vector<values> loads;
  const dense_matrix fluxes = negative_directions(response, 1e-6);
  for (Eigen::Index k = 0; k < fluxes.cols(); ++k) {
    values& load = loads.emplace_back(tree.size(), 0.0);
    for (index p = 0; p < tree.size(); ++p) {
      if (tree.is_root(p)) continue;
      load[tree.node[p]] += fluxes(p, k) * tree.scale(p);
      load[tree.node[tree.parent[p]]] -= fluxes(p, k) * tree.scale(p);
    }
  }
  return loads;
}

// The least b with S' <= b^2 S, where S' is the response with the weights' sizes.
double ratio_to_magnitudes(const large_solver& solver, const coarse_space& space,
                           const measured_response& signed_response,
                           const reduction_visitor& visitor) {
  measured_response sizes = signed_response;
  response_meter({solver.net().magnitudes(), solver.settings()}, space, visitor).measure(sizes);
  const dense_vector rescale = signed_response.tree.scale.cwiseQuotient(sizes.tree.scale);
  const dense_matrix target = rescale.asDiagonal() * sizes.factor;
  const dense_matrix ratio = signed_response.factor.triangularView<Eigen::Lower>().solve(target);
  const double size = norm_above(ratio);
  const double rounding = rounding_of(ratio.rows()) * size;
  const double norm =
      std::sqrt(confirmed_spectrum(product(ratio.transpose(), ratio)).upper + rounding * size) +
      rounding * norm_above(signed_response.factor) * signed_response.inverse_norm;
  return signed_response.radius < 1
             ? safety_factor * norm * std::sqrt((1 + sizes.radius) / (1 - signed_response.radius))
             : infinity;
}

}  // namespace

compact_graph node_graph(const network& net, const partition& aggregates) {
  return graph_of_arcs(aggregates.count + (net.has_leaks() ? 1 : 0),
                       edges_and_leaks(net.magnitudes().contracted(aggregates, false)));
}

// A branch's resistance in S is the square of its row of R, and L^+ is at most `upper` times S.
node_paths paths_in_tree(const measured_response& measured, index aggregates, double upper) {
  const node_tree& tree = measured.tree;
  const wide stretch = root(wide{upper} * (1 + wide{measured.radius}));
  node_paths paths(aggregates);
  for (index p = 0; p < tree.size(); ++p) {
    if (tree.is_root(p)) continue;
    paths.add_branch(tree.node[p], tree.node[tree.parent[p]],
                     widen(stretch * norm_above(measured.factor.row(p)) / tree.scale(p)));
  }
  return paths;
}

measured_response measure_response(const large_solver& solver, const coarse_space& space,
                                   double tolerance, const reduction_visitor& visitor) {
  const network& net = solver.net();
  indices roots(net.has_leaks() ? 1 : 0, space.aggregates.count);
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (net.is_fixed(i)) roots.push_back(space.aggregates.of[i]);
  }
  measured_response next;
  next.tree = node_tree(data_of(node_graph(net, space.aggregates)), roots);
  next.noise = std::min(tolerance, 0.1) / (usual_amplification * std::sqrt(next.tree.size()));

  response_meter meter(solver, space, visitor);
  measured_response best;
  std::vector<values> negative_loads;
  for (int attempt = 1;; ++attempt) {
    const dense_matrix measured = meter.measure(next);
    if (attempt == 1 && next.radius == infinity && !meter.basis().is_definite) {
      negative_loads = loads_of_negative_energy(next.tree, measured);
      if (!negative_loads.empty()) attempt = most_attempts;
      best = next;
    }
    if (attempt == 1 || next.radius < best.radius) best = next;
    if (best.radius <= tolerable_radius * tolerance || attempt == most_attempts) break;
    next.tree = node_tree(data_of(measured_graph(next.tree, measured)), roots);
    next.noise *= std::clamp(0.05 * tolerance / next.radius, 1e-4, 0.1);
  }
  best.gap = meter.basis().gap;
  best.has_definite_matrix = meter.basis().is_definite;
  if (meter.basis().is_definite) {
    best.oscillation_factor = safety_factor / std::sqrt(meter.basis().gap);
  } else if (best.radius < infinity) {
    best.norm_factor = ratio_to_magnitudes(solver, space, best, visitor);
    best.oscillation_factor = safety_factor * best.norm_factor / solver.held().inner().basis().gap;
  } else {
    best.is_indefinite = true;
    best.negative_loads = std::move(negative_loads);
  }
  return best;
}

}  // namespace hypercircle::detail
