// A junction is a vertex of aggregate a that touches two others, b and c. If it goes over to b, its
// flux to c leaves the interface (a, c) for (b, c). With no load there, the true flows change by a
// circulation round that triangle, and the reduced graph's do not change. The miss is a circulation
// too, so such moves take away what no positive weights could.

#ifndef HYPERCIRCLE_SRC_REDUCE_JUNCTIONS_HPP
#define HYPERCIRCLE_SRC_REDUCE_JUNCTIONS_HPP

#include "reduce/flow_fit.hpp"

namespace hypercircle::detail {

/// Makes each move that lessens the miss, and brings that up to date. The aggregates stay
/// connected, and keep their numbers and some share. Kept and fixed ones do not change.
void move_junctions(const network& net, const std::vector<flow_sample>& samples,
                    const std::vector<std::size_t>& keep, flow_fit& fit, zoning& zones);

}  // namespace hypercircle::detail

#endif
