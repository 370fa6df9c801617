#include "solve/method_choice.hpp"

#include <unistd.h>

#include "linear/factor_forecast.hpp"
#include "multilevel/levels.hpp"

namespace hypercircle::detail {
namespace {

constexpr double flops_in_a_nanosecond = 25;
constexpr double factoring_an_entry = 25;  // besides its operations
constexpr double ordering_an_arc = 80;
constexpr double starting_a_solve = 2e4;

// Loads that share their passes cost less.
double cost_of_steps(const network& net, std::size_t count, double steps) {
  return starting_a_solve + relaxation_cost(net.rows()) * steps * (count > 2 ? 1.3 : 2);
}

// Iterating gains about half a digit a step, and the checks cost two steps.
double iterating_cost(const network& net, std::size_t count, double tolerance) {
  return cost_of_steps(net, count, 2 * std::clamp(-std::log10(tolerance), 2.0, 14.0) + 2);
}

double substituting_cost(const network& net, double entries, std::size_t count) {
  const auto lanes = static_cast<double>(std::min(count, panel_lanes));
  return entries * std::min(1.0, 3 / lanes) + 2 * relaxation_cost(net.rows());
}

}  // namespace

double flops_for_solves(const network& net, double count) {
  return count * iterating_cost(net, panel_lanes, 1e-8) * flops_in_a_nanosecond;
}

bool fits_memory(double bytes) {
  const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
  return bytes < pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 4;
}

method_choice method_choice::anew() const {
  method_choice fresh;
  fresh.store_ = store_;
  return fresh;
}

const direct_method* method_choice::computed() {
  const std::lock_guard<std::mutex> lock(store_->mutex);
  return paid_;
}

void method_choice::order(const network& net, bool is_definite) {
  factor_store& s = *store_;
  if (s.ordered || s.method) return;
  s.ordered = std::make_unique<grounded_factor>(
      net, is_definite ? factor_kind::held : factor_kind::indefinite, cholesky::default_flops,
      s.of_sizes != nullptr ? s.of_sizes->layout() : factor_layout{});
  s.flops = s.ordered->method.flops();
  s.entries = s.ordered->method.entries();
}

const direct_method* method_choice::demanded(const network& net, bool is_definite) {
  factor_store& s = *store_;
  const std::lock_guard<std::mutex> lock(s.mutex);
  order(net, is_definite);
  if (const std::unique_ptr<grounded_factor> factor = std::move(s.ordered)) {
    factor->compute_somehow();
    s.method = std::make_unique<const direct_method>(net, *factor, s.of_sizes);
  }
  return paid_ = s.method.get();
}

void method_choice::advance(const network& net, bool is_definite, double iterating,
                            std::size_t count) {
  constexpr double patience = 3;  // The account must be so many times what ordering costs.
  if (account_ < patience * (ordering_an_arc * relaxation_cost(net.rows()) + 4 * starting_a_solve))
    return;
  // The substitutions and the factor's memory take the rest.
  constexpr double share_for_flops = 0.4;
  take_if(net, is_definite, share_for_flops * account_ * flops_in_a_nanosecond, [&] {
    const double saved =
        account_ * (1 - substituting_cost(net, store_->entries, count) / iterating);
    // L D L' goes column by column, without the BLAS.
    return saved >= store_->flops / (is_definite ? flops_in_a_nanosecond : 2) +
                        factoring_an_entry * store_->entries;
  });
}

void method_choice::take_if(const network& net, bool is_definite, double most_flops,
                            const std::function<bool()>& pays) {
  factor_store& s = *store_;
  if (paid_ != nullptr || s.is_hopeless) return;
  try {
    if (!s.forecast) s.forecast = forecast_flops(net.skeleton());
    if (*s.forecast > most_flops) return;
    order(net, is_definite);
    s.is_hopeless = !fits_memory(20 * s.entries);  // with its copy
    if (!s.is_hopeless && pays()) {
      s.is_hopeless = !s.method && !s.ordered->compute();
      if (!s.is_hopeless && !s.method)
        s.method = std::make_unique<const direct_method>(net, *s.ordered, s.of_sizes);
      paid_ = s.method.get();
    }
  } catch (const factor_too_large&) {
    s.is_hopeless = true;
  } catch (const std::bad_alloc&) {
    s.is_hopeless = true;
  }
  if (s.method || s.is_hopeless) s.ordered.reset();
}

bool method_choice::affords(const network& net, bool is_definite) {
  const std::lock_guard<std::mutex> lock(store_->mutex);
  const double most_flops = std::max(flops_for_solves(net, 30), 2e9 * flops_in_a_nanosecond);
  take_if(net, is_definite, 3 * most_flops, [&] { return store_->flops <= most_flops; });
  return paid_ != nullptr;
}

const direct_method* method_choice::for_loads(const network& net, bool is_definite,
                                              std::size_t count, double tolerance, bool are_fresh) {
  const std::lock_guard<std::mutex> lock(store_->mutex);
  const double iterating = are_fresh ? iterating_cost(net, count, tolerance) : last_from_guess_;
  if (are_fresh) account_ += static_cast<double>(count) * iterating;
  advance(net, is_definite, iterating, count);
  return paid_ != nullptr && substituting_cost(net, paid_->entries(), count) < iterating ? paid_
                                                                                         : nullptr;
}

void method_choice::count_iterations(const network& net, std::size_t iterations) {
  const std::lock_guard<std::mutex> lock(store_->mutex);
  // As good a guess is likely to come next. Its checks count as one step more than a factor's.
  last_from_guess_ = cost_of_steps(net, 1, static_cast<double>(iterations + 1));
  account_ += last_from_guess_;
}

const direct_method* method_choice::for_corrections(const network& net) {
  const direct_method* const factor = computed();
  const bool pays = factor != nullptr &&
                    substituting_cost(net, factor->entries(), 1) < iterating_cost(net, 1, 1e-6);
  return pays ? factor : nullptr;
}

}  // namespace hypercircle::detail
