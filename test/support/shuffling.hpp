// Seeded random orders, for the tests and the benchmarks.

#ifndef HYPERCIRCLE_TEST_SUPPORT_SHUFFLING_HPP
#define HYPERCIRCLE_TEST_SUPPORT_SHUFFLING_HPP

#include <hypercircle.hpp>
#include <numeric>

namespace support {

namespace hc = hypercircle;

inline std::vector<std::size_t> random_order(std::size_t size, hc::detail::random_source& random) {
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (hc::detail::index k = 1; k < size; ++k) std::swap(order[k], order[random.below(k + 1)]);
  return order;
}

/// The same graph with its vertices in a random order.
inline hc::compact_graph shuffled(const hc::compact_graph& g) {
  hc::detail::random_source random(10);
  const std::vector<std::size_t> order = random_order(num_vertices(g), random);
  std::vector<hc::weighted_edge> edges;
  hc::detail::data_of(g).each_edge([&](std::size_t /*e*/, std::size_t i, std::size_t j, double w) {
    edges.push_back({order[i], order[j], w});
  });
  return {order.size(), edges};
}

}  // namespace support

#endif
