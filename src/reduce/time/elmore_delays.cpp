// In the loop of estimate, mark and split, an aggregate is a kept vertex with all that drains to
// it. Its indicator is the highest peak of the delays in it, and to split it is to keep that peak.
// Each peak lies in one aggregate, so a round fills many hollows and none twice.

#include "reduce/time/elmore_delays.hpp"

#include <numeric>
#include <queue>

#include "adapt/loop.hpp"
#include "graph/norms.hpp"

namespace hypercircle::detail {
namespace {

constexpr double rough_delay_tolerance = 1e-3;

class delay_estimator final : public aggregate_estimator {
 public:
  delay_estimator(const large_solver& solver, const values& masses, const delay_goal& goal,
                  std::vector<std::size_t>& kept)
      : solver_(solver), net_(solver.net()), masses_(masses), goal_(goal), kept_(kept) {}

  std::optional<stop_reason> estimate() override {
    const engine held = held_at(net_, kept_, solver_.settings());
    delays_ = elmore_delays(held, masses_, rough_delay_tolerance);
    longest_ = goal_.longest(kept_.size());
    const double ratio = largest_magnitude(delays_, solver_.threads()) / longest_;
    const bool go_on = goal_.report(kept_.size(), ratio);
    if (ratio <= 1) return stop_reason::tolerance;
    if (!go_on) return stop_reason::visitor;
    if (kept_.size() >= goal_.most_kept) return stop_reason::max_aggregates;
    find_catchments(held.net());
    return {};
  }

  values indicators() override {
    values heights(catchments.count, 0.0);
    for (index a = 0; a < catchments.count; ++a) {
      if (peaks_[a] != none && delays_[peaks_[a]] > longest_) heights[a] = delays_[peaks_[a]];
    }
    return heights;
  }
  const values& guide(index /*aggregate*/) override { return delays_; }

  std::vector<std::size_t> keep_peak(const split_context& context) {
    const std::vector<std::size_t>& members = context.members();
    const index peak = peaks_[catchments.of[members[0]]];
    if (kept_.size() < goal_.most_kept) kept_.push_back(peak);
    std::vector<std::size_t> labels(members.size());
    for (std::size_t k = 0; k < members.size(); ++k) labels[k] = members[k] == peak ? 1 : 0;
    return labels;
  }

  partition catchments;

 private:
  bool is_higher(index i, index j) const {
    return std::pair(delays_[i], net_.leader(i)) > std::pair(delays_[j], net_.leader(j));
  }

  // They grow from the held vertices in the order of rising delay, so each is connected.
  void find_catchments(const network& held) {
    catchments = {indices(net_.size(), none), 0};
    std::priority_queue<std::pair<double, index>> rising;
    const auto reach = [&](index i, index catchment) {
      if (catchments.of[i] != none) return;
      catchments.of[i] = catchment;
      rising.emplace(-delays_[i], i);
    };
    for (index i = 0; i < net_.size(); ++i) {
      if (held.is_fixed(i))
        reach(i, held.leader(i) == i ? catchments.count++ : catchments.of[held.leader(i)]);
    }
    std::vector<char> is_peak(net_.size(), 1);
    while (!rising.empty()) {
      const index i = rising.top().second;
      rising.pop();
      net_.skeleton().neighbours(i, [&](index j, double /*weight*/) {
        reach(net_.leader(j), catchments.of[i]);
        reach(j, catchments.of[net_.leader(j)]);
        if (is_higher(j, i)) is_peak[net_.leader(i)] = 0;
      });
    }
    peaks_.assign(catchments.count, none);
    for (index i = 0; i < net_.size(); ++i) {
      if (net_.leader(i) != i || is_peak[i] == 0 || held.is_fixed(i)) continue;
      index& highest = peaks_[catchments.of[i]];
      if (highest == none || is_higher(i, highest)) highest = i;
    }
  }

  const large_solver& solver_;
  const network& net_;
  const values& masses_;
  const delay_goal& goal_;
  std::vector<std::size_t>& kept_;
  values delays_;
  double longest_ = 0;
  indices peaks_;  // of each catchment
};

}  // namespace

engine held_at(const network& net, const std::vector<std::size_t>& kept,
               const solver_settings& settings) {
  numbered_boundary conditions = net.homogeneous_conditions();
  for (const std::size_t v : kept) conditions.fixed.emplace_back(v, 0);
  return {net.with(net.graph(), conditions), settings, false};
}

values elmore_delays(const engine& held, const values& masses, double tolerance) {
  values load(masses.size());
  for (index i = 0; i < held.net().size(); ++i) load[i] = held.net().is_fixed(i) ? 0 : masses[i];
  if (largest_magnitude(load, 1) == 0) return load;
  values delays;
  std::vector<refined> task{{&load, &delays}};
  refinement_goal goal{infinity, tolerance};
  goal.bounds_values = true;
  refine(held.inner(), task, goal);
  for (index i = 0; i < held.net().size(); ++i) {
    if (!held.net().is_fixed(i)) delays[i] = (1 + 1e-9) * (delays[i] + task[0].max_error);
  }
  return delays;
}

stop_reason keep_slow_vertices(const large_solver& solver, const values& masses,
                               const delay_goal& goal, std::vector<std::size_t>& kept) {
  delay_estimator estimator(solver, masses, goal, kept);
  const auto mark_all = [](const std::vector<double>& indicators) {
    std::vector<std::size_t> all(indicators.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  };
  const auto split = [&](const split_context& context) { return estimator.keep_peak(context); };
  const network& net = solver.net();
  return adapt_aggregates(net.with(net.graph(), {{}, {}, net.shorts()}), estimator.catchments,
                          estimator, {mark_all, split, std::numeric_limits<std::size_t>::max()});
}

}  // namespace hypercircle::detail
