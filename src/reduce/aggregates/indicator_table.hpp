// Each aggregate's part of several squared relative errors. All are local: they come from a flux
// that stays inside the aggregates. So after a split, only the pieces need to be looked at again.

#ifndef HYPERCIRCLE_SRC_REDUCE_AGGREGATES_INDICATOR_TABLE_HPP
#define HYPERCIRCLE_SRC_REDUCE_AGGREGATES_INDICATOR_TABLE_HPP

#include "reduce/aggregates/load_solutions.hpp"
#include "reduce/aggregates/local_fluxes.hpp"

namespace hypercircle::detail {

/// Refers to the solver, the space, the loads, and the solutions for variations.
class indicator_table {
 public:
  /// Unless it `is_bounded`, |t| is only estimated, which is quicker.
  indicator_table(const large_solver& solver, const coarse_space& space, bool is_bounded)
      : solver_(solver), space_(space), is_bounded_(is_bounded), guide_(solver.net().size(), 0.0) {}

  /// These add a term: the square of `weight` |t| / |u|, and the weighted squared variation.
  void add_oscillation(const values& load, const load_solution& solved, double weight);
  void add_variation(const values& load, const load_solution& solved);
  std::size_t term_count() const { return terms_.size(); }

  /// Looks at the aggregates that have split since the last call, or at all.
  void update();
  void update_all();

  /// The root of the largest among the first so many terms.
  double worst_of(std::size_t count) const;

  /// Each aggregate's parts, summed over the terms.
  values indicators() const;

  /// In each aggregate, the local potential for its largest part.
  const values& guide() const { return guide_; }

 private:
  struct term {
    const values* field;  // a load, or a potential
    bool is_variation;
    wide scale;
    balls negated_means = {};
    values squares = {};
  };
  struct patch;
  load_parts oscillation_on(const patch& changed, const local_fluxes& local, const term& one) const;
  load_parts variation_on(const patch& changed, const local_fluxes& local, const term& one,
                          const values& largest) const;

  const large_solver& solver_;
  const coarse_space& space_;
  bool is_bounded_;
  std::vector<term> terms_;
  values sizes_;  // of the aggregates, as they were last seen
  values guide_;
};

}  // namespace hypercircle::detail

#endif
