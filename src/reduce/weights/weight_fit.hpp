// Weights for chosen edges. They minimise the convex function
//
//     sum of w_e R_e  -  log det L,
//
// where R_e is the true resistance across edge e. Its gradient is R_e less the resistance in L, so
// at the minimum each chosen pair has its true resistance. This is Dempster's covariance selection
// (1972, doi:10.2307/2528966), for a Laplacian.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_WEIGHT_FIT_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_WEIGHT_FIT_HPP

#include "flux/node_tree.hpp"

namespace hypercircle::detail {

class weight_fit {
 public:
  /// Starts from the tree's branches. `resistance` has the true ones. It and the tree must outlive
  /// the fit.
  weight_fit(const node_tree& tree, const dense_matrix& resistance, bool positive,
             arc_list branches);

  const arc_list& edges() const { return now_.edges; }
  double objective() const { return now_.objective; }

  /// The resistances with the current weights.
  dense_matrix resistances() const { return tree_.resistances(inverse_); }

  /// Moves to these edges if they do at least as well.
  void consider(arc_list edges);

  /// Moves to these edges in any case, with positive weights if theirs are not definite. Returns
  /// false if even those are not.
  bool restart(arc_list edges);

  /// Newton's method, until a step changes the Laplacian by less than this fraction. Edges that end
  /// with no weight are omitted.
  void minimise(double accuracy);

 private:
  struct point {
    arc_list edges;
    dense_matrix factor;  // of the Laplacian
    double objective = 0;
  };
  std::optional<point> evaluate(arc_list edges) const;
  void move_to(point next);
  values newton_step(double& decrement) const;

  const node_tree& tree_;
  const dense_matrix& resistance_;
  bool positive_;
  point now_;
  dense_matrix inverse_;
};

}  // namespace hypercircle::detail

#endif
