// Comparisons that fail on NaN, and the public data.

#ifndef HYPERCIRCLE_TEST_SUPPORT_CHECKS_HPP
#define HYPERCIRCLE_TEST_SUPPORT_CHECKS_HPP

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <hypercircle.hpp>
#include <iostream>

namespace hc = hypercircle;

namespace support {

using numbers = std::vector<double>;
using labels = std::vector<std::size_t>;
using result = boost::test_tools::predicate_result;

inline result close(double found, double expected, double tolerance = 1e-12) {
  result r(std::abs(found - expected) <= tolerance * std::max(1.0, std::abs(expected)));
  r.message() << hc::detail::to_text(found) << " against " << hc::detail::to_text(expected);
  return r;
}

/// The tolerance is relative to the largest expected entry, or to 1.
inline result close(const numbers& found, const numbers& expected, double tolerance = 1e-12) {
  if (found.size() != expected.size()) return false;
  double scale = 1;
  for (const double x : expected) scale = std::max(scale, std::abs(x));
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (!close(found[i] / scale, expected[i] / scale, tolerance))
      return close(found[i], expected[i], 0);
  }
  return true;
}

template <class Bounds>
result encloses(const Bounds& bounds, double value, double slack = 0) {
  result r(bounds.lower <= value * (1 + slack) && value * (1 - slack) <= bounds.upper);
  r.message() << hc::detail::to_text(value) << " against " << hc::detail::to_text(bounds.lower)
              << " to " << hc::detail::to_text(bounds.upper);
  return r;
}

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// Whether the action throws an Error whose message has this part.
template <class Error = hc::input_error, class Action>
result refuses(const Action& action, const std::string& part) {
  try {
    action();
  } catch (const Error& e) {
    result r(contains(e.what(), part));
    r.message() << "the message was: " << e.what();
    return r;
  }
  result r(false);
  r.message() << "nothing was thrown; expected " << part;
  return r;
}

/// The code of the error that the action throws.
template <class Action>
std::string code_of(const Action& action) {
  try {
    action();
  } catch (const hc::error& e) {
    return hc::name_of(e.code());
  }
  return "nothing was thrown";
}

inline auto weights(const hc::compact_graph& g) {
  return get(boost::edge_weight, g);
}

template <class Vector>
auto on_edges(Vector& x, const hc::compact_graph& g) {
  return boost::make_iterator_property_map(x.begin(), get(boost::edge_index, g));
}

inline double sum_of(const numbers& x) {
  double sum = 0;
  for (const double value : x) sum += value;
  return sum;
}

inline numbers minus(numbers a, const numbers& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] -= b[i];
  return a;
}

inline numbers dipole(std::size_t size, std::size_t s, std::size_t t) {
  numbers load(size, 0.0);
  load[s] += 1;
  load[t] -= 1;
  return load;
}

inline hc::compact_graph path_of(const numbers& edge_weights) {
  std::vector<hc::weighted_edge> list;
  for (std::size_t i = 0; i < edge_weights.size(); ++i) list.push_back({i, i + 1, edge_weights[i]});
  return {edge_weights.size() + 1, list};
}

inline numbers noise_on(const hc::compact_graph& g, std::uint64_t seed = 1) {
  const auto noise = hc::detail::smoothed_noise(hc::detail::network(g), 0, seed);
  return {noise.begin(), noise.end()};
}

inline bool has_data() {
  if (std::getenv("HYPERCIRCLE_DATA_DIR") != nullptr) return true;
  std::cout << "skipped: HYPERCIRCLE_DATA_DIR is not set\n";
  return false;
}

inline std::string data_path(const std::string& name) {
  return std::getenv("HYPERCIRCLE_DATA_DIR") + ("/" + name);
}

inline hc::graph_file public_graph(const std::string& name) {
  hc::read_options options;
  if (name == "rome99.gr") options.opposite_arcs = hc::symmetrize::mean;
  options.overrides_names = true;  // The stored loads take its lengths as conductances.
  return hc::read_graph(data_path("graphs/" + name), options);
}

inline numbers public_vector(const std::string& name, const hc::graph_file& file) {
  return hc::read_vectors(data_path(name), file.names).columns.at(0);
}

}  // namespace support

#endif
