// What a network does to vectors at its vertices.

#include <array>
#include <hypercircle/detail/graph/network.hpp>
#include <numeric>

#include "arithmetic/rounding.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

// Calls use(component, begin, end) for each run of consecutive vertices in one floating component.
template <class Use>
void each_floating_run(const network& net, Use use) {
  const indices& of = net.components().of;
  for (index begin = 0, end = 0; begin < net.size(); begin = end) {
    if (net.components().count == 1) end = net.size();
    while (end < net.size() && of[end] == of[begin]) ++end;
    if (net.floats(of[begin])) use(of[begin], begin, end);
  }
}

template <class Term>
std::vector<wide> floating_sums(const network& net, Term term) {
  std::vector<wide> sums(net.components().count, 0);
  each_floating_run(net, [&](index c, index begin, index end) {
    const index first = begin;
    exact_pair rest{0, 0};
    const auto add = [&](double x) {
      const exact_pair next = two_sum(rest.high, x);
      rest = {next.high, rest.low + next.low};
    };
    // Many short sums of doubles at a time are fast, and lose hardly a digit.
    for (; begin + 256 <= end; begin += 256) {
      std::array<double, 8> part{};
      for (std::size_t k = begin; k < begin + 256; k += 8) {
        for (std::size_t lane = 0; lane < 8; ++lane) part[lane] += term(k + lane);
      }
      add(std::accumulate(part.begin(), part.end(), 0.0));
    }
    for (index i = begin; i < end; ++i) add(term(i));
    const bool overflows = !std::isfinite(rest.low);
    for (index i = first; overflows && i < end; ++i) sums[c] += term(i);
    if (!overflows) sums[c] += wide{rest.high} + rest.low;
  });
  return sums;
}

// The sum and the 1-norm of a stretch, each in many short sums as above.
std::array<double, 2> plain_sums(const double* x, index begin, index end) {
  using eight = std::array<double, 8>;
  exact_pair sum{0, 0};
  double size = 0;
  while (begin < end) {
    eight sums{};
    eight sizes{};
    const std::size_t last = std::min(std::size_t{begin} + 512, std::size_t{end});
    std::size_t k = begin;
    for (; k + 8 <= last; k += 8) {
      for (std::size_t lane = 0; lane < 8; ++lane) sums[lane] += x[k + lane];
      for (std::size_t lane = 0; lane < 8; ++lane) sizes[lane] += std::abs(x[k + lane]);
    }
    for (; k < last; ++k) {
      sums[0] += x[k];
      sizes[0] += std::abs(x[k]);
    }
    const exact_pair next = two_sum(sum.high, std::accumulate(sums.begin(), sums.end(), 0.0));
    sum = {next.high, sum.low + next.low};
    size += std::accumulate(sizes.begin(), sizes.end(), 0.0);
    begin = static_cast<index>(last);
  }
  return {sum.high + sum.low, size};
}

}  // namespace

void refuse_excess(double excess, const std::string& vertex, std::size_t size) {
  throw unbalanced_load("the load has an excess of " + to_text(excess, 6) +
                        " on the floating component of vertex " + vertex + " (size " +
                        std::to_string(size) +
                        "); with no fixed vertex and no leak there, it must sum to zero");
}

void network::remove_means(values& x) const {
  const std::vector<wide> sums = floating_sums(*this, [&](std::size_t i) { return x[i]; });
  each_floating_run(*this, [&](index c, index begin, index end) {
    const auto mean = static_cast<double>(sums[c] / component_size_[c]);
    for (index i = begin; i < end; ++i) x[i] -= mean;
  });
}

void network::remove_means(values& x, const values& masses) const {
  const std::vector<wide> sums =
      floating_sums(*this, [&](std::size_t i) { return masses[i] * x[i]; });
  const std::vector<wide> whole = floating_sums(*this, [&](std::size_t i) { return masses[i]; });
  each_floating_run(*this, [&](index c, index begin, index end) {
    const auto mean = static_cast<double>(sums[c] / whole[c]);
    for (index i = begin; i < end; ++i) x[i] -= mean;
  });
}

void network::impose(values& potential, double scale) const {
  const auto set = [&](index i) { potential[i] = imposed_value(potential, i, scale); };
  for (const auto& [a, b] : shorts_) {
    set(a);
    set(b);
  }
  for (index i = 0; i < count_of(is_fixed_); ++i) {
    if (is_fixed(i)) set(i);
  }
}

bool network::admits(const values& potential, double scale) const {
  const auto holds = [&](index i) { return potential[i] == imposed_value(potential, i, scale); };
  for (index i = 0; i < count_of(is_fixed_); ++i) {
    if (is_fixed(i) && !holds(i)) return false;
  }
  return std::all_of(shorts_.begin(), shorts_.end(),
                     [&](const vertex_pair& s) { return holds(s.first) && holds(s.second); });
}

void network::check_vector(const values& x, const std::string& what) const {
  if (x.size() != size()) {
    throw input_error(what + " has " + std::to_string(x.size()) + " values, but the graph has " +
                          std::to_string(size()) + " vertices",
                      error_code::bad_vector);
  }
  std::uint64_t carries = 0;  // An exponent of all ones carries into the sign.
  for (const double value : x) carries |= (bits_of(value) & INT64_MAX) + (std::uint64_t{1} << 52);
  for (index i = 0; carries >> 63 != 0 && i < size(); ++i) {
    if (!std::isfinite(x[i]))
      throw input_error(what + " is " + to_text(x[i]) + " at vertex " + name_(i),
                        error_code::bad_vector);
  }
}

void network::check_capacities(const values& capacities) const {
  check_vector(capacities, "the list of capacities");
  if (capacities.empty()) return;
  const auto [least, most] = std::minmax_element(capacities.begin(), capacities.end());
  if (*least < 0) {
    throw input_error("vertex " + name(static_cast<index>(least - capacities.begin())) +
                      " has the capacity " + to_text(*least) + "; capacities must not be negative");
  }
  if (*most == 0) throw input_error("all capacities are zero");
}

double network::check_load(const values& load, bool balance) const {
  if (load.size() != size()) check_vector(load, "the load");
  return check_load(load.data(), balance);
}

double network::check_load(const double* load, bool balance) const {
  const default_rounding guard;
  if (translates_loads()) throw error("a matrix's right-hand side was not made a load");
  // One pass settles the usual cases.
  const auto [sum, norm] =
      run_chunk([load](index begin, index end) { return plain_sums(load, begin, end); }, 0, size());
  if (!std::isfinite(norm)) check_vector({load, load + size()}, "the load");
  if (components_.count == 1 && floats(0) && std::abs(sum) < rounding_excess * norm / 2 &&
      norm < infinity)
    return std::abs(sum) / norm;
  const std::vector<wide> excess = floating_sums(*this, [&](std::size_t i) { return load[i]; });
  const std::vector<wide> total =
      floating_sums(*this, [&](std::size_t i) { return std::abs(load[i]); });
  double largest = 0;
  for (index c = 0; c < components_.count; ++c) {
    if (excess[c] == 0) continue;
    const auto share = static_cast<double>(magnitude(excess[c]) / total[c]);
    if (share >= rounding_excess && !balance) {
      const auto first =
          std::find(components_.of.begin(), components_.of.end(), c) - components_.of.begin();
      refuse_excess(static_cast<double>(excess[c]), name_(static_cast<index>(first)),
                    component_size_[c]);
    }
    largest = std::max(largest, share);
  }
  return largest;
}

}  // namespace hypercircle::detail
