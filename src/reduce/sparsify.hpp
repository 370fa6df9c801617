// A sparse Laplacian L whose inverse is close to a response S that was measured in full, and the
// proof of how close.

#ifndef HYPERCIRCLE_SRC_REDUCE_SPARSIFY_HPP
#define HYPERCIRCLE_SRC_REDUCE_SPARSIFY_HPP

#include "reduce/edge_rounds.hpp"
#include "reduce/response.hpp"

namespace hypercircle::detail {

/// The edges join nodes.
arc_list sparse_edges(const measured_response& response, const sparsity_goal& goal,
                      const reduction_visitor& visitor);

/// lower S <= L^+ <= upper S, safe against rounding, for edges that join nodes.
interval confirmed_response(const measured_response& response, arc_list edges);

}  // namespace hypercircle::detail

#endif
