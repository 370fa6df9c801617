// What an engine holds.

#ifndef HYPERCIRCLE_SRC_SOLVE_PARTS_HPP
#define HYPERCIRCLE_SRC_SOLVE_PARTS_HPP

#include <hypercircle/detail/solve/engine.hpp>

#include "bounds/equilibrated.hpp"
#include "solve/direct_method.hpp"
#include "solve/rounds.hpp"

namespace hypercircle::detail {

class method_choice;

struct engine::parts {
  /// Takes over the forest and the aggregates of `earlier`, if they still suit.
  parts(network given, const solver_settings& chosen, bool prepare, const parts* earlier = nullptr);

  /// These share the set-up, as their namesakes in engine do.
  parts(const parts& other, network given);
  parts with_method(solve_method wanted) const;
  parts anew() const;

  solver_settings settings() const { return {static_cast<unsigned>(threads), method}; }

  const certificate_basis& basis() const;

  /// The factor, if so many more loads should go through one. It is computed once that pays.
  /// What loads with guesses cost is not known beforehand, so count their iterations afterwards.
  const direct_method* factor_for(std::size_t loads, double tolerance, bool are_fresh = true) const;
  void count_iterations(std::size_t iterations) const;

  /// Whether there is a factor, or one has now been computed for the cost of a few dozen solves.
  bool affords_factor() const;

  /// The fallback inner solver is the fallback for when the fast one makes no progress.
  const inner_solver& inner_solver_for(bool fallback) const;

  /// One whose correction is a linear, symmetric and definite function of the residual.
  const inner_solver& linear_inner_solver() const;
  inner_solver_choice inner_solvers() const {
    return [this](bool fallback) -> const inner_solver& { return inner_solver_for(fallback); };
  }

  problem pose(const values& load, double fixed_scale = 1) const {
    return {net, basis(), load, fixed_scale, threads};
  }

  std::shared_ptr<const network> held_net;
  const network& net = *held_net;
  int threads;
  solve_method method;

 private:
  struct set_up;
  const inner_solver& multilevel_for(inner_kind kind) const;

  std::shared_ptr<set_up> shared_;  // depends on which vertices are fixed, but not on their values
  std::shared_ptr<method_choice> choice_;
};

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
