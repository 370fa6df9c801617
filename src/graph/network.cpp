#include <hypercircle/graph/network.hpp>

#include <array>
#include <cmath>
#include <hypercircle/graph/components.hpp>

#include "graph/rounding.hpp"

namespace hypercircle::detail {
namespace {

// A load printed to six digits misses balance by less than this share of its 1-norm.
constexpr double rounding_excess = 1e-5;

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
    wide sum = 0;
    // Four short sums of doubles at a time are fast, and lose hardly a digit.
    for (; begin + 32 <= end; begin += 32) {
      std::array<double, 4> part{};
      for (index k = 0; k < 32; ++k) part[k % 4] += term(std::size_t{begin} + k);
      sum += (part[0] + part[1]) + (part[2] + part[3]);
    }
    for (; begin < end; ++begin) sum += term(begin);
    sums[c] += sum;
  });
  return sums;
}

}  // namespace

network::network(compact_graph graph, const vertex_values& fixed, const vertex_values& leaks,
                 vertex_namer name, signs allowed)
    : graph_(std::move(graph)),
      name_(std::move(name)),
      weight_rounding_(rows().weight_rounding),
      components_(connected_parts(rows())),
      component_size_(components_.count, 0),
      floats_(components_.count, 1) {
  if (components_.count == 1) {
    component_size_[0] = size();
  } else {
    for (const index c : components_.of) ++component_size_[c];
  }
  for (const auto& [i, value] : fixed) {
    if (!std::isfinite(value))
      throw input_error("vertex " + name_(i) + " is fixed at " + to_text(value));
    if (is_fixed(i) && fixed_value_[i] != value) {
      throw input_error("vertex " + name_(i) + " is fixed at both " + to_text(fixed_value_[i]) +
                        " and " + to_text(value));
    }
    is_fixed_.resize(size(), 0);
    fixed_value_.resize(size(), 0.0);
    is_fixed_[i] = 1;
    fixed_value_[i] = value;
    floats_[components_.of[i]] = 0;
  }
  const default_rounding guard;
  if (!rows().may_be_negative) {
    allowed = signs::positive;
  } else {
    rows().each_edge([&](index /*e*/, index i, index j, double weight) {
      if (!is_usable_weight(weight, allowed)) refuse_weight(weight, name_(i), name_(j));
      is_signed_ = is_signed_ || weight < 0;
    });
  }
  for (const auto& [i, value] : leaks) {
    const exact_pair sum = two_sum(leak(i), value);
    if (!is_usable_weight(value, allowed) || !is_usable_weight(sum.high, allowed))
      refuse_weight(value, name_(i), "ground");
    if (value == 0) continue;
    if (sum.low != 0) weight_rounding_ += 2 * unit_roundoff;
    leak_.resize(size(), 0.0);
    leak_[i] = sum.high;
    is_signed_ = is_signed_ || value < 0;
    floats_[components_.of[i]] = 0;
  }
}

network network::with_graph(compact_graph graph) const {
  vertex_values fixed;
  vertex_values leaks;
  for (index i = 0; (has_fixed() || has_leaks()) && i < size(); ++i) {
    if (is_fixed(i)) fixed.emplace_back(i, fixed_value(i));
    if (leak(i) != 0) leaks.emplace_back(i, leak(i));
  }
  network result(std::move(graph), fixed, leaks, name_, signs::any);
  result.weight_rounding_ = std::max(result.weight_rounding_, weight_rounding_);
  return result;
}

network network::contracted(const partition& parts, bool keep_fixed) const {
  vertex_values fixed;
  vertex_values leaks;
  for (index i = 0; (has_fixed() || has_leaks()) && i < size(); ++i) {
    if (keep_fixed && is_fixed(i)) fixed.emplace_back(parts.of[i], fixed_value(i));
    if (leak(i) != 0) leaks.emplace_back(parts.of[i], leak(i));
  }
  network result(quotient_of(rows(), parts), fixed, leaks);
  result.weight_rounding_ += weight_rounding_;
  return result;
}

double network::diagonal(index i) const {
  double sum = leak(i);
  rows().neighbours(i, [&](index /*j*/, double weight) { sum += weight; });
  return sum;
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

void network::impose_fixed(values& potential, double scale) const {
  for (index i = 0; i < count_of(is_fixed_); ++i) {
    if (is_fixed(i)) potential[i] = scale * fixed_value_[i];
  }
}

void network::check_vector(const values& x, const std::string& what) const {
  if (x.size() != size()) {
    throw input_error(what + " has " + std::to_string(x.size()) + " values, but the graph has " +
                      std::to_string(size()) + " vertices");
  }
  for (index i = 0; i < size(); ++i) {
    if (!std::isfinite(x[i]))
      throw input_error(what + " is " + to_text(x[i]) + " at vertex " + name_(i));
  }
}

double network::check_load(const values& load, bool balance) const {
  check_vector(load, "the load");
  const std::vector<wide> excess = floating_sums(*this, [&](std::size_t i) { return load[i]; });
  const std::vector<wide> total =
      floating_sums(*this, [&](std::size_t i) { return std::abs(load[i]); });
  double largest = 0;
  for (index c = 0; c < components_.count; ++c) {
    if (excess[c] == 0) continue;
    const auto share = static_cast<double>(std::abs(excess[c]) / total[c]);
    if (share >= rounding_excess && !balance) {
      const auto first =
          std::find(components_.of.begin(), components_.of.end(), c) - components_.of.begin();
      throw unbalanced_load(
          "the load has an excess of " + to_text(static_cast<double>(excess[c]), 6) +
          " on the floating component of vertex " + name_(static_cast<index>(first)) + " (size " +
          std::to_string(component_size_[c]) +
          "); with no fixed vertex and no leak there, it must sum to zero");
    }
    largest = std::max(largest, share);
  }
  return largest;
}

}  // namespace hypercircle::detail
