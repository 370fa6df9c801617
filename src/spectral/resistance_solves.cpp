#include "spectral/resistance_solves.hpp"

namespace hypercircle::detail {
namespace {

struct solves_stopped {};

}  // namespace

interval in_given_weights(const interval& energy, double backward_error, const free_network& free) {
  const double share = free.rounding + 4 * DBL_EPSILON;
  const double lower = energy.lower * (1 - share) * free.unit;
  const double upper = energy.upper / (1 - backward_error - share) * free.unit;
  if (!(backward_error < 0.5)) return {0, infinity};
  return {lower > DBL_MIN ? std::min(lower, DBL_MAX)
          : lower > 0     ? just_below(lower)
                          : 0,
          upper > DBL_MIN ? upper : just_above(upper)};
}

double relative_width(const interval& x) {
  if (x.lower == x.upper) return 0;
  const double width = (x.upper - x.lower) / (x.lower > 0 ? x.lower : -x.upper);
  return width > 0 ? width : infinity;
}

void energy_solves::run(std::size_t count, const std::function<void(std::size_t, values&)>& fill,
                        const std::function<void(std::size_t, const interval&)>& use) {
  if (count == 0 || is_stopped_) return;
  if (!solver_) solver_.emplace(net_, solver_settings{options_.threads, options_.method}, false);
  const double tolerance = options_.tolerance / 2;  // Sums of the energies must meet it too.
  const auto counter = [&, total = solves_ + count](std::size_t /*done*/, std::size_t /*all*/) {
    if (visitor_ && !visitor_({solves_, total})) throw solves_stopped{};
  };
  try {
    solve_in_blocks(solver_->inner(), count, energy_goal(tolerance_for_energy(net_, tolerance), 0),
                    counter, fill, [&](std::size_t k, const refined& task) {
                      use(k, resistance_of(solver_->inner(), task, tolerance));
                      ++solves_;
                    });
  } catch (const solves_stopped&) {
    is_stopped_ = true;
  }
}

void energy_solves::report(const interval_list& list, all_resistances_result& result) const {
  for (std::size_t k = 0; k < list.lower.size(); ++k) {
    result.largest_width =
        std::max(result.largest_width, relative_width({list.lower[k], list.upper[k]}));
  }
  result.solves = solves_;
  result.converged = result.largest_width <= options_.tolerance && result.largest_width < infinity;
}

interval_list list_of(const std::vector<interval>& all) {
  interval_list list{values(all.size()), values(all.size())};
  for (std::size_t k = 0; k < all.size(); ++k) {
    list.lower[k] = all[k].lower;
    list.upper[k] = all[k].upper;
  }
  return list;
}

values midpoints(const interval_list& all) {
  values middle = all.lower;
  for (std::size_t k = 0; k < middle.size(); ++k) {
    if (all.upper[k] < infinity) middle[k] += (all.upper[k] - all.lower[k]) / 2;
  }
  return middle;
}

}  // namespace hypercircle::detail
