#include "multilevel/inner_solver.hpp"

#include <hypercircle/graph/interval.hpp>
#include <hypercircle/graph/operators.hpp>

#include <numeric>

#include "linear/grounded_factor.hpp"
#include "multilevel/elimination.hpp"
#include "multilevel/flexible_cg.hpp"
#include "multilevel/locality.hpp"

namespace hypercircle::detail {

struct inner_solver::plan {
  indices grounds;
  std::shared_ptr<const indices> order;  // of the core, if it is renumbered
  stack_plan levels;
};

namespace {

template <class Real>
class multilevel_solver final : public inner_solver {
 public:
  multilevel_solver(elimination low_degrees, plan chosen, level_stack<Real> stack, int threads)
      : low_degrees_(std::move(low_degrees)),
        stack_(std::move(stack)),
        vertex_(stack_.plan[0].order->vertex),
        threads_(threads) {
    for (index& i : vertex_) {
      if (i != none) i = low_degrees_.original(chosen.order->empty() ? i : (*chosen.order)[i]);
    }
    chosen.levels = stack_.plan;
    plan_ = std::make_shared<const plan>(std::move(chosen));
  }

  std::shared_ptr<const plan> reusable() const override { return plan_; }

  void run(std::vector<correction>& batch, std::unique_ptr<workspace>& work,
           const iteration_watcher& watch) const override {
    // A block costs as much as about three single loads, however few of its lanes are in use.
    if (batch.size() > 2) return run_lanes<block_size>(batch, work, watch);
    for (correction& c : batch) {
      std::vector<correction> single{c};
      run_lanes<1>(single, work, watch);
      c = single[0];
    }
  }

  double finest_reduction() const override { return std::is_same_v<Real, float> ? 3e-6 : 1e-12; }

  double bytes_per_iteration() const override {
    constexpr double real = sizeof(Real);
    double bytes = 0;
    double visits = 1;
    for (std::size_t l = 0; l < stack_.levels.size(); ++l) {
      const level<Real>& m = stack_.levels[l];
      if (stack_.visit_twice[l]) visits *= 2;
      const auto matrix =
          static_cast<double>(m.entries() * sizeof(Real) +
                              (m.earlier.targets.size() + m.later.targets.size()) * sizeof(index));
      const double rows = slice_rows * m.slices();
      // Two relaxations and the transfers; then, where there are Krylov steps, the product and
      // updates.
      double visit = 2 * matrix + rows * (4 + 8 * real) + slice_rows * m.active * (8 + 4 * real);
      if (l == 0 || stack_.visit_twice[l])
        visit += matrix + rows * (2 + (l == 0 ? 13 * real + 16 : 8 * real));
      bytes += visits * visit;
    }
    return bytes;
  }

 private:
  template <std::size_t Count>
  void run_lanes(std::vector<correction>& batch, std::unique_ptr<workspace>& work,
                 const iteration_watcher& watch) const {
    std::vector<load_scale> known;
    for (correction& c : batch) {
      const double unit = unit_for(largest_magnitude(*c.vector, threads_));
      known.push_back({unit, low_degrees_.forward(*c.vector, unit)});
      c.reached = true;
      c.iterations = vertex_.empty() ? 1 : 0;
    }
    if (!vertex_.empty()) {
      auto* iteration = dynamic_cast<flexible_cg<Real, Count>*>(work.get());
      if (iteration == nullptr || !iteration->serves(stack_)) {
        work.reset();
        auto fresh = std::make_unique<flexible_cg<Real, Count>>(stack_, threads_);
        iteration = fresh.get();
        work = std::move(fresh);
      }
      iteration->run(batch, vertex_, known, watch);
    }
    for (correction& c : batch) low_degrees_.backward(*c.vector);
  }

  elimination low_degrees_;
  std::shared_ptr<const plan> plan_;
  level_stack<Real> stack_;
  indices vertex_;  // of the network, for each row of the top level
  int threads_;
};

// Up to this ratio of weights, doubles need no damping.
constexpr double harmless_range = 1e14;

// Rounding to single precision then adds less than a thousandth to the energy of a step.
constexpr double most_single_stiffness = 1e11;

interval range_of(const values& weights) {
  using ends = lanes<double, 4>;  // Independent, so that comparisons overlap.
  ends lower = ends::each([](std::size_t /*k*/) { return infinity; });
  ends upper{DBL_MIN};
  const auto take = [&](std::size_t k, double weight) {
    lower.at[k] = std::min(lower.at[k], weight);
    upper.at[k] = std::max(upper.at[k], weight);
  };
  std::size_t a = 0;
  for (; a + 4 <= weights.size(); a += 4) {
    for (std::size_t k = 0; k < 4; ++k) take(k, weights[a + k]);
  }
  for (; a < weights.size(); ++a) take(0, weights[a]);
  return {*std::min_element(lower.at.begin(), lower.at.end()),
          *std::max_element(upper.at.begin(), upper.at.end())};
}

// Whether potentials and their energies stay in the range of floats. A leak counts if it dwarfs the
// edges, or if all leaks together are next to nothing.
bool fits_singles(const grounded_rows& core, interval range) {
  constexpr double widest = 1e20;
  const double all_leaks = std::accumulate(core.leak.begin(), core.leak.end(), 0.0);
  const double lightest = std::min(range.lower, all_leaks);
  return std::max(range.upper, all_leaks) < widest * lightest &&
         range.upper <= most_single_stiffness * all_leaks;
}

// A cluster that hangs on edges far lighter than its own would turn the rounding of its residual
// into a huge potential. A leak of a roundoff at each vertex prevents that, and leaves the
// cluster's level to be found otherwise. A few very heavy vertices get no more than a usual one.
void add_damping(const network& net, values& leak) {
  constexpr std::size_t usual_quantile = 10;
  values diagonal(net.size());
  for (index i = 0; i < net.size(); ++i) diagonal[i] = net.diagonal(i);
  values sorted = diagonal;
  sorted.erase(std::remove(sorted.begin(), sorted.end(), 0.0), sorted.end());
  const auto usual = sorted.begin() + static_cast<std::ptrdiff_t>(sorted.size() / usual_quantile);
  std::nth_element(sorted.begin(), usual, sorted.end());
  for (index i = 0; i < net.size(); ++i) leak[i] += DBL_EPSILON * std::min(diagonal[i], *usual);
}

// Corrects on the network in which each group is one vertex.
class merged_solver final : public inner_solver {
 public:
  merged_solver(const network& net, inner_kind kind, int threads, side_jobs& jobs,
                const plan* earlier)
      : groups_(net.groups()),
        inner_(make(net.contracted(groups_, true), kind, threads, jobs, earlier)) {}

  std::shared_ptr<const plan> reusable() const override { return inner_->reusable(); }

  void run(std::vector<correction>& batch, std::unique_ptr<workspace>& work,
           const iteration_watcher& watch) const override {
    for (correction& c : batch) *c.vector = restrict_sums(groups_, *c.vector);
    inner_->run(batch, work, watch);
    for (correction& c : batch) *c.vector = prolong(groups_, *c.vector);
  }
  double finest_reduction() const override { return inner_->finest_reduction(); }
  double bytes_per_iteration() const override { return inner_->bytes_per_iteration(); }

 private:
  partition groups_;
  std::unique_ptr<const inner_solver> inner_;
};

}  // namespace

std::unique_ptr<const inner_solver> inner_solver::make(const network& net, inner_kind kind,
                                                       int threads, side_jobs& jobs,
                                                       const plan* earlier) {
  if (net.has_shorts()) return std::make_unique<merged_solver>(net, kind, threads, jobs, earlier);
  const bool fallback = kind == inner_kind::fallback;
  interval range = range_of(net.rows().weights);
  plan reused = earlier != nullptr ? *earlier : plan{grounding_vertices(net), nullptr, {}};
  values leak = grounding_leaks(net, reused.grounds);
  if (!fallback && range.upper > harmless_range * range.lower) add_damping(net, leak);
  grounded_rows core;
  elimination low_degrees(net, std::move(leak), core);
  if (core.size() < net.size()) range = range_of(core.rows->weights);
  if (!reused.order) reused.order = std::make_shared<const indices>(local_order(*core.rows));
  if (!reused.order->empty()) core = renumbered(core, *reused.order);
  const stack_settings settings{unit_for(range.upper), relaxation_cost(net.rows()), kind};

  // Single precision saves nothing on a core that is small, alone or beside the rest.
  if (kind == inner_kind::fast && core.size() > 1000 &&
      12 * relaxation_cost(*core.rows) > settings.network_cost && fits_singles(core, range)) {
    level_stack<float> stack(core, settings, reused.levels, jobs);
    if (stack.stiffness < most_single_stiffness)
      return std::make_unique<multilevel_solver<float>>(std::move(low_degrees), reused,
                                                        std::move(stack), threads);
    reused.levels = std::move(stack.plan);
  }
  return std::make_unique<multilevel_solver<double>>(
      std::move(low_degrees), reused,
      level_stack<double>(std::move(core), settings, reused.levels, jobs), threads);
}

}  // namespace hypercircle::detail
