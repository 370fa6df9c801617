// The reference solution, by sparse Cholesky factorisation.

#ifndef HYPERCIRCLE_LINEAR_DIRECT_SOLVE_HPP
#define HYPERCIRCLE_LINEAR_DIRECT_SOLVE_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle {
namespace detail {

values solve_directly(const network& net, const values& load);

}  // namespace detail

/// Solves A u = f with CHOLMOD and iterative refinement. It gives no bound; see solve for one.
/// Throws factor_too_large where the factor would not fit, and error if it cannot confirm each
/// value to 1e-6 of the largest.
template <class Graph, class WeightMap, class LoadMap, class PotentialMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<LoadMap, Graph>,
                                   detail::vertex_output<PotentialMap, Graph>> = 0>
void direct_solve(const Graph& g, WeightMap weight, LoadMap load, PotentialMap potential) {
  const detail::numbering number(g);
  number.write(potential,
               detail::solve_directly(detail::make_network(number, weight), number.read(load)));
}

}  // namespace hypercircle

#endif
