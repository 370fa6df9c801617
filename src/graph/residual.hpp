// Residuals with rigorous bounds on their rounding.

#ifndef HYPERCIRCLE_SRC_GRAPH_RESIDUAL_HPP
#define HYPERCIRCLE_SRC_GRAPH_RESIDUAL_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "arithmetic/sums.hpp"
#include "graph/norms.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {

using balls = array<ball>;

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

/// Encloses the sum over the count, which is a whole number.
ball mean_of(const ball& sum, double count);

/// A load less its exact mean on each floating component. Refers to its arguments.
class balanced_load {
 public:
  balanced_load(const network& net, const values& load);

  /// For a subdomain, whose components may go on elsewhere.
  balanced_load(const network& net, const values& load, balls negated_means)
      : net_(net), load_(load), negated_mean_(std::move(negated_means)) {}

  const values& given() const { return load_; }

  /// What is added to the load on each component, and at a vertex.
  const balls& negated_means() const { return negated_mean_; }
  const ball& negated_mean_at(index i) const { return negated_mean_[net_.components().of[i]]; }

  /// Its sum over the free vertices of each part. No part may span two floating components.
  balls totals(const partition& parts) const;

  /// residual = load - A potential, and zero at fixed vertices. Returns bounds on |potential|.
  /// Sum is rough_sum, ball or deep_sum.
  template <class Sum>
  wide_interval residual(const values& potential, array<Sum>& residual, int threads) const;

 private:
  const network& net_;
  const values& load_;
  balls negated_mean_;
};

/// residual -= A potential, but at fixed vertices. Returns bounds on |potential|.
template <class Sum>
wide_interval subtract_laplacian(const network& net, const values& potential, array<Sum>& residual,
                                 int threads);

/// Moves each group's residual to its leader. Shorts carry it there for nothing.
template <class Sum>
void gather_groups(const network& net, array<Sum>& residual) {
  for (index i = 0; net.has_shorts() && i < net.size(); ++i) {
    if (net.leader(i) != i) residual[net.leader(i)].add(std::exchange(residual[i], Sum{}));
  }
}

template <class Sum>
void take_centres(const array<Sum>& x, values& centres, int threads) {
  centres.resize(x.size());
  for_chunks(threads, 0, count_of(x), [&](index begin, index end) {
    for (index i = begin; i < end; ++i) centres[i] = x[i].centre();
  });
}

}  // namespace hypercircle::detail

#endif
