#include "solve/parts.hpp"

#include <mutex>

#include "solve/definite.hpp"
#include "solve/method_choice.hpp"
#include "solve/signs.hpp"

namespace hypercircle::detail {

// What a set-up was chosen for. It is far smaller than a copy of the network.
struct network_outline {
  explicit network_outline(const network& net)
      : graph(net.graph()), shorts(net.shorts()), is_fixed(net.size()) {
    for (index i = 0; net.has_fixed() && i < net.size(); ++i) is_fixed[i] = net.is_fixed(i);
    for (index i = 0; net.has_leaks() && i < net.size(); ++i) leaks.push_back(net.leak(i));
  }
  double leak(index i) const { return leaks.empty() ? 0 : leaks[i]; }

  compact_graph graph;
  std::vector<vertex_pair> shorts;
  std::vector<bool> is_fixed;
  values leaks;
};

namespace {

// Up to this, the old aggregates cost fewer extra iterations than new ones cost to choose.
constexpr double widest_change = 8;

// The largest factor by which a weight or a leak has changed, over the smallest. It is infinite if
// more than their sizes have changed.
double range_of_change(const network_outline& before, const network& now) {
  const graph_data& a = data_of(before.graph);
  const graph_data& b = now.rows();
  if (a.offsets != b.offsets || a.targets != b.targets || before.shorts != now.shorts())
    return infinity;
  interval change{DBL_MAX, 0};
  const auto take = [&](double factor) {
    change = {std::min(change.lower, factor), std::max(change.upper, factor)};
  };
  for (std::size_t k = 0; k < b.weights.size(); ++k) take(b.weights[k] / a.weights[k]);
  for (index i = 0; i < now.size(); ++i) {
    if (before.is_fixed[i] != now.is_fixed(i)) return infinity;
    if (before.leak(i) != 0 || now.leak(i) != 0) take(now.leak(i) / before.leak(i));
  }
  return change.lower > 0 ? change.upper / change.lower : infinity;
}

}  // namespace

void check_tolerance(double tolerance) {
  if (!(tolerance >= 0))
    throw input_error("the tolerance must not be negative, but is " + to_text(tolerance));
}

void check_efficiency(double efficiency) {
  if (!(efficiency > 1))
    throw input_error("the efficiency must be above 1, but is " + to_text(efficiency));
}

struct engine::parts::set_up {
  struct lazy_inner_solver {
    std::mutex mutex;
    std::unique_ptr<const inner_solver> built;
  };
  std::shared_ptr<const network_outline> chosen_for;  // the forest and the aggregates
  certificate_basis basis;
  std::optional<sign_analysis> signs;                // unless a factor has confirmed the matrix
  std::unique_ptr<const direct_method> only_method;  // that factor
  std::array<lazy_inner_solver, 3> inner_solvers;    // by their kinds

  std::shared_ptr<const inner_solver::plan> reusable() {
    const std::lock_guard<std::mutex> lock(inner_solvers[0].mutex);
    return inner_solvers[0].built ? inner_solvers[0].built->reusable() : nullptr;
  }
};

engine::parts::parts(network given, const solver_settings& chosen, bool prepare,
                     const parts* earlier)
    : held_net(std::make_shared<const network>(std::move(given))),
      threads(usable_threads(chosen.threads)),
      method(chosen.method),
      shared_(std::make_shared<set_up>()),
      choice_(std::make_shared<method_choice>()) {
  const default_rounding guard;
  if (net.is_signed()) {
    std::optional<definite_matrix> confirmed = confirm_definite(net, method);
    if (!confirmed) {
      shared_->basis = shared_->signs.emplace(net, chosen).basis();
      choice_->use_sizes(shared_->signs->of_sizes().inner().choice_->computed());
      return;
    }
    shared_->basis = std::move(confirmed->basis);
    shared_->only_method = std::move(confirmed->method);
    return;
  }
  prepare = prepare && method != solve_method::direct;
  const bool reuses = earlier != nullptr && earlier->shared_->chosen_for &&
                      range_of_change(*earlier->shared_->chosen_for, net) <= widest_change;
  shared_->chosen_for =
      reuses ? earlier->shared_->chosen_for : std::make_shared<const network_outline>(net);
  const auto plan = reuses ? earlier->shared_->reusable() : nullptr;
  side_jobs::run(net.size() > 4 * chunk_rows ? threads : 1, [&](side_jobs& jobs) {
    jobs.start([this, reuses, earlier] {
      shared_->basis = certificate_basis(
          net, reuses ? reweighted_forest(net, earlier->basis().tree) : certificate_forest(net));
    });
    if (prepare)
      shared_->inner_solvers[0].built =
          inner_solver::make(net, inner_kind::fast, threads, jobs, plan.get());
  });
}

engine::parts::parts(const parts& other, network given)
    : held_net(std::make_shared<const network>(std::move(given))),
      threads(other.threads),
      method(other.method),
      shared_(other.shared_),
      choice_(other.choice_) {}

engine::parts engine::parts::with_method(solve_method wanted) const {
  parts copy = *this;
  if (wanted != solve_method::automatic) copy.method = wanted;
  return copy;
}

engine::parts engine::parts::anew() const {
  parts copy = *this;
  copy.choice_ = std::make_shared<method_choice>(choice_->anew());
  return copy;
}

const certificate_basis& engine::parts::basis() const {
  return shared_->basis;
}

const direct_method* engine::parts::factor_for(std::size_t loads, double tolerance,
                                               bool are_fresh) const {
  if (shared_->only_method) return shared_->only_method.get();
  if (method == solve_method::multilevel) return nullptr;
  if (method == solve_method::direct) return choice_->demanded(net, basis().is_definite);
  return choice_->for_loads(net, basis().is_definite, loads, tolerance, are_fresh);
}

void engine::parts::count_iterations(std::size_t iterations) const {
  if (method == solve_method::automatic) choice_->count_iterations(net, iterations);
}

bool engine::parts::affords_factor() const {
  return shared_->only_method ||
         (method != solve_method::multilevel && choice_->affords(net, basis().is_definite));
}

const inner_solver& engine::parts::inner_solver_for(bool fallback) const {
  if (shared_->only_method) return *shared_->only_method;
  if (!fallback && method == solve_method::direct)
    return *choice_->demanded(net, basis().is_definite);
  if (!fallback && method == solve_method::automatic) {
    if (const direct_method* const factor = choice_->for_corrections(net)) return *factor;
  }
  return multilevel_for(fallback ? inner_kind::fallback : inner_kind::fast);
}

const inner_solver& engine::parts::linear_inner_solver() const {
  if (shared_->only_method) return *shared_->only_method;
  if (shared_->signs) return shared_->signs->of_sizes().inner().linear_inner_solver();
  return multilevel_for(inner_kind::linear);
}

const inner_solver& engine::parts::multilevel_for(inner_kind kind) const {
  const auto plan = kind == inner_kind::linear ? shared_->reusable() : nullptr;
  set_up::lazy_inner_solver& lazy = shared_->inner_solvers[static_cast<std::size_t>(kind)];
  const std::lock_guard<std::mutex> lock(lazy.mutex);
  if (!lazy.built && shared_->signs)
    lazy.built = shared_->signs->make_inner_solver(kind == inner_kind::fallback, method);
  if (!lazy.built)
    side_jobs::run(net.size() > 4 * chunk_rows ? threads : 1, [&](side_jobs& jobs) {
      lazy.built = inner_solver::make(net, kind, threads, jobs, plan.get());
    });
  return *lazy.built;
}

}  // namespace hypercircle::detail
