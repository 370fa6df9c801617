// The stages of reduce, in order: the aggregates, the reduced graph, the guarantees.

#ifndef HYPERCIRCLE_SRC_REDUCE_STAGES_HPP
#define HYPERCIRCLE_SRC_REDUCE_STAGES_HPP

#include <hypercircle/detail/reduce/model.hpp>

#include "reduce/load_map.hpp"

namespace hypercircle::detail {

/// The loads and the options are those for large.net().
reduced_network run_stages(const load_map& large, const std::vector<values>& loads,
                           bool are_loads_given, partition user_zones,
                           const reduction_options& options, const reduction_visitor& visitor,
                           std::size_t most_measured);

}  // namespace hypercircle::detail

#endif
