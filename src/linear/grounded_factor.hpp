// The one way to ground a network and factorise its matrix. Each group is one row. Fixed rows are
// held: they are those of the identity. A floating component is grounded at its heaviest vertex.

#ifndef HYPERCIRCLE_SRC_LINEAR_GROUNDED_FACTOR_HPP
#define HYPERCIRCLE_SRC_LINEAR_GROUNDED_FACTOR_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "linear/cholesky.hpp"

namespace hypercircle::detail {

/// The heaviest vertex of each floating component.
indices grounding_vertices(const network& net);

/// The leaks, with one more at each of those vertices. That makes the matrix definite, and moves
/// the solution for a balanced load only by a constant.
values grounding_leaks(const network& net, const indices& grounds);

enum class factor_kind {
  leaking,    ///< the grounding vertices get those leaks
  held,       ///< their rows are held, which the bounds for a substitution rely on
  indefinite  ///< the same, by L D L'
};

/// What a factor can take over from that of a network with other weights on the same edges.
struct factor_layout {
  std::vector<char> is_held;
  indices order;
};

struct grounded_factor {
  /// Only orders, unless there is an earlier layout. Throws factor_too_large as cholesky does.
  grounded_factor(const network& net, factor_kind wanted, double most_flops,
                  const factor_layout& earlier = {});

  /// Returns whether the factor has kept enough digits to be of use.
  bool compute();

  /// With a shift if need be. Throws error if even that fails.
  void compute_somehow();

  values diagonal() const;

  partition groups;
  network merged;
  std::vector<char> is_held;
  cholesky method;
  factor_kind kind;
};

}  // namespace hypercircle::detail

#endif
