// The seed for the random loads that check a reduced graph. Loads that were known beforehand would
// let weights be tuned against them, so it is a hash of all that is checked.

#ifndef HYPERCIRCLE_SRC_REDUCE_CHECK_SEED_HPP
#define HYPERCIRCLE_SRC_REDUCE_CHECK_SEED_HPP

#include <hypercircle/detail/graph/generators.hpp>

#include "reduce/response_operator.hpp"

namespace hypercircle::detail {

class check_seed {
 public:
  check_seed(const network& net, const zoning& zones) {
    net.rows().each_edge([&](index /*e*/, index i, index j, double weight) { take(i, j, weight); });
    for (index i = 0; i < net.size(); ++i) {
      take(i, net.leader(i), net.leak(i));
      take(i, zones.aggregates.of[i], zones.weight[i]);
    }
  }

  /// The numbers for a check of these edges.
  random_source numbers_for(const arc_list& edges) const {
    check_seed own = *this;
    for (const auto& [a, b, weight] : edges) own.take(a, b, weight);
    return random_source(own.hash_);
  }

 private:
  void take(index i, index j, double weight) {
    for (const std::uint64_t word : {std::uint64_t{i} << 32 | j, bits_of(weight)})
      hash_ = random_source(hash_ ^ word).bits();
  }

  std::uint64_t hash_ = 0;
};

}  // namespace hypercircle::detail

#endif
