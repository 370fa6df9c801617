// The loads that a fit to flows works with. The miss is linear in a load and its fixed values, so
// the given loads' mean and a few principal components have the same sum of squares as all of them.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOW_SAMPLES_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOW_SAMPLES_HPP

#include <hypercircle/reduce/options.hpp>

#include "solve/refinement.hpp"

namespace hypercircle::detail {

struct flow_sample {
  values load;
  values potential;        ///< on the large graph
  double fixed_scale = 0;  ///< 1 for the mean, and 0 for a difference of loads
  bool is_guard = false;   ///< random, for the loads that were not given
};

/// With offsets the mean is left out, since they carry it.
std::vector<flow_sample> flow_samples(const engine& solver, const values* first, const values* last,
                                      const reduction_options& options);

}  // namespace hypercircle::detail

#endif
