// Capacities for a Kron equivalent. Let Psi take the kept vertices' potentials to those of all
// vertices. A capacity c at vertex i becomes c Psi_ia at each kept vertex a. One between i and j
// becomes c Psi_ia Psi_jb between each two, a and b. All are positive, and every Elmore delay
// stays.

#ifndef HYPERCIRCLE_SRC_REDUCE_TIME_KRON_CAPACITIES_HPP
#define HYPERCIRCLE_SRC_REDUCE_TIME_KRON_CAPACITIES_HPP

#include "reduce/kron/pieces_between.hpp"
#include "reduce/time/capacities.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {

/// The most by which the thinning of couplings raises the time constant, and their relative error.
inline constexpr double thinning_time = 0.1;
inline constexpr double thinning_error = 1e-3;

/// As a quadratic form, `matrix` differs from the exact one by at most `error` times itself, plus
/// `time` times the reduced Laplacian.
struct kron_capacities {
  capacity_matrix matrix;
  double error = infinity;
  double time = infinity;
};

/// `held` has the vertices that stay at zero. `time_constant` sets the scale for `time`.
kron_capacities move_capacities(const engine& held, const pieces_between& pieces,
                                const capacity_matrix& large, const network& reduced,
                                double time_constant);

}  // namespace hypercircle::detail

#endif
