#include "solve/correction.hpp"

#include "linear/conjugate_gradients.hpp"
#include "solve/rounds.hpp"

namespace hypercircle::detail {

certificate correct_apart(const inner_solver_choice& inner_solvers, equilibrator& bounds,
                          const values& v, values& z, const shortfall_rule& shortfall,
                          std::size_t& iterations) {
  const auto is_enough = [&](const certificate& c) { return shortfall(c) >= 1; };
  certificate best;
  const auto certify = [&](values& iterate, values& residual) {
    const certificate found = bounds.certify(v, iterate, &residual, is_enough);
    best.improve(found);
    return found;
  };
  correction_rounds rounds(z, certify, 1);
  rounds.certify_iterate();
  rounds.run(
      inner_solvers, [&] { return shortfall(best); }, iterations);
  z.resize(v.size(), 0.0);
  return best;
}

// upper^2 is about lower^2 + remainder^2. With negative weights, upper is lower + 2 remainder.
double shortfall_of_ratio(const certificate& c, double efficiency) {
  if (c.error.upper * (1 + 8 * DBL_EPSILON) <= efficiency * c.error.lower) return 1;
  const double share = c.is_signed ? std::min(efficiency - 1, 1e3) / 2
                                   : std::sqrt(std::min(efficiency * efficiency - 1, 1e6));
  return std::min(c.error.lower > 0 ? static_cast<double>(share * c.error.lower / c.remainder)
                                    : share / usual_overestimate,
                  0.99);
}

certificate tighten(const engine::parts& parts, equilibrator& bounds, const values& candidate,
                    double efficiency, values& z) {
  const auto shortfall = [&](const certificate& c) { return shortfall_of_ratio(c, efficiency); };
  z.clear();
  std::size_t iterations = std::numeric_limits<std::size_t>::max();
  return correct_apart(parts.inner_solvers(), bounds, candidate, z, shortfall, iterations);
}

bool reference_solution::resolve(wide distance, double efficiency) {
  const wide allowed = distance * (1 - 2 / (efficiency + 1));
  if (exhausted_ || efficiency == infinity || bounds_.error.upper <= allowed) return false;
  refinement_goal goal;
  goal.tolerance = std::min(static_cast<double>(allowed / bounds_.solution.upper) / 2, 1e-2);
  if (bounds_.solution.lower == 0) goal.tolerance = 1e-2;
  std::vector<refined> task{{&load_, &potential_}};
  refine(parts_, task, goal);
  exhausted_ = !(task[0].bounds.error.upper < bounds_.error.upper) ||
               error_bounds_of(task[0].bounds).relative_upper > goal.tolerance;
  bounds_ = task[0].bounds;
  return true;
}

certificate reference_solution::judge(const values& candidate, double efficiency) {
  for (;;) {
    const wide_interval distance =
        norm_bounds(parts_.net, potential_, -1, candidate, parts_.threads);
    if (!resolve(distance.lower, efficiency)) return bounds_.moved_by(distance);
  }
}

}  // namespace hypercircle::detail
