// The flux across each interface, for a unit load in each aggregate.

#ifndef HYPERCIRCLE_SRC_REDUCE_TRANSFERS_HPP
#define HYPERCIRCLE_SRC_REDUCE_TRANSFERS_HPP

#include "reduce/zoning.hpp"

namespace hypercircle::detail {

/// The unit leaves through the fixed vertices and leaks. On a floating component it leaves through
/// the first aggregate there.
std::vector<transfer_factors> find_transfers(const network& net, const zoning& zones,
                                             unsigned threads, const reduction_visitor& visitor);

}  // namespace hypercircle::detail

#endif
