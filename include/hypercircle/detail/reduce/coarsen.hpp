// The compiled side of coarsen.

#ifndef HYPERCIRCLE_DETAIL_REDUCE_COARSEN_HPP
#define HYPERCIRCLE_DETAIL_REDUCE_COARSEN_HPP

#include <hypercircle/detail/graph/network.hpp>
#include <hypercircle/reduce/coarsening.hpp>

namespace hypercircle::detail {

coarsening coarsen_network(const network& stated, std::vector<values> right_hand_sides,
                           const coarsening_options& options, partition& aggregates);

}  // namespace hypercircle::detail

#endif
