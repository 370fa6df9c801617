#include "spectral/mode_search.hpp"

#include "graph/free_network.hpp"
#include "linear/factor_forecast.hpp"
#include "solve/method_choice.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {
namespace {

// A run's rounding is relative to its lowest eigenvalue, so a later run does better only for modes
// that are more than so many times higher.
constexpr double range_of_a_run = 16;

// What is projected out of the inverse comes back at the square of the roundoff. Past this ratio to
// the lowest eigenvalue that would show, so the matrix is lifted by a multiple of M.
constexpr double range_of_deflation = 1e18;

// With this lift a factor can be had, however light the edges are.
constexpr double least_lift = 0x1p-400;

constexpr double finest_tolerance = 1e-14;

// A factor also proves that no eigenvalue is missing, so it may cost more than iterating would.
std::unique_ptr<const block_pattern> affordable_pattern(const network& net, solve_method method) {
  if (method == solve_method::direct) return std::make_unique<const block_pattern>(net.rows());
  const double most_flops = std::clamp(flops_for_solves(net, 500), 5e10, cholesky::default_flops);
  if (method == solve_method::multilevel || forecast_flops(net.rows()) > 3 * most_flops) return {};
  try {
    auto pattern = std::make_unique<const block_pattern>(net.rows(), most_flops);
    // With the count's two layers, an entry takes 24 bytes.
    if (fits_memory(24 * static_cast<double>(pattern->entries()))) return pattern;
    return {};
  } catch (const factor_too_large&) {
    return {};
  }
}

// Leaks in proportion to the masses lift all eigenvalues alike, and leave Lanczos no gaps to go by.
double common_leak(const pencil& problem) {
  double least = infinity;
  for (index i = 0; i < problem.net.size(); ++i) {
    if (problem.masses[i] > 0) least = std::min(least, problem.net.leak(i) / problem.masses[i]);
  }
  return least < infinity ? (1 - 1e-6) * least : 0;
}

}  // namespace

mode_search::mode_search(const pencil& problem, index wanted, const eigen_options& options,
                         const spectral_visitor& visitor)
    : problem_(problem),
      wanted_(wanted),
      max_solves_(options.max_solves.value_or(2000 + 50 * std::size_t{wanted})),
      visitor_(visitor),
      enough_(std::min(options.tolerance, 1e-2) / (4 * std::sqrt(wanted))),
      pattern_(affordable_pattern(problem.net, options.method)),
      grounded_(with_leaks(problem.net, problem.grounded_leaks), {options.threads, options.method},
                false) {
  if (problem.net.is_signed()) return;  // The solver has the only factor for that.
  use_shift(common_leak(problem));
  if (pattern_ && !factor_) use_shift(-least_lift);
  if (pattern_ && !factor_) use_shift(0);
}

void mode_search::use_shift(double shift) {
  shift_ = shift;
  values leaks(problem_.net.size());
  for (index i = 0; i < problem_.net.size(); ++i) {
    const double leak = shift < 0 ? problem_.net.leak(i) : problem_.grounded_leaks[i];
    leaks[i] = std::max(leak - shift * problem_.masses[i], 0.0);
  }
  factor_ = {};
  shifted_.reset();
  if (pattern_) factor_ = factor_inverse(*pattern_, problem_.net.rows(), leaks);
  if (!factor_ && shift != 0)
    shifted_.emplace(with_leaks(problem_.net, leaks), grounded_.inner().settings(), false);
}

void mode_search::count_solves(std::size_t count) {
  solves_ += count;
  is_stopped_ = is_stopped_ || solves_ >= max_solves_ ||
                (visitor_ && !call_out(visitor_, spectral_progress{solves_, 0}));
}

void mode_search::iterate(const engine& solver, std::vector<values>& loads,
                          double tolerance) const {
  const solve_method method = pattern_ ? solve_method::automatic : solve_method::multilevel;
  std::vector<values> solutions(loads.size());
  std::vector<refined> tasks;
  for (std::size_t k = 0; k < loads.size(); ++k) tasks.push_back({&loads[k], &solutions[k]});
  refine(solver.inner().with_method(method), tasks,
         energy_goal(std::max(tolerance, finest_tolerance)));
  loads = std::move(solutions);
}

lanczos_result mode_search::run(index count, double tolerance) {
  std::vector<const values*> known;
  for (const mode& own : modes_) known.push_back(&own.vector);
  lanczos_goal goal;
  goal.count = count;
  goal.spare = count + 16;
  goal.tolerance = std::max(tolerance / 2, finest_tolerance);
  goal.seed = solves_ + 1;
  goal.goes_on = [&] { return !is_stopped_; };
  const auto invert = [&](std::vector<values>& loads) {
    if (factor_) factor_(loads);
    if (!factor_) iterate(shifted_ ? *shifted_ : grounded_, loads, tolerance / 8);
    count_solves(loads.size());
  };
  return lowest_modes(problem_, invert, known, goal);
}

lanczos_result mode_search::run_on_scale(index count, double tolerance) {
  for (;;) {
    lanczos_result found = run(count, tolerance);
    double lowest = infinity;
    for (const mode& known : modes_) lowest = std::min(lowest, known.value - shift_);
    const double lift = 1e-4 * range_of_deflation * lowest;
    const bool is_blurred = found.estimates[0] > range_of_deflation * lowest;
    if (!factor_ || is_stopped_ || !is_blurred || !(lowest > 0 && lift < problem_.ceiling()))
      return found;
    use_shift(-lift);
  }
}

double mode_search::add(index count) {
  const auto correct = [&](std::vector<values>& residuals) {
    if (factor_ && shift_ <= 0) return factor_(residuals);
    iterate(grounded_, residuals, 0.2);
  };
  double lowest = infinity;
  for (count = std::min(count, problem_.dimension - count_of(modes_)); count > 0;) {
    lanczos_result found = run_on_scale(count, enough_);
    const auto is_in_range = [&](std::size_t k) {
      return found.estimates[k] <= range_of_a_run * found.estimates[0];
    };
    // Behind a very weak link, the rounding of a vector has more energy than the mode.
    for (std::size_t k = 0; factor_ && k < count && is_in_range(k); ++k) {
      double& value = found.modes[k].value;
      value = std::min(value, std::max(shift_ + found.estimates[k], 1e-9 * found.estimates[k]));
    }
    std::vector<certified_mode> all =
        certify_modes(problem_, grounded_.inner(), std::move(found.modes), enough_, correct);
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (all[k].error > enough_ && !is_in_range(k) && !is_stopped_) continue;
      lowest = std::min(lowest, all[k].value);
      modes_.push_back(std::move(all[k]));
      --count;
    }
  }
  std::stable_sort(modes_.begin(), modes_.end(),
                   [](const mode& a, const mode& b) { return a.value < b.value; });
  modes_.resize(std::min(modes_.size(), 2 * std::size_t{wanted_}));
  return lowest;
}

index mode_search::probe(double value) {
  if (modes_.size() == problem_.dimension) return 0;
  const std::vector<double> estimates = run_on_scale(1, enough_).estimates;
  return static_cast<index>(std::count_if(estimates.begin(), estimates.end(),
                                          [&](double found) { return shift_ + found < value; }));
}

}  // namespace hypercircle::detail
