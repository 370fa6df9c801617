// Aggregates by guided matching. The features are rough solutions for noise: two vertices whose
// potentials agree under all of those are close under most smooth loads.

#ifndef HYPERCIRCLE_SRC_REDUCE_AGGREGATES_GUIDED_START_HPP
#define HYPERCIRCLE_SRC_REDUCE_AGGREGATES_GUIDED_START_HPP

#include <hypercircle/detail/aggregation/matching.hpp>

#include "reduce/aggregates/load_solutions.hpp"

namespace hypercircle::detail {

/// Scales these features by one factor, so that their squared spreads sum to `square`.
void scale_together(values* first, values* last, double square);

/// A few potentials for noise, each solved for so many times over. Sweeps of Gauss-Seidel then take
/// out the peaks at vertices of low degree, which on a well-knit graph would hide all else. The
/// squared spreads sum to 1.
std::vector<values> noise_features(const engine& solver, int solves, int sweeps);

/// Adds the loads and their potentials.
void add_load_features(const std::vector<values>& loads,
                       const std::vector<load_solution>& solutions, std::vector<values>& features);

/// Replaces the aggregates by up to `count` smaller ones inside them. Fixed ones stay whole, and so
/// do the groups of `net`. Each new one has a share.
void match_within(const network& net, matching_guide guide, std::size_t count, int threads,
                  coarse_space& space);

}  // namespace hypercircle::detail

#endif
