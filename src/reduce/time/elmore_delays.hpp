// The time constant of a Kron equivalent. With the kept vertices held at zero and the masses as the
// load, each potential is that vertex's delay (Elmore 1948, doi:10.1063/1.1697872). The largest
// bounds all that the equivalent cannot see.

#ifndef HYPERCIRCLE_SRC_REDUCE_TIME_ELMORE_DELAYS_HPP
#define HYPERCIRCLE_SRC_REDUCE_TIME_ELMORE_DELAYS_HPP

#include <hypercircle/adapt/reshape.hpp>

#include "reduce/large_solver.hpp"

namespace hypercircle::detail {

/// With these vertices and the fixed ones at zero.
engine held_at(const network& net, const std::vector<std::size_t>& kept,
               const solver_settings& settings);

/// Upper bounds, to about the tolerance.
values elmore_delays(const engine& held, const values& masses, double tolerance);

struct delay_goal {
  /// The largest delay that will do, with so many vertices kept.
  std::function<double(std::size_t)> longest;
  std::size_t most_kept;

  /// Hears their number and the largest delay over the goal. Returns whether to go on.
  std::function<bool(std::size_t, double)> report;
};

/// Adds the vertices where the delays peak, until the goal is met. Each component must have a kept
/// or a fixed vertex.
stop_reason keep_slow_vertices(const large_solver& solver, const values& masses,
                               const delay_goal& goal, std::vector<std::size_t>& kept);

}  // namespace hypercircle::detail

#endif
