// A preconditioner for fitting weights. Two edges from one node to two others that are tightly
// joined are nearly the same, which is what makes the Hessian ill conditioned. So this adds the
// inverses of its blocks on the edges at each node, as in Schwarz's method.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_STAR_BLOCKS_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_STAR_BLOCKS_HPP

#include <hypercircle/detail/graph/assembly.hpp>

#include "linear/dense.hpp"

namespace hypercircle::detail {

class star_blocks {
 public:
  /// Gives the lower triangle of the Hessian on some edges, whose weights are the roots of their
  /// units.
  using block_source = std::function<dense_matrix(const arc_list&)>;

  /// Edges with a unit of 0 are left out, and the others are scaled by theirs.
  star_blocks(index nodes, const arc_list& edges, const values& unit, const block_source& block_of);

  values solve(const values& residual) const;

 private:
  indices edges_;         // of each block in turn
  indices ends_;          // of each block's edges
  array<float> factors_;  // the inverse of each block's Cholesky factor, by rows
};

}  // namespace hypercircle::detail

#endif
