#include "solve/method_choice.hpp"

#include <unistd.h>

#include "linear/factor_forecast.hpp"
#include "multilevel/levels.hpp"

namespace hypercircle::detail {
namespace {

thread_local solve_method chosen_method = solve_method::automatic;

constexpr double flops_in_a_nanosecond = 25;
constexpr double factoring_an_entry = 25;  // besides its operations
constexpr double ordering_an_arc = 80;
constexpr double starting_a_solve = 2e4;

// Iterating gains about half a digit a step. Loads that share their passes cost less.
double iterating_cost(const network& net, std::size_t count, double tolerance) {
  const double digits = std::clamp(-std::log10(tolerance), 2.0, 14.0);
  return starting_a_solve + relaxation_cost(net.rows()) * (2 * digits + 2) * (count > 2 ? 1.3 : 2);
}

double substituting_cost(const network& net, double entries, std::size_t count) {
  const auto lanes = static_cast<double>(std::min(count, panel_lanes));
  return entries * std::min(1.5, 3 / lanes) + 2 * relaxation_cost(net.rows());
}

factor_layout layout_of(const direct_method* method) {
  return method != nullptr ? method->layout() : factor_layout{};
}

}  // namespace

method_scope::method_scope(solve_method method) : outer_(chosen_method) {
  if (method != solve_method::automatic) chosen_method = method;
}

method_scope::~method_scope() {
  chosen_method = outer_;
}

solve_method method_scope::current() {
  return chosen_method;
}

double flops_for_solves(const network& net, double count) {
  return count * iterating_cost(net, panel_lanes, 1e-8) * flops_in_a_nanosecond;
}

bool fits_memory(double bytes) {
  const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
  return bytes < pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 4;
}

const direct_method* method_choice::computed() {
  const std::lock_guard<std::mutex> lock(mutex_);
  return method_.get();
}

const direct_method* method_choice::demanded(const network& net, bool is_definite) {
  if (!method_) {
    grounded_factor factor(net, is_definite, cholesky::default_flops, layout_of(of_sizes_));
    factor.compute_somehow();
    method_ = std::make_unique<const direct_method>(net, factor, of_sizes_);
  }
  return method_.get();
}

void method_choice::advance(const network& net, bool is_definite, double iterating,
                            std::size_t count) {
  constexpr double patience = 3;  // The account must be so many times what ordering costs.
  if (account_ < patience * (ordering_an_arc * relaxation_cost(net.rows()) + 4 * starting_a_solve))
    return;
  // The substitutions and the factor's memory take the rest.
  constexpr double share_for_flops = 0.4;
  const auto pays = [&](const cholesky& pattern) {
    const double saved =
        account_ * (1 - substituting_cost(net, pattern.entries(), count) / iterating);
    // L D L' goes column by column, without the BLAS.
    return saved >= pattern.flops() / (is_definite ? flops_in_a_nanosecond : 2) +
                        factoring_an_entry * pattern.entries();
  };
  compute_if(net, is_definite, share_for_flops * account_ * flops_in_a_nanosecond, pays);
}

void method_choice::compute_if(const network& net, bool is_definite, double most_flops,
                               const std::function<bool(const cholesky&)>& pays) {
  if (method_ || is_hopeless_) return;
  try {
    if (!forecast_) forecast_ = forecast_flops(net.skeleton());
    if (*forecast_ > most_flops) return;
    if (!ordered_)
      ordered_ = std::make_unique<grounded_factor>(net, is_definite, cholesky::default_flops,
                                                   layout_of(of_sizes_));
    is_hopeless_ = !fits_memory(20 * ordered_->method.entries());  // with its copy
    if (!is_hopeless_ && pays(ordered_->method)) {
      is_hopeless_ = !ordered_->compute();
      if (!is_hopeless_) method_ = std::make_unique<const direct_method>(net, *ordered_, of_sizes_);
    }
  } catch (const factor_too_large&) {
    is_hopeless_ = true;
  } catch (const std::bad_alloc&) {
    is_hopeless_ = true;
  }
  if (method_ || is_hopeless_) ordered_.reset();
}

bool method_choice::affords(const network& net, bool is_definite) {
  if (chosen_method == solve_method::multilevel) return false;
  const std::lock_guard<std::mutex> lock(mutex_);
  const double most_flops = std::max(flops_for_solves(net, 30), 2e9 * flops_in_a_nanosecond);
  compute_if(net, is_definite, 3 * most_flops,
             [&](const cholesky& pattern) { return pattern.flops() <= most_flops; });
  return method_ != nullptr;
}

const direct_method* method_choice::for_loads(const network& net, bool is_definite,
                                              std::size_t count, double tolerance) {
  if (chosen_method == solve_method::multilevel) return nullptr;
  const std::lock_guard<std::mutex> lock(mutex_);
  if (chosen_method == solve_method::direct) return demanded(net, is_definite);
  const double iterating = iterating_cost(net, count, tolerance);
  account_ += static_cast<double>(count) * iterating;
  advance(net, is_definite, iterating, count);
  return method_ && substituting_cost(net, method_->entries(), count) < iterating ? method_.get()
                                                                                  : nullptr;
}

const direct_method* method_choice::for_corrections(const network& net, bool is_definite) {
  if (chosen_method == solve_method::multilevel) return nullptr;
  const std::lock_guard<std::mutex> lock(mutex_);
  if (chosen_method == solve_method::direct) return demanded(net, is_definite);
  const bool pays =
      method_ && substituting_cost(net, method_->entries(), 1) < iterating_cost(net, 1, 1e-6);
  return pays ? method_.get() : nullptr;
}

}  // namespace hypercircle::detail
