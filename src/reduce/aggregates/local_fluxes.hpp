// What a load has beyond its aggregates' totals c is its oscillation g = f - Q c, which sums to
// zero on each aggregate. A flux t that carries g and stays within the aggregates bounds all that a
// reduced graph cannot see: the solution for g has an energy norm of at most |t|.

#ifndef HYPERCIRCLE_SRC_REDUCE_AGGREGATES_LOCAL_FLUXES_HPP
#define HYPERCIRCLE_SRC_REDUCE_AGGREGATES_LOCAL_FLUXES_HPP

#include <hypercircle/flux/spanning_forest.hpp>
#include <mutex>

#include "multilevel/inner_solver.hpp"
#include "reduce/aggregates/coarse_space.hpp"
#include "runtime/lazy.hpp"

namespace hypercircle::detail {

struct load_parts {
  balls totals;           ///< c, of the load less its exact mean on floating components
  wide oscillation_norm;  ///< |t|
  values squares;         ///< about each aggregate's part of |t|^2,
  values potential;       ///< and a multiple of the potential that drives t
};

/// Safe to use from several threads at once.
class local_fluxes {
 public:
  local_fluxes(const network& net, const coarse_space& space, int threads);

  const partition& aggregates() const { return aggregates_; }
  const share_matrix& shares() const { return shares_; }

  /// Gives the totals and a bound on |t|.
  load_parts split(const values& load) const;

  /// Gives all the parts. Unless it `is_bounded`, |t| is only estimated, and from below.
  load_parts locate(const balanced_load& load, bool is_bounded) const;

  /// A looser bound on |t| from the forest alone, for a load with these totals.
  wide forest_bound(const balanced_load& load, const balls& totals) const;

  /// For each vertex, a bound on |t| for a unit load there.
  values point_flux_bounds() const;

 private:
  struct scratch;
  const forest& tree() const;
  template <class Use>
  void with_scratch(const Use& use) const;
  bool form_oscillation(const balanced_load& balanced, const balls& totals, scratch& work,
                        double& unit) const;
  void find_potential(scratch& work) const;
  wide flux_norm(scratch& work) const;

  network net_;
  network cut_;  // without the edges between regions
  partition aggregates_;
  share_matrix shares_;
  int threads_;
  lazy<forest> tree_;
  std::unique_ptr<const inner_solver> inner_solver_;

  // Fresh pages would take a third of a call's time, so the last caller leaves its arrays here.
  mutable std::mutex mutex_;
  mutable std::shared_ptr<scratch> spare_;
};

}  // namespace hypercircle::detail

#endif
