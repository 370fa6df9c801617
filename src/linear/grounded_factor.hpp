// CHOLMOD's factor of a network's matrix. Each group is one row. The fixed rows, and one row of
// each floating component, are held: they are those of the identity.

#ifndef HYPERCIRCLE_SRC_LINEAR_GROUNDED_FACTOR_HPP
#define HYPERCIRCLE_SRC_LINEAR_GROUNDED_FACTOR_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "linear/cholesky.hpp"

namespace hypercircle::detail {

/// What a factor can take over from that of a network with other weights on the same edges.
struct factor_layout {
  std::vector<char> is_held;
  indices order;
};

struct grounded_factor {
  /// Only orders, unless there is an earlier layout. Throws factor_too_large as cholesky does.
  grounded_factor(const network& net, bool definite, double most_flops,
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
  bool is_definite;
};

}  // namespace hypercircle::detail

#endif
