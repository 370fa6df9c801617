#include "linear/grounded_factor.hpp"

namespace hypercircle::detail {
namespace {

// A pivot that is a smaller share of its diagonal entry has lost its digits to cancellation.
constexpr double least_pivot = 1e-13;

std::vector<char> held_rows_of(const network& net, const partition& groups, factor_kind kind) {
  std::vector<char> is_held(groups.count, 0);
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (net.is_fixed(i)) is_held[groups.of[i]] = 1;
  }
  if (kind == factor_kind::leaking) return is_held;
  for (const index i : grounding_vertices(net.magnitudes())) is_held[groups.of[i]] = 1;
  return is_held;
}

}  // namespace

indices grounding_vertices(const network& net) {
  const partition& components = net.components();
  std::vector<std::pair<double, index>> heaviest(components.count, {-1, 0});
  for (index i = 0; i < net.size(); ++i) {
    double diagonal = 0;
    net.rows().neighbours(i, [&](index /*j*/, double weight) { diagonal += weight; });
    auto& best = heaviest[components.of[i]];
    if (diagonal > best.first) best = {diagonal, i};
  }
  indices grounds;
  for (index c = 0; c < components.count; ++c) {
    if (net.floats(c)) grounds.push_back(heaviest[c].second);
  }
  return grounds;
}

values grounding_leaks(const network& net, const indices& grounds) {
  values leak(net.size());
  for (index i = 0; i < net.size(); ++i) leak[i] = net.leak(i);
  for (const index i : grounds) leak[i] = net.diagonal(i) > 0 ? net.diagonal(i) : 1;
  return leak;
}

grounded_factor::grounded_factor(const network& net, factor_kind wanted, double most_flops,
                                 const factor_layout& earlier)
    : groups(net.groups()),
      merged(net.has_shorts() ? net.contracted(groups, true) : net),
      is_held(earlier.order.empty() ? held_rows_of(net, groups, wanted) : earlier.is_held),
      method(
          merged.rows(), [this](index i, index j) { return is_held[i] == 0 && is_held[j] == 0; },
          most_flops, wanted == factor_kind::indefinite, earlier.order),
      kind(wanted) {}

values grounded_factor::diagonal() const {
  values all = grounding_leaks(
      merged, kind == factor_kind::leaking ? grounding_vertices(merged) : indices{});
  for (index i = 0; i < merged.size(); ++i)
    all[i] = is_held[i] != 0 ? 1 : merged.diagonal(i) + (all[i] - merged.leak(i));
  return all;
}

bool grounded_factor::compute() {
  return kind != factor_kind::indefinite ? method.factorize(diagonal()) > least_pivot
                                         : method.negative_pivots(diagonal()) != none;
}

void grounded_factor::compute_somehow() {
  if (kind != factor_kind::indefinite) return method.factorize_with_shift(diagonal());
  if (compute()) return;
  // Without pivoting, a zero may turn up on the diagonal.
  values shifted = diagonal();
  for (index i = 0; i < merged.size(); ++i) {
    merged.rows().neighbours(i, [&](index /*j*/, double weight) {
      shifted[i] += is_held[i] != 0 ? 0 : 1e-8 * std::abs(weight);
    });
  }
  if (method.negative_pivots(shifted) == none)
    throw error("CHOLMOD cannot factorise this indefinite matrix");
}

}  // namespace hypercircle::detail
