// Fluxes with their intervals, in the order of a list of lines.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_LINE_FLUXES_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_LINE_FLUXES_HPP

#include <hypercircle/detail/graph/storage.hpp>

namespace hypercircle::detail {

/// Where shorts form a loop, its fluxes are undetermined: NaN, between infinite ends.
struct line_fluxes {
  values value;
  values lower;
  values upper;
};

}  // namespace hypercircle::detail

#endif
