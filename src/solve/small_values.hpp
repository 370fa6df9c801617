// If no source and no fixed value is negative, the maximum principle makes every potential positive
// that a source reaches. Some may be far below the error of an iteration, and yet be what the user
// wants, as in the heat method for distances. The substitutions of a factor then only add, and so
// keep the digits of every value. The same holds with the other sign.

#ifndef HYPERCIRCLE_SRC_SOLVE_SMALL_VALUES_HPP
#define HYPERCIRCLE_SRC_SOLVE_SMALL_VALUES_HPP

#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// If such values are lost in the task's error, solves it again by a factor, where one is
/// affordable. Returns how many may still be lost.
std::size_t recover_small_values(const engine::parts& parts, const refinement_goal& goal,
                                 refined& task);

/// Whether the potentials must have one sign, so that the function above has work to do.
bool may_lose_values(const network& net, const refinement_goal& goal, const double* load);

}  // namespace hypercircle::detail

#endif
