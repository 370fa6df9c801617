// The Hessian of a fit of weights to a dense response. It has the entries (b_e' C b_f)^2, for an
// inverse C and the edges' dipoles b. It would be too large to form, but its product with a change
// of weights is b_e' C L(change) C b_e.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_WEIGHT_HESSIAN_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_WEIGHT_HESSIAN_HPP

#include <hypercircle/detail/graph/assembly.hpp>
#include <memory>

#include "linear/dense.hpp"

namespace hypercircle::detail {

class weight_hessian {
 public:
  /// Takes the potential at each node for a unit load at each.
  static std::unique_ptr<weight_hessian> make(const dense_matrix& potential);
  virtual ~weight_hessian() = default;

  virtual values times(const arc_list& edges, const values& change) = 0;

  /// The change of weights whose product is about `image`, by conjugate gradients. `unit` has one
  /// over each edge's resistance in C, or 0 to leave its weight alone.
  values solve(const arc_list& edges, const values& unit, const values& image, double reduction,
               int most_steps);

 private:
  virtual index size() const = 0;
  virtual double at(index a, index b) const = 0;
};

}  // namespace hypercircle::detail

#endif
