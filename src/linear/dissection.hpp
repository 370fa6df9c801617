// Nested dissection by the levels of breadth-first searches, after George and Liu.

#ifndef HYPERCIRCLE_SRC_LINEAR_DISSECTION_HPP
#define HYPERCIRCLE_SRC_LINEAR_DISSECTION_HPP

#include <hypercircle/detail/graph/storage.hpp>

namespace hypercircle::detail {

/// A stage for each vertex, from 0. A separator comes later than the parts that it separates.
indices dissection_stages(const adjacency& rows);

}  // namespace hypercircle::detail

#endif
