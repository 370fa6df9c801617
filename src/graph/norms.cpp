#include "graph/norms.hpp"

#include <array>

#include "arithmetic/sums.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

// across(i, j) is the difference along an edge; j is `none` for the ground.
template <class Number, class Sum, class Across>
wide sum_of_squares(const network& net, int threads, const Across& across) {
  const index first_ghost = net.rows().first_ghost;
  return sum_chunks(threads, net.size(), [&](index begin, index end) {
    Sum sum;
    const auto take = [&](index i, index j, double weight) {
      const Number drop = across(Number{}, i, j);
      const Number square = drop * std::abs(weight) * drop;
      sum += j != none && j >= first_ghost ? square / 2 : square;
    };
    net.rows().each_edge(begin, end,
                         [&](index /*e*/, index i, index j, double weight) { take(i, j, weight); });
    for (index i = begin; net.has_leaks() && i < end; ++i) take(i, none, net.leak(i));
    return wide{sum};
  });
}

// Each difference may carry two roundings. In doubles a term loses less than 1e-307 to underflow.
template <class Across>
wide_interval norm_from(const network& net, int threads, const Across& across) {
  wide square = sum_of_squares<double, compensated>(net, threads, across);
  if (!is_in_safe_range(static_cast<double>(square)))
    square = sum_of_squares<wide, wide>(net, threads, across);
  if (!(square < infinity)) return {0, infinity};
  const double terms = 1.0 * net.rows().edge_count() + net.size();
  const wide slack = 4 * unit_roundoff + std::pow(terms * unit_roundoff, 2) + terms * wide_epsilon;
  return {root(square) * (1 - slack), root(square) * (1 + slack)};
}

}  // namespace

wide_interval norm_bounds(const network& net, const values& potential, int threads) {
  return norm_from(net, threads, [x = potential.data()](auto zero, index i, index j) {
    return decltype(zero){x[i]} - (j == none ? 0 : x[j]);
  });
}

// The sum is split exactly into high + low. The two differences can cancel, so the rounding of the
// second is bounded by its own norm.
wide_interval norm_bounds(const network& net, const values& a, double sign, const values& b,
                          int threads) {
  const auto at = [&](index i) {
    return i == none ? exact_pair{0, 0} : two_sum(a[i], sign * b[i]);
  };
  const wide_interval rounded = norm_from(net, threads, [&](auto zero, index i, index j) {
    using number = decltype(zero);
    return (number{at(i).high} - at(j).high) + (number{at(i).low} - at(j).low);
  });
  const wide_interval low = norm_from(net, threads, [&](auto zero, index i, index j) {
    return decltype(zero){at(i).low} - at(j).low;
  });
  const wide slack = 2 * DBL_EPSILON * low.upper;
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

}  // namespace hypercircle::detail
