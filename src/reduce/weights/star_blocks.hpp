// A preconditioner for the least squares in the weights. Their Hessian has the entries G_ef D_ef,
// where D is the Gram matrix of the samples' differences across the edges, and G that of the edges'
// dipoles in the norm. Two edges from one node to two others that are tightly joined are nearly the
// same, which is what makes it ill conditioned. So this adds the inverses of its blocks on the
// edges at each node, as in Schwarz's method.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_STAR_BLOCKS_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_STAR_BLOCKS_HPP

#include <hypercircle/detail/graph/assembly.hpp>

#include "linear/panel.hpp"

namespace hypercircle::detail {

class star_blocks {
 public:
  /// Random samples stand in for G, and all for D. Edges with a unit of 0 are left out, and the
  /// others are scaled by theirs.
  star_blocks(const arc_list& edges, const values& unit, const std::vector<const panel*>& random,
              const std::vector<const panel*>& others);

  values solve(const values& residual) const;

 private:
  indices edges_;         // of each block in turn
  indices ends_;          // of each block's edges
  array<float> factors_;  // the inverse of each block's Cholesky factor, by rows
};

}  // namespace hypercircle::detail

#endif
