#include "multilevel/corrector.hpp"

#include <hypercircle/graph/interval.hpp>
#include <hypercircle/graph/operators.hpp>

#include "linear/direct_solver.hpp"
#include "multilevel/elimination.hpp"
#include "multilevel/flexible_cg.hpp"

namespace hypercircle::detail {
namespace {

template <class Real>
class multilevel_corrector final : public corrector {
 public:
  multilevel_corrector(elimination low_degrees, grounded_rows core, double scale,
                       double network_cost, bool thorough, int threads, side_jobs& jobs)
      : low_degrees_(std::move(low_degrees)),
        stack_(std::move(core), scale, network_cost, thorough, jobs),
        threads_(threads) {
    vertex_ = std::exchange(stack_.top_order, nullptr)->vertex;
    for (index& i : vertex_) i = low_degrees_.original(i);
  }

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
      const auto matrix = static_cast<double>(m.entries.size() * sizeof(m.entries[0]));
      // Two sweeps and the transfers; then, where there are Krylov steps, the product and updates.
      double visit = 2 * matrix + m.size() * (16 + 8 * real) + m.active * (16 + 4 * real);
      if (l == 0 || stack_.visit_twice[l])
        visit += matrix + m.size() * (8 + (l == 0 ? 13 * real + 16 : 8 * real));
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
  level_stack<Real> stack_;
  indices vertex_;  // of the network, for each row of the top level
  int threads_;
};

interval range_of(const values& weights) {
  interval range{infinity, DBL_MIN};
  for (const double weight : weights)
    range = {std::min(range.lower, weight), std::max(range.upper, weight)};
  return range;
}

// A cluster that hangs on edges far lighter than its own would turn the rounding of its residual
// into a huge potential. A leak of a roundoff at each vertex prevents that, and leaves the
// cluster's level to be found otherwise. A few very heavy vertices get no more than a usual one.
values damped_leaks(const network& net) {
  constexpr double harmless_range = 1e14;
  constexpr std::size_t usual_quantile = 10;
  values leak = grounding_leaks(net);
  const interval range = range_of(net.rows().weights);
  if (range.upper <= harmless_range * range.lower) return leak;
  values diagonal(net.size());
  for (index i = 0; i < net.size(); ++i) diagonal[i] = net.diagonal(i);
  values sorted = diagonal;
  sorted.erase(std::remove(sorted.begin(), sorted.end(), 0.0), sorted.end());
  const auto usual = sorted.begin() + static_cast<std::ptrdiff_t>(sorted.size() / usual_quantile);
  std::nth_element(sorted.begin(), usual, sorted.end());
  for (index i = 0; i < net.size(); ++i) leak[i] += DBL_EPSILON * std::min(diagonal[i], *usual);
  return leak;
}

// Corrects on the network in which each group is one vertex.
class merged_corrector final : public corrector {
 public:
  merged_corrector(const network& net, bool thorough, int threads, side_jobs& jobs)
      : groups_(net.groups()),
        inner_(make(net.contracted(groups_, true), thorough, threads, jobs)) {}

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
  std::unique_ptr<const corrector> inner_;
};

}  // namespace

std::unique_ptr<const corrector> corrector::make(const network& net, bool thorough, int threads,
                                                 side_jobs& jobs) {
  if (net.has_shorts()) return std::make_unique<merged_corrector>(net, thorough, threads, jobs);
  grounded_rows core;
  elimination low_degrees(net, thorough ? grounding_leaks(net) : damped_leaks(net), core);
  auto [lightest, heaviest] = range_of(core.rows->weights);
  // A leak counts if it dwarfs the edges, or if all leaks together are next to nothing.
  double all_leaks = 0;
  for (const double leak : core.leak) all_leaks += leak;
  lightest = std::min(lightest, all_leaks);
  const bool is_mild = heaviest <= 1e9 * lightest && all_leaks < 1e20 * lightest;
  const double scale = unit_for(heaviest);
  // Single precision saves nothing on a core that is small, alone or beside the rest.
  const double cost = sweep_cost(net.rows());
  if (is_mild && !thorough && core.size() > 1000 && 12 * sweep_cost(*core.rows) > cost) {
    return std::make_unique<multilevel_corrector<float>>(std::move(low_degrees), std::move(core),
                                                         scale, cost, false, threads, jobs);
  }
  return std::make_unique<multilevel_corrector<double>>(std::move(low_degrees), std::move(core),
                                                        scale, cost, thorough, threads, jobs);
}

}  // namespace hypercircle::detail
