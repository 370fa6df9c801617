#include "reduce/response/response.hpp"

namespace hypercircle::detail {
namespace {

// S^+ <= W. So if each weight of W is at most a multiple of that in a positive L, so is S^+ of L.
double ratio_to_summed(const graph_data& summed, const arc_list& edges) {
  values reduced_weights(summed.edge_count(), 0.0);
  for (const auto& [a, b, weight] : edges) {
    if (!(weight > 0)) return infinity;
    if (const index e = summed.find_edge(a, b); e != none) reduced_weights[e] = weight;
  }
  double most = 1;
  summed.each_edge([&](index e, index /*a*/, index /*b*/, double weight) {
    most = std::max(most, safety_factor * (weight / reduced_weights[e]));
  });
  return most;
}

}  // namespace

interval response_for(const interval& spectrum, double radius) {
  const double margin = 1 + 8 * DBL_EPSILON;
  if (!(radius < 1)) return {0, infinity};
  return {spectrum.upper > 0 ? 1 / (spectrum.upper * (1 + radius) * margin) : 0,
          spectrum.lower > 0 ? margin / (spectrum.lower * (1 - radius)) : infinity};
}

interval confirmed_response(const measured_response& response, arc_list edges,
                            const std::optional<interval>& estimate) {
  for (arc& e : edges) e = {response.tree.place[e.from], response.tree.place[e.to], e.weight};
  arc_list magnitudes = edges;
  for (arc& e : magnitudes) e.weight = std::abs(e.weight);
  // An entry of L comes through at most 3 n additions, and one of R' L R through 2 n more.
  const double rounding = rounding_of(5 * Eigen::Index{response.tree.size()}) *
                          std::pow(norm_above(response.factor), 2) *
                          norm_above(response.tree.laplacian(magnitudes));
  const interval spectrum =
      confirmed_spectrum(whitened_by(response.factor, response.tree.laplacian(edges)), estimate);
  return response_for({spectrum.lower - rounding, spectrum.upper + rounding}, response.radius);
}

response_evidence judge_response(const large_solver& solver, const coarse_space& space,
                                 const arc_list& edges, double tolerance,
                                 const response_settings& settings, int most_calls) {
  response_evidence evidence{{-infinity, infinity}};
  if (!settings.is_sampled(space.aggregates.count)) {
    const measured_response& measured =
        evidence.measured.emplace(measure_response(solver, space, tolerance, settings.visitor));
    if (!measured.is_indefinite) evidence.bounds = confirmed_response(measured, edges);
    return evidence;
  }
  evidence.risk = sampled_response_risk;
  const sampled_response sampled(solver, space, settings.visitor);
  if (!sampled.basis().is_definite) return evidence;
  const interval bound = sampled.check(edges, tolerance, evidence.risk / most_calls, false).bound;
  evidence.bounds = {
      bound.lower,
      std::min(bound.upper, ratio_to_summed(sampled.as_operator().summed().rows(), edges))};
  return evidence;
}

bool has_definite_matrix(const large_solver& solver, const coarse_space& space) {
  return !solver.net().is_signed() ||
         solver.released(space.aggregates, share_matrix(space).leader).inner().basis().is_definite;
}

void require_definite(const measured_response& response) {
  if (!response.is_indefinite) return;
  throw input_error(
      "the negative weights make the aggregates' response indefinite, and only a definite one "
      "has a guarantee; keep both ends of each negative edge in one aggregate",
      error_code::indefinite_response);
}

void refuse_indefinite_matrix() {
  throw input_error(
      "the negative weights make the matrix indefinite, and then the limit is 2,000 aggregates, "
      "or 2,000 terminals around one eliminated piece",
      error_code::indefinite_response);
}

}  // namespace hypercircle::detail
