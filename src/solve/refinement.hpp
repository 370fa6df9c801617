// The certified iteration: correct the potential, bound its error from the true residual, and go
// on until the bound is small enough or stops falling.

#ifndef HYPERCIRCLE_SRC_SOLVE_REFINEMENT_HPP
#define HYPERCIRCLE_SRC_SOLVE_REFINEMENT_HPP

#include "solve/parts.hpp"

namespace hypercircle::detail {

struct refinement_goal {
  double tolerance = 0;
  double value_tolerance = infinity;
  double fixed_scale = 1;  ///< 0 takes all fixed values as zero
  std::size_t max_iterations = 1000;
  solve_visitor visitor = {};
  bool bounds_values = false;  ///< find the largest error at a vertex; a value tolerance needs it
  bool may_omit_guesses = false;  ///< if a factor is quicker
};

inline refinement_goal energy_goal(double tolerance, double fixed_scale = 1) {
  return {tolerance, infinity, fixed_scale};
}

struct refined {
  const values* load = nullptr;
  values* potential = nullptr;  ///< the guess, or empty; then the answer
  certificate bounds = {};
  std::size_t iterations = 0;

  double max_error = infinity;  ///< at any vertex
  bool meets_value_tolerance = false;
  std::vector<std::size_t> worst_vertices = {};
  bool is_substituted = false;  ///< the answer is a factor's, with no correction
};

/// Works through any number of loads, in blocks.
void refine(const engine::parts& parts, std::vector<refined>& tasks, const refinement_goal& goal);

/// Solves for `count` loads while holding only a block of them. fill(k, load) writes load k over
/// zeros, and use(k, solved) gets its answer. With `are_concurrent`, several threads may call those
/// two at once, and `fill` must assign the whole vector.
void solve_in_blocks(const engine::parts& parts, std::size_t count, const refinement_goal& goal,
                     const solve_counter& counter,
                     const std::function<void(std::size_t, values&)>& fill,
                     const std::function<void(std::size_t, const refined&)>& use,
                     bool are_concurrent = false);

/// The same in the caller's arrays. An answer that a factor gives is not copied, unless
/// needs_copies(load) says so. `use` then gets a task with no vectors, from any thread.
void solve_in_arrays(const engine::parts& parts, const load_arrays& arrays,
                     const refinement_goal& goal,
                     const std::function<bool(const double*)>& needs_copies,
                     const std::function<void(std::size_t, const refined&)>& use);

}  // namespace hypercircle::detail

#endif
