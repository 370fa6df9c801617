// Potentials of the parts that hang on weak edges, where a small energy says little. The forest is
// cut at its weak branches, into clusters. Within a cluster the differences are known from the
// energy bound, and the clusters' levels solve a small network of their own.

#ifndef HYPERCIRCLE_SRC_BOUNDS_WEAK_PARTS_HPP
#define HYPERCIRCLE_SRC_BOUNDS_WEAK_PARTS_HPP

#include "bounds/equilibrated.hpp"

namespace hypercircle::detail {

/// Each potential is within its radius of centre. On a floating component they are all shifted, so
/// that the forest's root has the value of the candidate.
struct rooted_values {
  values centre;
  values radius;
};

/// For positive weights, and |u - v - z| <= remainder. Branches are weak if their resistance is
/// above `cut`. Returns nothing if there are none, or if the clusters' network is too costly to
/// solve.
std::optional<rooted_values> solve_weak_parts(const problem& p, const values& v, const values& z,
                                              double remainder, double cut);

}  // namespace hypercircle::detail

#endif
