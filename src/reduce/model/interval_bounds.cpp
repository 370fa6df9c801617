// Bounds for a model that knows only that lower S <= L^+ <= upper S. Let y be the reduced graph's
// exact answer, x = L y, and e the interval's distance from 1. Then
//
//     |y - S x|  <=  e |x|_S  <=  e |y|_L / sqrt(lower),
//
// and the hypercircle adds the local flux |t|, as it does for a response that is known in full.

#include "reduce/model/answer_bounds.hpp"

namespace hypercircle::detail {
namespace {

// The energy norm of the weights' sizes is at most that of L over the root of the gap, and a
// residual moves a potential by at most its dual norm over the gap. So the gap itself serves both.
node_paths paths_in_forest(const network& reduced, double gap) {
  const network released = reduced.with(reduced.graph(), {{}, reduced.conditions().leaks});
  node_paths paths(reduced.size());
  for (const branch& b : certificate_forest(released)) {
    if (b.weight == 0) continue;
    paths.add_branch(b.vertex, b.parent == none ? reduced.size() : b.parent,
                     widen(1 / (root(b.weight) * gap)));
  }
  return paths;
}

class bounds_by_interval final : public answer_bounds, public local_bounds {
 public:
  bounds_by_interval(const network& reduced, const response_evidence& response, bool is_local,
                     solve_method method)
      : solver_(reduced, {1, method}, false),
        response_(response.bounds),
        is_local_(is_local),
        paths_(paths_in_forest(reduced, response.gap)) {
    for (index a = 0; a < reduced.size(); ++a) {
      total_weight_ += std::abs(reduced.leak(a));
      reduced.rows().neighbours(a,
                                [&](index /*b*/, double w) { total_weight_ += 2 * std::abs(w); });
    }
  }

  small_solution solve(const values& load) const override {
    std::vector<values> potentials;
    solve_options options = inner_options(1e-12, 1e-10);
    options.method = solve_method::multilevel;  // so that no answer depends on those before it
    const solve_result solved = solver_.solve({load}, potentials, options)[0];
    return {std::move(potentials[0]), solved.error.upper, solved.max_error_upper, solved.energy};
  }

  const local_bounds* local() const override { return is_local_ ? this : nullptr; }

  error_bounds bound(const small_solution& answer, load_parts parts) const override {
    wide moved = answer.error;  // from the exact answer for the exact totals
    wide rounding = 0;
    for (index a = 0; a < solver_.net().size(); ++a) {
      if (!solver_.net().is_fixed(a) && parts.totals[a].error_bound() > 0)
        rounding += paths_.to_ground(a) * parts.totals[a].error_bound();
    }
    moved += 2 * rounding;
    if (moved == 0 && answer.energy.upper == 0 && parts.oscillation_norm == 0) return {};
    const wide size = root(answer.energy.upper) + moved;
    const wide upper =
        widen(root(response_.upper) * moved +
              distance_from_one(response_) * size / root(response_.lower) + parts.oscillation_norm);
    const wide least_size = narrow(root(std::max(answer.energy.lower, 0.0)) - moved);
    const wide least_norm = narrow(narrow(root(response_.lower) * least_size) - upper);
    return {0, round_up(upper), round_up(widen(upper / least_norm))};
  }

  wide_interval norm_of(const values& means) const override {
    const wide_interval energy_norm = norm_bounds(solver_.net(), means, 1);
    if (energy_norm.upper == 0) return {};
    return {solver_.net().is_signed() ? 0 : narrow(energy_norm.lower * root(response_.lower)),
            widen(energy_norm.upper * root(response_.upper))};
  }

  wide norm_for_radii(const values& radii) const override {
    return norm_for_radii_in(solver_.net(), radii, response_.upper);
  }

  // With negative weights the means' norm is not below the error's, so go by the largest error.
  wide means_of_error(const refined& solved) const override {
    if (is_local_) return error_bounds_of(solved.bounds).upper;
    return solved.max_error == 0
               ? 0
               : widen(root(total_weight_ * response_.upper) * solved.max_error * safety_factor);
  }

  const node_paths& paths() const override { return paths_; }

 private:
  engine solver_;
  interval response_;
  bool is_local_;
  node_paths paths_;
  wide total_weight_ = 0;  // no potential of at most 1 has more energy
};

}  // namespace

std::unique_ptr<const answer_bounds> interval_bounds(const network& reduced,
                                                     const response_evidence& response,
                                                     bool is_local, solve_method method) {
  return std::make_unique<bounds_by_interval>(reduced, response, is_local, method);
}

}  // namespace hypercircle::detail
