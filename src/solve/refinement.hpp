// The certified iteration: correct the potential, bound its error from the true residual, and go
// on until the bound is small enough or stops falling.

#ifndef HYPERCIRCLE_SRC_SOLVE_REFINEMENT_HPP
#define HYPERCIRCLE_SRC_SOLVE_REFINEMENT_HPP

#include "solve/parts.hpp"

namespace hypercircle::detail {

struct refinement_goal {
  double tolerance = 0;
  std::size_t max_iterations = 1000;
  bool zero_fixed = false;  ///< take all fixed values as zero
  solve_visitor visitor;
};

struct refined {
  const values* load = nullptr;
  values* potential = nullptr;  ///< the guess, or empty; then the answer
  certificate bounds;
  std::size_t iterations = 0;
};

/// Works through any number of loads, in blocks.
void refine(const engine::parts& parts, std::vector<refined>& tasks, const refinement_goal& goal);

/// Solves for `count` loads while holding only a block of them. fill(k, load) writes load k over
/// zeros, and use(k, solved) gets its answer.
void solve_in_blocks(const engine::parts& parts, std::size_t count, const refinement_goal& goal,
                     const solve_counter& counter,
                     const std::function<void(std::size_t, values&)>& fill,
                     const std::function<void(std::size_t, const refined&)>& use);

/// Bounds for a candidate with the right fixed values, tightened to the efficiency by a correction
/// z that is kept apart from it, and so can resolve errors below its rounding.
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
