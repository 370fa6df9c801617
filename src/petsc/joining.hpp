// Joins the pieces of a graph into rooted trees, by heavy edges. No rank sees more pieces than its
// own and their neighbours, and the rounds grow with the logarithm of their number.

#ifndef HYPERCIRCLE_SRC_PETSC_JOINING_HPP
#define HYPERCIRCLE_SRC_PETSC_JOINING_HPP

#include "petsc/subdomain.hpp"

namespace hypercircle::detail {

/// For each of this rank's pieces, the edge by which it hangs on another, from one of its own
/// vertices. These go by their numbers in the subdomain. The edge ends at `none` if it is a leak,
/// and starts there if the piece is a root.
///
/// `pieces` labels the rank's own vertices, with `none` for those that count as the ground. `leaks`
/// may be empty.
arc_list join_pieces(const communicator& ranks, const subdomain& domain, const partition& pieces,
                     const vertex_values& leaks);

std::size_t count_components(const communicator& ranks, const subdomain& domain);

}  // namespace hypercircle::detail

#endif
