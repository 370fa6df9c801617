// The flux across each interface, for a unit load in each aggregate.

#ifndef HYPERCIRCLE_SRC_REDUCE_TRANSFERS_HPP
#define HYPERCIRCLE_SRC_REDUCE_TRANSFERS_HPP

#include <hypercircle/reduce/model.hpp>

#include "reduce/zoning.hpp"

namespace hypercircle::detail {

/// On the error of each factor, which is a share of the unit.
inline constexpr double transfer_tolerance = 1e-6;

/// Fills in the transfers and their error. The unit leaves through the fixed vertices and leaks. On
/// a floating component it leaves through the first aggregate there.
void find_transfers(const network& net, const zoning& zones, unsigned threads,
                    const reduction_visitor& visitor, reduction& result);

}  // namespace hypercircle::detail

#endif
