// The certificate's spanning forest, over all ranks.
//
// Within a rank it is a serial forest. A tree of that forest that does not reach the ground is a
// *limb*: it hangs on a ghost, or it holds the root of a floating component. The limbs form trees
// themselves, which may be large and deep. So sums over those double their reach at each step
// (Wyllie's pointer jumping), and no rank holds more than its own limbs.

#ifndef HYPERCIRCLE_SRC_PETSC_DISTRIBUTED_FOREST_HPP
#define HYPERCIRCLE_SRC_PETSC_DISTRIBUTED_FOREST_HPP

#include "bounds/equilibrated.hpp"
#include "petsc/subdomain.hpp"

namespace hypercircle::detail {

/// Refers to the communicator.
class distributed_forest : public other_subdomains {
 public:
  distributed_forest(const communicator& ranks, const subdomain& domain, const network& net);

  const certificate_basis& basis() const { return basis_; }

  /// This rank's vertices that are roots of floating components.
  const indices& roots() const { return roots_; }
  bool has_floating() const { return has_floating_; }

  /// For each component of the subdomain: the sum of its terms over the whole floating component
  /// that it is a part of, or zero if that is grounded.
  balls floating_totals(const balls& terms) const;

  void bring_in(residual_store& residual) const override;
  sweep_sums whole(const sweep_sums& own) const override;

 private:
  void find_limbs(const subdomain& domain, const network& net);
  void climb(const subdomain& domain, const network& net, const indices& hooks);
  template <class Sum>
  void carry(array<Sum>& residual) const;

  const communicator& ranks_;
  certificate_basis basis_;
  indices roots_;
  bool has_floating_ = false;
  partition limbs_;  // `none` for a ghost, and where the rank's own forest is grounded
  ownership limb_owners_;
  std::vector<links> jumps_;  // from each limb to the one 1, 2, 4, ... steps above it
  links to_hooks_;            // from each limb to the vertex that it hangs on
  links to_roots_;            // from each component of the subdomain to its root's limb
  bool has_hooks_ = false;    // on any rank
};

}  // namespace hypercircle::detail

#endif
