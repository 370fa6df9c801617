// The couplings of a Kron equivalent. Those between two eliminated pieces become a dense block,
// between the nodes of one and the nodes of the other.

#ifndef HYPERCIRCLE_SRC_REDUCE_TIME_COUPLING_BLOCKS_HPP
#define HYPERCIRCLE_SRC_REDUCE_TIME_COUPLING_BLOCKS_HPP

#include "linear/dense.hpp"
#include "reduce/kron/pieces_between.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {

struct coupling_block {
  indices rows;  ///< nodes, of which the ground may be one
  indices columns;
  dense_matrix capacities;
  double radius;  ///< bounds the sum of their errors

  bool is_worth_thinning() const { return std::min(rows.size(), columns.size()) > 4; }

  /// Without the entries below this fraction of the largest in their row and in their column. The
  /// sums of the rows and of the columns stay, and so do the Elmore delays.
  dense_matrix thinned(double fraction) const;
};

/// `held` has the vertices that stay at zero.
std::vector<coupling_block> coupling_blocks(const engine& held, const pieces_between& pieces,
                                            const arc_list& couplings);

}  // namespace hypercircle::detail

#endif
