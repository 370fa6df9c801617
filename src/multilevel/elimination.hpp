// Exact elimination of fixed vertices, of cliques, and of vertices with at most two neighbours.
// Trees and chains vanish, and no step subtracts, so weights of any contrast stay accurate.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_ELIMINATION_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_ELIMINATION_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "multilevel/cliques.hpp"

namespace hypercircle::detail {

class elimination {
 public:
  /// Leaves in `core` the system on the remaining vertices. `leaks` must ground every component.
  elimination(const network& net, values leaks, grounded_rows& core);

  /// The network's number for a vertex of the core.
  index original(index i) const { return kept_.empty() ? i : kept_[i]; }

  /// Moves the load of eliminated vertices to the core. Returns the energy of their own part of
  /// the solution, for the load times `unit`.
  double forward(values& load, double unit) const;

  /// x holds the solution on the core and forward's load elsewhere, and is completed.
  void backward(values& x) const;

 private:
  /// x[vertex] = load[vertex] * inverse + share_a * x[a] + share_b * x[b]. On a tree these are the
  /// largest array, so they have no padding.
  struct [[gnu::packed]] step {
    index vertex;
    index a;
    index b;
    double inverse;
    double share_a;
    double share_b;
  };
  class round;
  void drop_fixed(const network& net, grounded_rows& core);

  clique_elimination cliques_;  // come before the steps
  array<step> steps_;
  indices kept_;
};

}  // namespace hypercircle::detail

#endif
