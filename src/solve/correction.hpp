// A correction z that is kept apart from the potential v. The sum v + z holds more digits than a
// double, so it resolves errors below the rounding of v.

#ifndef HYPERCIRCLE_SRC_SOLVE_CORRECTION_HPP
#define HYPERCIRCLE_SRC_SOLVE_CORRECTION_HPP

#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// Gives the share of itself to which a certificate's remainder must still fall; 1 or more if none.
using shortfall_rule = std::function<double(const certificate&)>;

/// Improves z until the rule is met, the remainder stops falling, or `iterations` run out. Returns
/// the best bounds for v, with the remainder of the final z.
certificate correct_apart(const inner_solver_choice& inner_solvers, equilibrator& bounds,
                          const values& v, values& z, const shortfall_rule& shortfall,
                          std::size_t& iterations);

/// The rule for bounds that are to lie within this ratio of each other.
double shortfall_of_ratio(const certificate& c, double efficiency);

/// Bounds for a candidate with the right fixed values, tightened to the efficiency.
certificate tighten(const engine::parts& parts, equilibrator& bounds, const values& candidate,
                    double efficiency, values& z);

/// An approximate solution that is refined as far as is needed to judge candidates by their
/// distance from it. Refers to its arguments.
class reference_solution {
 public:
  reference_solution(const engine::parts& parts, const values& load, values potential,
                     const certificate& bounds)
      : parts_(parts), load_(load), potential_(std::move(potential)), bounds_(bounds) {}

  const values& potential() const { return potential_; }
  const certificate& bounds() const { return bounds_; }

  /// Refines until the error is a small enough share of this distance. Returns whether it did any.
  bool resolve(wide distance, double efficiency);

  certificate judge(const values& candidate, double efficiency);

 private:
  const engine::parts& parts_;
  const values& load_;
  values potential_;
  certificate bounds_;
  bool exhausted_ = false;
};

}  // namespace hypercircle::detail

#endif
