// What an engine holds.

#ifndef HYPERCIRCLE_SRC_SOLVE_PARTS_HPP
#define HYPERCIRCLE_SRC_SOLVE_PARTS_HPP

#include <hypercircle/solve/engine.hpp>

#include "bounds/equilibrated.hpp"
#include "multilevel/corrector.hpp"

namespace hypercircle::detail {

using corrector_choice = std::function<const corrector&(bool thorough)>;

struct engine::parts {
  /// Takes over the forest and the aggregates of `earlier`, if they still suit.
  parts(network given, unsigned thread_count, bool prepare, const parts* earlier = nullptr);

  const certificate_basis& basis() const;

  /// The thorough corrector is the fallback for when the fast one makes no progress.
  const corrector& corrector_for(bool thorough) const;
  corrector_choice correctors() const {
    return [this](bool thorough) -> const corrector& { return corrector_for(thorough); };
  }

  problem pose(const values& load, double fixed_scale = 1) const {
    return {net, basis(), load, fixed_scale, threads};
  }

  network net;
  int threads;

 private:
  struct set_up;
  std::shared_ptr<set_up> shared_;  // depends on which vertices are fixed, but not on their values
};

/// 0 stands for all.
int usable_threads(unsigned wanted);

void check_tolerance(double tolerance);
void check_efficiency(double efficiency);

/// No ratio can be met for an error of zero, and none matters below rounding.
inline bool meets_efficiency(const error_bounds& bounds, double efficiency) {
  return bounds.upper <= efficiency * bounds.lower || bounds.relative_upper <= 1e-13;
}

/// For solves inside other algorithms. A weakly attached vertex has no energy to speak of, so where
/// values are read they need a tolerance of their own.
inline solve_options inner_options(double tolerance, double value_tolerance, bool balance = true) {
  solve_options options;
  options.tolerance = tolerance;
  options.balance = balance;
  options.value_tolerance = value_tolerance;
  return options;
}

}  // namespace hypercircle::detail

#endif
