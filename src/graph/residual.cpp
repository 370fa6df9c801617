#include "graph/residual.hpp"

#include <array>

#include "graph/parallel.hpp"

namespace hypercircle::detail {
namespace {

struct row_outflow {
  ball negated;   // -(A x)_i
  double energy;  // sum of w (x_i - x_j)^2 over the row, with the leak's term twice
};

// Each flux w (x_j - x_i) is split exactly into a leading double and two small ones, but for the
// rounding of w times the difference's tail. The leading parts are added without error. The small
// parts, of total size `small`, meet at most 3 terms + 1 roundings on their way into `low`.
inline row_outflow outflow_at(const network& net, const graph_data& rows, const double* x,
                              index i) {
  double high = 0;
  double low = 0;
  double small = 0;
  double moved = 0;
  double energy = 0;
  const auto take = [&](double there, double weight) {
    const exact_pair difference = two_sum(there, -x[i]);
    const exact_pair flux = two_product(weight, difference.high);
    const double tail = weight * difference.low;
    const exact_pair sum = two_sum(high, flux.high);
    high = sum.high;
    low += sum.low + (flux.low + tail);
    small += std::abs(sum.low) + (std::abs(flux.low) + std::abs(tail));
    moved += std::abs(difference.high);
    energy += flux.high * difference.high;
  };
  if (net.leak(i) != 0) {
    take(0, net.leak(i));
    energy *= 2;
  }
  rows.neighbours(i, [&](index j, double weight) { take(x[j], weight); });
  const double terms = rows.degree(i) + 4.0;
  const double underflow = moved > 0 ? DBL_MIN : 0;
  return {{high, low, terms * (DBL_EPSILON * small + underflow)}, energy};
}

wide_interval roots_of(const bounded_sum& square) {
  return {narrow(std::sqrt(std::max<wide>(square.lower(), 0))), widen(std::sqrt(square.upper()))};
}

struct energy_sum {
  wide sum = 0;
  index most_terms = 0;
  void operator+=(const energy_sum& other) {
    sum += other.sum;
    most_terms = std::max(most_terms, other.most_terms);
  }
};

// residual_i = start(i) - (A x)_i. The energy comes almost free, in doubles; where their range or
// a long row would spoil it, it is summed again in wide numbers.
template <class Start>
wide_interval form_residual(const network& net, const values& x, balls& residual, int threads,
                            Start start) {
  const graph_data& rows = net.rows();
  const energy_sum twice = sum_chunks(threads, net.size(), [&](index begin, index end) {
    const default_rounding guard;
    exact_pair energy{0, 0};
    index most_terms = 0;
    for (index i = begin; i < end; ++i) {
      row_outflow row = outflow_at(net, rows, x.data(), i);
      row.negated.add(start(i));
      residual[i] = net.is_fixed(i) ? ball{0, 0, 0} : row.negated;
      const exact_pair sum = two_sum(energy.high, row.energy);
      energy = {sum.high, energy.low + sum.low};
      most_terms = std::max(most_terms, rows.degree(i));
    }
    return energy_sum{wide{energy.high} + energy.low, most_terms};
  });
  // A term w d^2 loses at most 2^-1074 (1 + |d|) to underflow, and only while w |d| < 2^-1022, so
  // that |d| < 2^52. All terms together lose less than 1e-297.
  if (!(twice.sum > 1e-270L && twice.sum < 1e300L) || twice.most_terms > 4096)
    return norm_bounds(net, x, threads);
  const wide slack =
      (twice.most_terms + 8) * wide{unit_roundoff} + (chunk_count(net.size()) + 8) * wide_epsilon;
  const wide norm = std::sqrt(twice.sum / 2);
  return {norm * (1 - slack), norm * (1 + slack)};
}

// difference(i, j) and value(i) must be accurate to two wide roundings.
template <class Difference, class Value>
wide_interval norm_from(const network& net, int threads, Difference difference, Value value) {
  return roots_of(sum_chunks(threads, net.size(), [&](index begin, index end) {
    const default_rounding guard;
    bounded_sum sum;
    net.rows().each_edge(begin, end, [&](index /*e*/, index i, index j, double weight) {
      const wide d = difference(i, j);
      sum.add(weight * d * d);
    });
    for (index i = begin; net.has_leaks() && i < end; ++i)
      sum.add(net.leak(i) * value(i) * value(i));
    return sum;
  }));
}

}  // namespace

balanced_load::balanced_load(const network& net, const values& load) : net_(net), load_(load) {
  const default_rounding guard;
  negated_mean_ = enclosed_sums(net.components(), [&](index i) { return exact_pair{-load[i], 0}; });
  for (index c = 0; c < net.components().count; ++c) {
    ball& mean = negated_mean_[c];
    if (!net.floats(c)) mean = {0, 0, 0};
    const double size = net.component_size(c);
    if (size == 1 || (mean.high == 0 && mean.low == 0 && mean.radius == 0)) continue;
    const exact_pair sum = two_sum(mean.high, mean.low);
    const double high = sum.high / size;
    const double low = (std::fma(-high, size, sum.high) + sum.low) / size;
    mean = {high, low, 2 * (mean.radius / size + 2 * DBL_EPSILON * std::abs(low)) + DBL_MIN};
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

wide_interval balanced_load::residual(const values& potential, balls& residual, int threads) const {
  residual.resize(net_.size());
  const index* component = net_.components().of.data();
  return form_residual(net_, potential, residual, threads, [&](index i) {
    ball start = negated_mean_[component[i]];
    start.add({load_[i], 0, 0});
    return start;
  });
}

double balanced_load::plain_residual(const values& potential, values& residual, int threads) const {
  residual.resize(net_.size());
  const graph_data& rows = net_.rows();
  return sum_chunks(threads, net_.size(), [&](index begin, index end) {
    double energy = 0;
    for (index i = begin; i < end; ++i) {
      const double outflow = laplacian_at(net_, rows, potential, i);
      energy += potential[i] * outflow;
      residual[i] =
          net_.is_fixed(i) ? 0 : load_[i] + negated_mean_[net_.components().of[i]].high - outflow;
    }
    return energy;
  });
}

wide_interval subtract_laplacian(const network& net, const values& potential, balls& residual,
                                 int threads) {
  return form_residual(net, potential, residual, threads, [&](index i) { return residual[i]; });
}

wide_interval norm_bounds(const network& net, const values& potential, int threads) {
  const double* x = potential.data();
  return norm_from(
      net, threads, [x](index i, index j) { return wide{x[i]} - x[j]; },
      [x](index i) { return wide{x[i]}; });
}

wide_interval norm_bounds(const network& net, const values& a, double sign, const values& b,
                          int threads) {
  // The two differences can cancel, so each one's rounding is bounded by its own norm.
  const wide_interval rounded = norm_from(
      net, threads,
      [&](index i, index j) { return (wide{a[i]} - a[j]) + sign * (wide{b[i]} - b[j]); },
      [&](index i) { return wide{a[i]} + sign * b[i]; });
  const wide slack = 4 * wide_epsilon * (norm_bounds(net, b, threads).upper + rounded.upper);
  return {narrow(rounded.lower - slack), widen(rounded.upper + slack)};
}

double largest_magnitude(const values& x, int threads) {
  struct maximum {
    double value = 0;
    void operator+=(const maximum& other) { value = std::max(value, other.value); }
  };
  return sum_chunks(threads, count_of(x),
                    [&](index begin, index end) {
                      std::array<maximum, 4> found;  // Independent, so that comparisons overlap.
                      for (index i = begin; i < end; ++i) found[i % 4] += maximum{std::abs(x[i])};
                      return maximum{std::max(
                          {found[0].value, found[1].value, found[2].value, found[3].value})};
                    })
      .value;
}

void take_centres(const balls& x, values& centres, int threads) {
  centres.resize(x.size());
  for_chunks(threads, 0, count_of(x), [&](index begin, index end) {
    for (index i = begin; i < end; ++i) centres[i] = x[i].centre();
  });
}

}  // namespace hypercircle::detail
