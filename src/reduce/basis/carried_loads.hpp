// P'f for any load f, with all that a bound on its answer needs. The work is a pass over the load,
// and a row of the basis for each vertex that has any.

#ifndef HYPERCIRCLE_SRC_REDUCE_BASIS_CARRIED_LOADS_HPP
#define HYPERCIRCLE_SRC_REDUCE_BASIS_CARRIED_LOADS_HPP

#include "reduce/aggregates/local_fluxes.hpp"
#include "reduce/basis/prolongation.hpp"

namespace hypercircle::detail {

struct carried_load {
  balls loads;           ///< on the aggregates
  wide rounding = 0;     ///< bounds the norm of their distance from P'f
  wide oscillation = 0;  ///< bounds the local flux |t|
  wide least_norm = 0;   ///< a lower bound on |u|

  /// Whether the load is finite, and balanced to far better than a check demands.
  bool is_plainly_valid = true;
};

/// Refers to the basis and the fluxes. Safe to use from several threads at once.
class load_carrier {
 public:
  load_carrier(const network& net, const prolongation& basis, const local_fluxes& local);

  /// For the load less its mean on each floating component.
  carried_load carry(const values& load) const;

 private:
  struct sums;
  sums gather(const values& load) const;
  balls negated_means(const sums& gathered, bool& is_balanced) const;

  network net_;
  const prolongation& basis_;
  const local_fluxes& local_;
  indices first_column_;  // of each block, among those of all
  values column_sums_;
  values point_flux_;           // bounds |t| for a unit load at each vertex
  values aggregate_flux_;       // and their sum over each aggregate
  std::vector<char> is_alone_;  // free, and in no group
};

}  // namespace hypercircle::detail

#endif
