// The error of the Galerkin solutions on given aggregates, and where it lies.

#ifndef HYPERCIRCLE_SRC_ADAPT_ESTIMATOR_HPP
#define HYPERCIRCLE_SRC_ADAPT_ESTIMATOR_HPP

#include <hypercircle/adapt/reshape.hpp>
#include <hypercircle/bounds/functional.hpp>

#include "solve/correction.hpp"

namespace hypercircle::detail {

/// The loads, less their means on floating components.
std::vector<values> balanced_copies(const network& net, std::vector<values> loads);

/// The Galerkin solutions for balanced loads.
std::vector<values> galerkin_potentials(const network& net, const partition& parts,
                                        const std::vector<values>& loads);

inline flux_space space_of(error_estimator estimator) {
  return estimator == error_estimator::saddle ? flux_space::saddle : flux_space::tree;
}

/// The paper's bound, completed by a cheap lower bound and a relative one. Refers to the engine.
class paper_estimator {
 public:
  paper_estimator(const engine& fine, double poincare)
      : fine_(fine), functional_(fine.net(), {poincare, 1e-4}) {}
  error_bounds bounds(const values& load, const values& candidate, const edge_basis& basis,
                      values& indicators) const;

 private:
  const engine& fine_;
  functional functional_;
};

/// Keeps what every step of a run can share. Refers to its arguments.
class galerkin_estimator {
 public:
  galerkin_estimator(const engine& fine, const std::vector<values>& loads,
                     const reshape_options& options);

  /// Fills in all that follows from state.parts.
  void estimate(aggregation_state& state);

  /// An approximate solution for the load whose error was largest on this aggregate.
  const values& guide_for(index aggregate);

  /// The sum of the indicators on each aggregate.
  const values& totals() const { return totals_; }

 private:
  std::vector<reference_solution>& references();
  error_bounds equilibrated_bounds(std::size_t k, const values& galerkin, values& indicators);

  const engine& fine_;
  const std::vector<values>& loads_;
  const reshape_options& options_;
  std::vector<values> balanced_;
  std::optional<paper_estimator> paper_;
  std::vector<reference_solution> references_;
  values totals_;
  indices worst_load_;
};

}  // namespace hypercircle::detail

#endif
