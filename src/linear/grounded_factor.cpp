#include "linear/grounded_factor.hpp"

#include "linear/direct_solver.hpp"

namespace hypercircle::detail {
namespace {

// A pivot that is a smaller share of its diagonal entry has lost its digits to cancellation.
constexpr double least_pivot = 1e-13;

std::vector<char> held_rows_of(const network& net, const partition& groups) {
  std::vector<char> is_held(groups.count, 0);
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (net.is_fixed(i)) is_held[groups.of[i]] = 1;
  }
  for (const index i : grounding_vertices(net.is_signed() ? net.magnitudes() : net))
    is_held[groups.of[i]] = 1;
  return is_held;
}

}  // namespace

grounded_factor::grounded_factor(const network& net, bool definite, double most_flops,
                                 const factor_layout& earlier)
    : groups(net.groups()),
      merged(net.has_shorts() ? net.contracted(groups, true) : net),
      is_held(earlier.order.empty() ? held_rows_of(net, groups) : earlier.is_held),
      method(
          merged.rows(), [this](index i, index j) { return is_held[i] == 0 && is_held[j] == 0; },
          most_flops, !definite, earlier.order),
      is_definite(definite) {}

values grounded_factor::diagonal() const {
  values all(merged.size());
  for (index i = 0; i < merged.size(); ++i) all[i] = is_held[i] != 0 ? 1 : merged.diagonal(i);
  return all;
}

bool grounded_factor::compute() {
  return is_definite ? method.factorize(diagonal()) > least_pivot
                     : method.negative_pivots(diagonal()) != none;
}

void grounded_factor::compute_somehow() {
  if (is_definite) return method.factorize_with_shift(diagonal());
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
