// The eigenvalue problem A x = lambda M x, for a plain network and a diagonal M.

#ifndef HYPERCIRCLE_SRC_LINEAR_PENCIL_HPP
#define HYPERCIRCLE_SRC_LINEAR_PENCIL_HPP

#include <hypercircle/detail/graph/network.hpp>
#include <optional>

#include "arithmetic/rounding.hpp"
#include "linear/block_pattern.hpp"

namespace hypercircle::detail {

/// Replaces each load, which is balanced on floating components, by about its solution.
using inverse_action = std::function<void(std::vector<values>&)>;

struct pencil {
  /// Only leaks may be given as conditions. Masses may be zero. Weights may be negative if the
  /// matrix is semidefinite.
  pencil(const network& plain, values given_masses);

  /// Bounds on the number of eigenvalues above 0 and below the shift, by Sylvester's law of
  /// inertia. The first is `none` if a pivot cancels.
  index most_below(const block_pattern& pattern, double shift) const;
  index least_below(const block_pattern& pattern, double shift) const;

  /// Bounds on the root of x'Ax, for x = a or for the exact sum of a and b.
  wide_interval energy_norm(const values& a, const values* b = nullptr, int threads = 1) const;

  /// No eigenvalue is larger.
  double ceiling() const;

  values masses;
  network net;    ///< a floating component with no mass has no eigenvalue, and is given a leak here
  indices roots;  ///< one vertex of each floating component
  values grounded_leaks;  ///< with a leak at each root
  values component_masses;
  index dimension = 0;  ///< the number of eigenvalues that are not zero
  std::optional<network> negative_part;
};

/// Whether it is proved that x'Ax > 0 unless x is constant on floating components and else zero.
/// Only leaks may be given as conditions.
bool is_proved_semidefinite(const network& plain);

/// Solves with a factor, and refers to the pattern. It is empty if the weights span too many
/// decades.
inverse_action factor_inverse(const block_pattern& pattern, const adjacency& rows,
                              const values& leaks);

}  // namespace hypercircle::detail

#endif
