// A numbering that keeps neighbours close, for inputs that come in no order.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_LOCALITY_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_LOCALITY_HPP

#include "multilevel/grounded_rows.hpp"

namespace hypercircle::detail {

/// The vertices in breadth-first order. It is empty if the given order is good enough, or if the
/// graph is so well knit that none is much better.
indices local_order(const adjacency& rows);

/// The system whose vertex k is order[k].
grounded_rows renumbered(const grounded_rows& system, const indices& order);

}  // namespace hypercircle::detail

#endif
