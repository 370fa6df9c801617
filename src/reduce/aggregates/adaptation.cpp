#include <hypercircle/detail/graph/components.hpp>

#include "reduce/aggregates/adaptation.hpp"
#include "reduce/aggregates/indicator_table.hpp"

namespace hypercircle::detail {
namespace {

// Below this |t| / |u| a load has nothing more to gain from a split.
constexpr double negligible_oscillation = 1e-6;

constexpr double probe_weight = 0.1;  // of loads that nobody has asked for

class oscillation_estimator final : public aggregate_estimator {
 public:
  oscillation_estimator(const large_solver& solver, const std::vector<values>& loads,
                        const std::vector<load_solution>& solutions, coarse_space& space,
                        const adaptation_goal& goal)
      : solver_(solver),
        space_(space),
        goal_(goal),
        table_(solver, space, goal.tolerance.has_value()) {
    for (std::size_t k = 0; k < loads.size(); ++k)
      table_.add_oscillation(loads[k], solutions[k], 1);
    load_terms_ = table_.term_count();
    for (std::size_t k = 0; !goal.tolerance && k < loads.size(); ++k)
      table_.add_variation(loads[k], solutions[k]);
  }

  std::optional<stop_reason> estimate() override {
    const index count = space_.aggregates.count;
    if (std::exchange(last_count_, count) < count) space_.regions = space_.aggregates;
    table_.update();
    // The model's bounds will come from one flux for all aggregates, which differs a little.
    if (goal_.tolerance && table_.worst_of(load_terms_) <= *goal_.tolerance) table_.update_all();
    const double worst = table_.worst_of(load_terms_);
    if (!goal_.tolerance && worst <= negligible_oscillation && probes_.empty()) add_probes();
    const bool go_on = goal_.report(count, worst);
    if (goal_.tolerance && worst <= *goal_.tolerance) return stop_reason::tolerance;
    if (!go_on) return stop_reason::visitor;
    if (!goal_.tolerance && table_.worst_of(table_.term_count()) <= negligible_oscillation &&
        count < goal_.max_aggregates)
      return stop_reason::nothing_to_split;
    return {};
  }
  values indicators() override { return table_.indicators(); }
  const values& guide(index /*aggregate*/) override { return table_.guide(); }

 private:
  // Once the loads are resolved, some aggregates go to loads that may come later.
  void add_probes() {
    probes_ = probing_loads(solver_.net());
    const std::vector<load_solution> probed = rough_solutions(solver_.held(), probes_);
    for (std::size_t k = 0; k < probes_.size(); ++k)
      table_.add_oscillation(probes_[k], probed[k], probe_weight);
    table_.update_all();
  }

  const large_solver& solver_;
  coarse_space& space_;
  const adaptation_goal& goal_;
  indicator_table table_;
  std::size_t load_terms_ = 0;
  index last_count_ = none;
  std::vector<values> probes_;
};

}  // namespace

network network_to_split(const large_solver& solver, const partition& aggregates) {
  const network& net = solver.net();
  if (!net.is_signed() || solver.held().inner().basis().is_definite) return net;
  numbered_boundary conditions{{}, {}, net.shorts()};
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    if (weight < 0 && aggregates.of[i] == aggregates.of[j] && !net.is_fixed(i))
      conditions.shorts.emplace_back(i, j);
  });
  conditions.fixed = net.conditions().fixed;
  return net.with(net.graph(), conditions);
}

stop_reason adapt_to_loads(const large_solver& solver, const std::vector<values>& loads,
                           const std::vector<load_solution>& solutions, coarse_space& space,
                           const adaptation_goal& goal) {
  oscillation_estimator estimator(solver, loads, solutions, space, goal);
  return adapt_aggregates(network_to_split(solver, space.aggregates), space.aggregates, estimator,
                          rules_for(space, goal, bulk_marking{}.share, {}));
}

values oscillation_indicators(const large_solver& solver, const std::vector<values>& loads,
                              const std::vector<load_solution>& solutions,
                              const coarse_space& space) {
  indicator_table table(solver, space, true);
  for (std::size_t k = 0; k < loads.size(); ++k) table.add_oscillation(loads[k], solutions[k], 1);
  table.update();
  return table.indicators();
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
