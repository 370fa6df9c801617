#include <hypercircle/detail/graph/components.hpp>
#include <numeric>

#include "reduce/aggregates/adaptation.hpp"
#include "reduce/aggregates/local_fluxes.hpp"

namespace hypercircle::detail {
namespace {

// Below this |t| / |u| a load has nothing more to gain from a split.
constexpr double negligible_oscillation = 1e-6;

// Where a load is spread, its oscillation already follows the potential. So the squared variation
// counts by the fraction of the vertices that have no load, but at least by this.
constexpr double least_variation_weight = 0.02;

constexpr double probe_weight = 0.1;  // of loads that nobody has asked for

network with_negative_edges_tied(const network& net, const partition& aggregates) {
  numbered_boundary conditions{{}, {}, net.shorts()};
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    if (weight < 0 && aggregates.of[i] == aggregates.of[j] && !net.is_fixed(i))
      conditions.shorts.emplace_back(i, j);
  });
  conditions.fixed = net.conditions().fixed;
  return net.with(net.graph(), conditions);
}

struct indicator_sum {
  double worst_ratio = 0;  // the largest |t| / |u|, or weighted variation
  values indicators;       // for each aggregate, its part of the sum of their squares
  values largest;          // and its largest single part,
  values guide;            // with the local potential for that

  explicit indicator_sum(const partition& aggregates)
      : indicators(aggregates.count, 0.0), largest(indicators), guide(aggregates.of.size(), 0.0) {}

  void add(const partition& aggregates, const values& squares, const values& potential) {
    for (index i = 0; i < count_of(aggregates.of); ++i) {
      if (squares[aggregates.of[i]] > largest[aggregates.of[i]]) guide[i] = potential[i];
    }
    for (index a = 0; a < aggregates.count; ++a) {
      indicators[a] += squares[a];
      largest[a] = std::max(largest[a], squares[a]);
    }
  }

  void add_oscillations(const local_fluxes& local, const std::vector<values>& loads,
                        const std::vector<load_solution>& solutions, double weight) {
    for (std::size_t k = 0; k < loads.size(); ++k) {
      load_parts parts = local.split(loads[k], true);
      if (!(solutions[k].norm > 0 && parts.oscillation_norm > 0)) continue;
      const double ratio =
          weight * std::min(static_cast<double>(parts.oscillation_norm / solutions[k].norm), 1e100);
      worst_ratio = std::max(worst_ratio, ratio);
      const double whole = std::accumulate(parts.squares.begin(), parts.squares.end(), 0.0);
      if (!(whole > 0 && whole < infinity)) continue;
      for (double& square : parts.squares) square = square / whole * ratio * ratio;
      add(local.aggregates(), parts.squares, parts.potential);
    }
  }

  // Cuts along the potential's own level sets would leave thin strips, which need many edges. The
  // deviations, taken as a load, raise a local potential that is rounder.
  void add_variation(const local_fluxes& local, const values& load, const values& potential) {
    const partition& aggregates = local.aggregates();
    const values off = relative_deviations(potential, aggregates, local.shares());
    values squares(aggregates.count, 0.0);
    const double variation_weight = std::max(
        least_variation_weight, static_cast<double>(std::count(load.begin(), load.end(), 0)) /
                                    static_cast<double>(load.size()));
    for (std::size_t i = 0; i < off.size(); ++i)
      squares[aggregates.of[i]] += variation_weight * off[i] * off[i];
    worst_ratio =
        std::max(worst_ratio, std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0)));
    add(aggregates, squares, local.split(off, true).potential);
  }
};

class oscillation_estimator final : public aggregate_estimator {
 public:
  oscillation_estimator(const large_solver& solver, const std::vector<values>& loads,
                        const std::vector<load_solution>& solutions, coarse_space& space,
                        const adaptation_goal& goal)
      : solver_(solver),
        loads_(loads),
        solutions_(solutions),
        space_(space),
        goal_(goal),
        sum_(space.aggregates) {}

  std::optional<stop_reason> estimate() override {
    const index count = space_.aggregates.count;
    if (sum_.indicators.size() != count) space_.regions = space_.aggregates;
    const local_fluxes local(solver_.net(), space_, solver_.threads());
    sum_ = indicator_sum(space_.aggregates);
    sum_.add_oscillations(local, loads_, solutions_, 1);
    const double worst = sum_.worst_ratio;
    if (!goal_.tolerance) {
      // Once the loads are resolved, some aggregates go to loads that may come later.
      if (worst <= negligible_oscillation && probes_.empty())
        probed_ = rough_solutions(solver_, probes_ = probing_loads(solver_.net()));
      sum_.add_oscillations(local, probes_, probed_, probe_weight);
      for (std::size_t k = 0; k < loads_.size(); ++k)
        sum_.add_variation(local, loads_[k], solutions_[k].potential);
    }
    const bool go_on = goal_.report(count, worst);
    if (goal_.tolerance && worst <= *goal_.tolerance) return stop_reason::tolerance;
    if (!go_on) return stop_reason::visitor;
    if (!goal_.tolerance && sum_.worst_ratio <= negligible_oscillation &&
        count < goal_.max_aggregates)
      return stop_reason::nothing_to_split;
    return {};
  }
  values indicators() override { return sum_.indicators; }
  const values& guide(index /*aggregate*/) override { return sum_.guide; }

 private:
  const large_solver& solver_;
  const std::vector<values>& loads_;
  const std::vector<load_solution>& solutions_;
  coarse_space& space_;
  const adaptation_goal& goal_;
  indicator_sum sum_;
  std::vector<values> probes_;
  std::vector<load_solution> probed_;
};

}  // namespace

stop_reason adapt_to_loads(const large_solver& solver, const std::vector<values>& loads,
                           const std::vector<load_solution>& solutions, coarse_space& space,
                           const adaptation_goal& goal) {
  // Where negative edges make the matrix indefinite, an interface through one would show that in
  // the response. So the loop sees them as shorts.
  const network& net = solver.net();
  const bool is_indefinite = net.is_signed() && !solver.held().inner().basis().is_definite;
  oscillation_estimator estimator(solver, loads, solutions, space, goal);
  return adapt_aggregates(is_indefinite ? with_negative_edges_tied(net, space.aggregates) : net,
                          space.aggregates, estimator,
                          rules_for(space, goal, bulk_marking{}.share, {}));
}

values oscillation_indicators(const large_solver& solver, const std::vector<values>& loads,
                              const std::vector<load_solution>& solutions,
                              const coarse_space& space) {
  indicator_sum sum(space.aggregates);
  sum.add_oscillations(local_fluxes(solver.net(), space, solver.threads()), loads, solutions, 1);
  return sum.indicators;
}

// For each such load, the two neighbours between which it differs most.
bool merge_negative_parts(const network& net, const std::vector<values>& negative_loads,
                          const std::vector<std::size_t>& keep, coarse_space& space) {
  partition& aggregates = space.aggregates;
  std::vector<char> may_merge(aggregates.count, 1);
  for (const std::size_t v : keep) may_merge[aggregates.of[v]] = 0;
  for (const auto& fixed : fixed_aggregates(net, aggregates)) may_merge[fixed.first] = 0;
  const compact_graph quotient = quotient_of(net.magnitudes().rows(), aggregates);
  std::vector<vertex_pair> joined;
  for (const values& load : negative_loads) {
    std::pair<double, vertex_pair> best{0, {none, none}};
    data_of(quotient).each_edge([&](index /*e*/, index a, index b, double /*weight*/) {
      const double score = std::abs(load[a] - load[b]);
      if (may_merge[a] != 0 && may_merge[b] != 0 && score > best.first) best = {score, {a, b}};
    });
    if (best.first > 0) joined.push_back(best.second);
  }
  const partition merged = connected_parts(data_of(graph_of_shorts(aggregates.count, joined)));
  for (index& a : aggregates.of) a = merged.of[a];
  aggregates.count = merged.count;
  space.regions = aggregates;
  return !joined.empty();
}

}  // namespace hypercircle::detail
