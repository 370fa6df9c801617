#include "reduce/reduced_model.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {
namespace {

// For a solve that judges an answer: far below any error that a reduced graph is asked for.
constexpr double judging_tolerance = 1e-10;

error_bounds best_of(const error_bounds& a, const error_bounds& b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper),
          std::min(a.relative_upper, b.relative_upper)};
}

}  // namespace

reduced_model_data::reduced_model_data(model_parts parts, int threads)
    : parts_(std::move(parts)),
      threads_(threads),
      shares_(parts_.zones),
      sizes_(aggregate_sizes(aggregates())),
      coarse_(make_network(numbering(parts_.reduced.graph), parts_.reduced.weight(), signs::any)),
      bounds_(parts_.measured
                  ? dense_bounds(coarse_, *parts_.measured, parts_.response)
                  : interval_bounds(coarse_, parts_.response, parts_.gap, !net().is_signed())),
      format_(coarse_, bounds_->paths(), parts_.response, parts_.format) {}

const engine& reduced_model_data::large_solver() const {
  std::call_once(has_large_solver_,
                 [this] { large_solver_.emplace(net(), static_cast<unsigned>(threads_)); });
  return *large_solver_;
}

const local_fluxes& reduced_model_data::local() const {
  std::call_once(has_local_, [this] { local_.emplace(net(), parts_.zones, threads_); });
  return *local_;
}

large_solution reduced_model_data::solve_large(const values& load, double tolerance,
                                               double value_tolerance) const {
  values potential;
  std::vector<refined> task{{&load, &potential}};
  refinement_goal goal{tolerance, value_tolerance};
  goal.bounds_values = true;
  refine(large_solver().inner(), task, goal);
  task[0].load = task[0].potential = nullptr;
  return {std::move(potential), std::move(task[0])};
}

small_solution reduced_model_data::solve_small(const values& load) const {
  small_solution found = bounds_->solve(load);
  const values before = found.potential;
  coarse_.remove_means(found.potential, sizes_);

  // The shift is a constant, which has no norm, but for its rounding.
  values rounding(before.size());
  for (index a = 0; a < coarse_.size(); ++a)
    rounding[a] = found.potential[a] == before[a] ? 0 : DBL_EPSILON * std::abs(found.potential[a]);
  wide square = 0;
  coarse_.rows().each_edge([&](index /*e*/, index a, index b, double weight) {
    const wide change = wide{rounding[a]} + rounding[b];
    if (change != 0) square += change * change * std::abs(weight);
  });
  if (square != 0) found.error = widen(found.error + root(square));
  found.max_error = 2 * found.max_error + largest_magnitude(rounding, 1);
  return found;
}

reduced_answer reduced_model_data::answer(const values& load, bool covers_format) const {
  load_parts parts = bounds_->is_local()
                         ? local().split(load)
                         : load_parts{balanced_load(net(), load).totals(aggregates()), 0, {}, {}};
  values totals;
  take_centres(parts.totals, totals, 1);
  coarse_.impose(totals, 0);
  const small_solution small = solve_small(totals);
  const values& y = small.potential;

  // With negative weights the local flux counts over the gap, so a solve is far sharper.
  error_bounds error{0, infinity, infinity};
  if (bounds_->is_local()) error = bounds_->bound(small, std::move(parts));
  if (!bounds_->is_local() || (covers_format && net().is_signed() && error.upper > 0))
    error = best_of(error, measured_error(y, solve_large(load, judging_tolerance, infinity)));
  error = with_drift(error, covers_format ? format_.drift(y, totals, small.error) : 0);

  reduced_answer found{{y.begin(), y.end()}, {totals.begin(), totals.end()}, error};
  if (parts_.offsets) {
    values flows = weighted_gradient(coarse_.rows(), y);
    add_multiple(flows, 1, *parts_.offsets);
    found.flows.assign(flows.begin(), flows.end());
  }
  return found;
}

error_bounds reduced_model_data::measured_error(const values& y,
                                                const large_solution& exact) const {
  const balls means = shares_.means_of(aggregates(), exact.potential);
  const double largest = largest_magnitude(exact.potential, threads_);
  values miss(y.size());
  wide rounding = 0;  // of the means and of the shares, one aggregate at a time
  for (index a = 0; a < coarse_.size(); ++a) {
    ball own = means[a].negated();
    own.add({y[a], 0, 0});
    miss[a] = own.centre();
    double size = std::abs(coarse_.leak(a));
    coarse_.rows().neighbours(a, [&](index /*b*/, double weight) { size += std::abs(weight); });
    const double radius = own.error_bound() + 2 * shares_.radius[shares_.leader[a]] * largest;
    rounding += root(size) * radius;
  }
  const wide slack =
      widen(bounds_->means_of_error(exact.solved) + 1.001 * root(parts_.response.upper) * rounding);
  const wide_interval norm = within(bounds_->norm_of(miss), slack);
  const certificate& c = exact.solved.bounds;
  return {round_down(norm.lower), round_up(norm.upper),
          round_up(widen(norm.upper / narrow(c.solution.lower * (1 - 4 * c.rounding))))};
}

reduced_answer answer_load(const reduced_model_data& model, const values& load, bool balance) {
  const default_rounding guard;
  values spare;
  return model.answer(model.parts().large.checked_load(load, balance, spare), false);
}

double miss_of(const reduced_model_data& model, const std::vector<double>& potential,
               const values& exact) {
  const default_rounding guard;
  values miss;
  take_centres(model.shares().means_of(model.aggregates(), model.parts().large.restricted(exact)),
               miss, 1);
  for (std::size_t a = 0; a < miss.size(); ++a) miss[a] -= potential[a];
  const wide_interval norm = model.bounds().norm_of(miss);
  return static_cast<double>(norm.lower > 0 ? (norm.lower + norm.upper) / 2 : norm.upper);
}

}  // namespace hypercircle::detail
