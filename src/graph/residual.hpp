// Residuals and energy norms with rigorous bounds on their rounding.

#ifndef HYPERCIRCLE_SRC_GRAPH_RESIDUAL_HPP
#define HYPERCIRCLE_SRC_GRAPH_RESIDUAL_HPP

#include <hypercircle/graph/network.hpp>

#include "graph/rounding.hpp"

namespace hypercircle::detail {

using balls = array<ball>;

struct wide_interval {
  wide lower = 0;
  wide upper = 0;
};

/// (A x)_i in plain arithmetic, for rows = net.rows().
inline double laplacian_at(const network& net, const adjacency& rows, const values& x, index i) {
  double sum = net.leak(i) * x[i];
  rows.neighbours(i, [&](index j, double weight) { sum += weight * (x[i] - x[j]); });
  return sum;
}

/// Encloses the sum over each part of term(i), an exact_pair.
/// Short runs keep the low part, and so the radius, small.
template <class Term>
balls enclosed_sums(const partition& parts, const Term& term) {
  balls sums(parts.count, ball{0, 0, 0});
  const index size = count_of(parts.of);
  for (index begin = 0, end = 0; begin < size; begin = end) {
    ball run{0, 0, 0};
    for (const index last = std::min(size - begin, 256U) + begin;
         end < last && parts.of[end] == parts.of[begin]; ++end) {
      const exact_pair next = term(end);
      const exact_pair sum = two_sum(run.high, next.high);
      run = {sum.high, run.low + (sum.low + next.low),
             run.radius + (std::abs(sum.low) + std::abs(next.low))};
    }
    run.radius *= (end - begin + 1) * DBL_EPSILON;
    sums[parts.of[begin]].add(run);
  }
  return sums;
}

/// A load less its exact mean on each floating component. Refers to its arguments.
class balanced_load {
 public:
  balanced_load(const network& net, const values& load);

  /// What is added to the load at a vertex.
  const ball& negated_mean_at(index i) const { return negated_mean_[net_.components().of[i]]; }

  /// Its sum over the free vertices of each part. No part may span two floating components.
  balls totals(const partition& parts) const;

  /// residual = load - A potential, and zero at fixed vertices. Returns bounds on |potential|_A.
  wide_interval residual(const values& potential, balls& residual, int threads) const;

  /// The same with no care for rounding. Returns about |potential|_A^2.
  double plain_residual(const values& potential, values& residual, int threads) const;

 private:
  const network& net_;
  const values& load_;
  balls negated_mean_;
};

/// residual -= A potential, but at fixed vertices. Returns bounds on |potential|_A.
wide_interval subtract_laplacian(const network& net, const values& potential, balls& residual,
                                 int threads);

wide_interval norm_bounds(const network& net, const values& potential, int threads);

/// Bounds on the energy norm of the exact sum a + sign b, for a sign of 1 or -1.
wide_interval norm_bounds(const network& net, const values& a, double sign, const values& b,
                          int threads);

double largest_magnitude(const values& x, int threads);

void take_centres(const balls& x, values& centres, int threads);

}  // namespace hypercircle::detail

#endif
