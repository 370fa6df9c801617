// Resistances between terminals, for callers that also want the potentials behind them.

#ifndef HYPERCIRCLE_SRC_SOLVE_RESISTANCE_HPP
#define HYPERCIRCLE_SRC_SOLVE_RESISTANCE_HPP

#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// Vertices have a finite resistance between them if and only if their circuits are the same.
inline index circuit_of(const network& net, index i) {
  const index component = net.components().of[i];
  return net.floats(component) ? component : none;
}

/// The tolerance of a solve whose energy is wanted to this one. The interval's width is the square
/// of the error, so half the digits are enough. With negative weights the energy may be far below
/// |u|^2.
inline double tolerance_for_energy(const network& net, double tolerance) {
  return std::sqrt(std::min(tolerance, 1.0) / 2) / (net.is_signed() ? 1e3 : 1);
}

inline bool is_narrow(const interval& resistance, double tolerance) {
  return resistance.upper - resistance.lower <= tolerance * std::abs(resistance.lower);
}

/// The resistance from a unit load's solve. If rounding has left its interval too wide, the solve
/// goes on.
interval resistance_of(const engine::parts& parts, const refined& task, double tolerance);

/// Gets terminal k's solution, for one unit from it to the first terminal of its circuit, and may
/// take the potential away.
using solution_taker = std::function<void(std::size_t k, const refined&)>;

/// For the pairs (0, 1), (0, 2), ..., (1, 2), ... of the terminals.
std::vector<interval> resistances_among(const engine& solver, const indices& terminals,
                                        double tolerance, const solve_counter& counter,
                                        const solution_taker& take);

}  // namespace hypercircle::detail

#endif
