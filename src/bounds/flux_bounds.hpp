// An interval for the flux on every line. A line is an edge as the user gave it: several may make
// up one edge of the network, and one of infinite weight is a short.

#ifndef HYPERCIRCLE_SRC_BOUNDS_FLUX_BOUNDS_HPP
#define HYPERCIRCLE_SRC_BOUNDS_FLUX_BOUNDS_HPP

#include <hypercircle/detail/graph/line_fluxes.hpp>

#include "bounds/equilibrated.hpp"

namespace hypercircle::detail {

/// For the certificate of v with the correction z, and the forest's flux `to_parent` for them.
line_fluxes enclose_fluxes(const problem& p, const values& v, const values& z, const certificate& c,
                           const balls& to_parent, const arc_list& lines);

}  // namespace hypercircle::detail

#endif
