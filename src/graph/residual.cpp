#include "graph/residual.hpp"

#include "graph/scatter.hpp"

namespace hypercircle::detail {
namespace {

// Each of these adds up the fluxes into one vertex, in one precision.
template <class Sum>
struct inflow;

// A flux meets at most `terms` roundings on its way into the sum.
template <>
struct inflow<rough_sum> {
  double sum = 0;
  double moved = 0;

  void take(double weight, double there, double here) {
    const double flux = weight * (there - here);
    sum += flux;
    moved += std::abs(flux);
  }
  rough_sum total(double terms) const { return {sum, terms * (unit_roundoff * moved + DBL_MIN)}; }
  static rough_sum load(double given, const ball& shift) {
    rough_sum start{shift.centre(), shift.error_bound()};
    start.add({given, 0});
    return start;
  }
};

// A flux is split exactly into a leading double and two small ones, but for the rounding of w times
// the difference's tail. The leading parts are added without error. The small parts, of total size
// `small`, meet at most 3 terms + 1 roundings on their way into `low`.
template <>
struct inflow<ball> {
  double high = 0;
  double low = 0;
  double small = 0;
  double moved = 0;

  void take(double weight, double there, double here) {
    const exact_pair difference = two_sum(there, -here);
    const exact_pair flux = two_product(weight, difference.high);
    const double tail = weight * difference.low;
    const exact_pair sum = two_sum(high, flux.high);
    high = sum.high;
    low += sum.low + (flux.low + tail);
    small += std::abs(sum.low) + (std::abs(flux.low) + std::abs(tail));
    moved += std::abs(difference.high);
  }
  ball total(double terms) const {
    return {high, low, terms * (DBL_EPSILON * small + (moved > 0 ? DBL_MIN : 0))};
  }
  static ball load(double given, ball shift) {
    shift.add({given, 0, 0});
    return shift;
  }
};

// Only products that underflow lose anything.
template <>
struct inflow<deep_sum> {
  deep_sum sum;

  void take(double weight, double there, double here) {
    const exact_pair difference = two_sum(there, -here);
    for (const double part : {difference.high, difference.low}) {
      const exact_pair flux = two_product(weight, part);
      sum.add(flux.high);
      sum.add(flux.low);
      if (part != 0 && std::abs(flux.high) < 1e-290) sum.add_radius(DBL_TRUE_MIN);
    }
  }
  deep_sum total(double /*terms*/) const { return sum; }
  static deep_sum load(double given, const ball& shift) {
    deep_sum start(shift);
    start.add(given);
    return start;
  }
};

struct energy_sum {
  wide sum = 0;
  index most_terms = 0;
  void operator+=(const energy_sum& other) {
    sum += other.sum;
    most_terms = std::max(most_terms, other.most_terms);
  }
};

// The terms of a longer row go one by one into a compensated sum. Even for 2^32 terms, that sum is
// off by fewer than this many roundoffs.
constexpr index longest_plain_row = 4096;

// residual_i = start(i) - (A x)_i. The energy comes almost free; where the range of doubles would
// spoil it, it is summed again with care.
template <class Sum, class Start>
wide_interval form_residual(const network& net, const values& potential, array<Sum>& residual,
                            int threads, Start start) {
  const graph_data& rows = net.rows();
  const bool prefetches = misses_cache(rows);
  const energy_sum twice = sum_chunks(threads, net.size(), [&](index begin, index end) {
    const double* const x = potential.data();
    compensated energy;
    index most_terms = 0;
    for (index i = begin; i < end; ++i) {
      if (prefetches) prefetch_neighbours(rows, i + 8, x);
      inflow<Sum> row;
      const double here = x[i];
      const auto term = [&](index j, double weight) {
        return std::abs(weight * (x[j] - here) * (x[j] - here));
      };
      double own = 0;
      if (const double leak = net.leak(i); leak != 0) {
        row.take(leak, 0, here);
        energy += 2 * std::abs(leak * here * here);
      }
      rows.neighbours(i, [&](index j, double weight) {
        row.take(weight, x[j], here);
        own += term(j, weight);
      });
      Sum total = row.total(rows.degree(i) + 4.0);
      total.add(start(i));
      residual[i] = net.is_fixed(i) ? Sum{} : total;
      if (rows.degree(i) <= longest_plain_row) {
        energy += own;
      } else {
        rows.neighbours(i, [&](index j, double weight) { energy += term(j, weight); });
      }
      most_terms = std::max(most_terms, rows.degree(i));
    }
    return energy_sum{wide{energy}, std::min(most_terms, longest_plain_row)};
  });
  if (!is_in_safe_range(static_cast<double>(twice.sum)))
    return norm_bounds(net, potential, threads);
  const wide slack = (twice.most_terms + 8) * unit_roundoff;
  const wide norm = root(twice.sum / 2);
  return {norm * (1 - slack), norm * (1 + slack)};
}

}  // namespace

ball mean_of(const ball& sum, double count) {
  if (count == 1 || (sum.high == 0 && sum.low == 0 && sum.radius == 0)) return sum;
  const exact_pair centre = two_sum(sum.high, sum.low);
  const double high = centre.high / count;
  const double low = (std::fma(-high, count, centre.high) + centre.low) / count;
  return {high, low, 2 * (sum.radius / count + 2 * DBL_EPSILON * std::abs(low)) + DBL_MIN};
}

balanced_load::balanced_load(const network& net, const values& load) : net_(net), load_(load) {
  negated_mean_ = enclosed_sums(net.components(), [&](index i) { return exact_pair{-load[i], 0}; });
  for (index c = 0; c < net.components().count; ++c) {
    ball& mean = negated_mean_[c];
    mean = net.floats(c) ? mean_of(mean, net.component_size(c)) : ball{0, 0, 0};
  }
}

balls balanced_load::totals(const partition& parts) const {
  balls sums = enclosed_sums(parts, [&](index i) {
    return exact_pair{net_.is_fixed(i) ? 0 : load_[i], 0};
  });
  indices member(parts.count, 0);
  values size(parts.count, 0.0);
  for (index begin = 0, end = 0; begin < net_.size(); begin = end) {
    while (end < net_.size() && parts.of[end] == parts.of[begin]) ++end;
    member[parts.of[begin]] = begin;
    size[parts.of[begin]] += end - begin;
  }
  for (index a = 0; a < parts.count; ++a) {
    // A whole number times a double leaves an error that is a double, even under underflow.
    const ball& mean = negated_mean_at(member[a]);
    const exact_pair high = two_product(size[a], mean.high);
    const exact_pair low = two_product(size[a], mean.low);
    sums[a].add({high.high, high.low, 2 * size[a] * mean.radius});
    sums[a].add({low.high, low.low, 0});
  }
  return sums;
}

template <class Sum>
wide_interval balanced_load::residual(const values& potential, array<Sum>& residual,
                                      int threads) const {
  residual.resize(net_.size());
  return form_residual(net_, potential, residual, threads,
                       [&](index i) { return inflow<Sum>::load(load_[i], negated_mean_at(i)); });
}

template <class Sum>
wide_interval subtract_laplacian(const network& net, const values& potential, array<Sum>& residual,
                                 int threads) {
  return form_residual(net, potential, residual, threads, [&](index i) { return residual[i]; });
}

template wide_interval balanced_load::residual(const values&, array<rough_sum>&, int) const;
template wide_interval subtract_laplacian(const network&, const values&, array<rough_sum>&, int);
template wide_interval balanced_load::residual(const values&, array<ball>&, int) const;
template wide_interval subtract_laplacian(const network&, const values&, array<ball>&, int);
template wide_interval balanced_load::residual(const values&, array<deep_sum>&, int) const;
template wide_interval subtract_laplacian(const network&, const values&, array<deep_sum>&, int);

}  // namespace hypercircle::detail
