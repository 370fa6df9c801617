#include "reduce/response/measured_response.hpp"

#include "reduce/response/response_meter.hpp"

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
