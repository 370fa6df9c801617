// What reduce refuses. Each throws input_error.

#ifndef HYPERCIRCLE_SRC_REDUCE_CHECKS_HPP
#define HYPERCIRCLE_SRC_REDUCE_CHECKS_HPP

#include <hypercircle/reduce/options.hpp>

namespace hypercircle::detail {

void check_reduction_options(const network& net, const reduction_options& options);
void check_counts(const network& net, const partition& aggregates, std::size_t limit);
void check_edge_limit(const network& net, const partition& aggregates, std::size_t max_edges);

void check_transfers(const reduction_options& options, std::size_t aggregates);

}  // namespace hypercircle::detail

#endif
