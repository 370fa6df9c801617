#include "petsc/distributed_solving.hpp"

#include "linear/conjugate_gradients.hpp"
#include "solve/correction.hpp"
#include "solve/rounds.hpp"

namespace hypercircle::detail {
namespace {

// A correction that is kept apart may be added to the potential, and a new one sought, so often.
constexpr int most_passes_apart = 3;
constexpr std::size_t most_certifying_iterations = 10'000;

class distributed_refiner {
 public:
  distributed_refiner(distributed_problem& p, const ksp_solver& method, values& potential,
                      const solve_options& options)
      : p_(p),
        method_(method),
        v_(potential),
        tolerance_(options.tolerance),
        value_tolerance_(options.value_tolerance.value_or(default_value_factor * tolerance_)),
        limit_(method.iteration_limit(options.max_iterations)),
        left_(limit_) {}

  solve_result run() {
    correction_rounds rounds(
        v_, [this](values& v, values& residual) { return certify(v, &residual); }, 1);
    rounds.certify_iterate();
    rounds.run(
        method_.always(), [&] { return shortfall(rounds.bounds()); }, left_);
    bounds_ = rounds.bounds();
    max_error_ = error_at_vertices(p_.whole, v_, {}, bounds_);
    values z;
    for (int pass = 0; pass < most_passes_apart && left_ > 0 && !is_met(); ++pass) sharpen(z);
    return {error_bounds_of(bounds_),
            energy_bounds_of(bounds_),
            limit_ - left_,
            is_met(),
            0,
            max_error_};
  }

 private:
  bool is_met() const {
    return error_bounds_of(bounds_).relative_upper <= tolerance_ &&
           (value_tolerance_ == infinity ||
            max_error_ <= round_down(value_tolerance_ * (wide{largest_} - max_error_)));
  }

  // The share of itself to which the remainder must fall.
  double shortfall(const certificate& c) const {
    if (c.remainder == 0) return infinity;
    if (!(c.solution.lower > 0)) return std::min(tolerance_, 1.0) / usual_overestimate;
    wide allowed = tolerance_ * c.solution.lower;
    if (value_tolerance_ < infinity && largest_ > 0)
      allowed = std::min(allowed,
                         wide{value_tolerance_} * largest_ / p_.whole.tree.basis().sqrt_resistance);
    const auto part = static_cast<double>(allowed / (1.01 * c.remainder));
    return part > 0 ? part : 0;
  }

  certificate certify(values& v, values* residual = nullptr) {
    p_.whole.remove_means(v);
    p_.admit(v);
    largest_ = p_.whole.largest_magnitude(v);
    return p_.sweep(
        v, [&](const certificate& c) { return shortfall(c) >= 1; }, residual);
  }

  // Near the rounding of v its own residual says little, but that of v + z has twice the digits.
  void sharpen(values& z) {
    if (!z.empty()) {
      add_multiple(v_, 1, z);
      bounds_ = certify(v_);
      max_error_ = error_at_vertices(p_.whole, v_, {}, bounds_);
      if (is_met()) return;
      z.clear();
    }
    const auto with_room = [&](const certificate& c) { return shortfall(c) / 2; };
    bounds_.improve(correct_apart(method_.always(), p_.bounds, v_, z, with_room, left_));
    max_error_ = std::min(max_error_, error_at_vertices(p_.whole, v_, z, bounds_));
  }

  distributed_problem& p_;
  const ksp_solver& method_;
  values& v_;
  double tolerance_;
  double value_tolerance_;
  std::size_t limit_;
  std::size_t left_;  // iterations
  certificate bounds_;
  double largest_ = 0;  // of the potential that was certified last
  double max_error_ = infinity;
};

}  // namespace

double error_at_vertices(const distributed_network& whole, const values& v, const values& z,
                         const certificate& c) {
  const wide rest = c.remainder + c.drift();
  wide bound = whole.largest_mean(v) + (rest == 0 ? 0 : rest * whole.tree.basis().sqrt_resistance);
  if (!z.empty()) bound += wide{whole.largest_mean(z)} + whole.largest_magnitude(z);
  return round_up(widen(bound));
}

solve_result solve_distributed(distributed_problem& p, const ksp_solver& method, values& potential,
                               const solve_options& options) {
  p.whole.check_vector(potential, "the starting guess");
  return distributed_refiner(p, method, potential, options).run();
}

// A candidate that misses the fixed values is judged by its distance from a potential y that has
// them. If that blurs the bounds, y moves towards the solution.
distributed_certificate certify_distributed(distributed_problem& p, const ksp_solver* method,
                                            values candidate, double efficiency) {
  p.whole.check_vector(candidate, "the candidate");
  p.whole.domain.refresh(candidate);
  values y = candidate;
  p.admit(y);
  const auto shortfall = [&](const certificate& c) { return shortfall_of_ratio(c, efficiency); };
  std::size_t iterations =
      method != nullptr ? method->iteration_limit(most_certifying_iterations) : 0;
  certificate best;
  double max_error = infinity;
  for (int pass = 0; pass < 4 * most_passes_apart; ++pass) {
    values z;
    certificate c = method != nullptr
                        ? correct_apart(method->always(), p.bounds, y, z, shortfall, iterations)
                        : p.sweep(y, [](const certificate& /*c*/) { return false; });
    if (method == nullptr) intersect(c.error, {p.bounds.local_lower_bound(y), infinity});
    values moved = y;
    add_multiple(moved, -1, candidate);
    const double farthest = p.whole.largest_magnitude(moved);
    const wide at_vertices =
        error_at_vertices(p.whole, y, z, c) + wide{farthest} * (1 + DBL_EPSILON);
    max_error = std::min(max_error, round_up(widen(at_vertices)));
    best.improve(farthest == 0 ? c : c.moved_by(p.distance(y, candidate)));
    if (method == nullptr || farthest == 0 || shortfall(best) >= 1) break;
    add_multiple(y, 1, z);
    p.admit(y);
  }
  return {error_bounds_of(best), max_error};
}

}  // namespace hypercircle::detail
