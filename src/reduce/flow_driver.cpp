// A graph with one positive edge for each interface, fitted to the flows and the means. For flows
// its aggregates are split where the fit needs it, and for transport they are matched.

#include <hypercircle/aggregation/galerkin.hpp>

#include "reduce/aggregates/guided_start.hpp"
#include "reduce/flows/monitor_adaptation.hpp"
#include "reduce/flows/transport_guide.hpp"
#include "reduce/problem.hpp"

namespace hypercircle::detail {
namespace {

// With this many loads, the last fifth is left out of a first fit, and judges it.
constexpr std::size_t enough_to_leave_out = 10;

// With a tolerance, matching tries so many aggregates first.
constexpr std::size_t first_matched_count = 100;

// After matching. They take off about a third of the flows' error.
constexpr int rounds_of_moves = 2;

class flow_reducer {
 public:
  explicit flow_reducer(const reduction_problem& problem)
      : problem_(problem),
        space_(problem.first_space()),
        solutions_(rough_solutions(problem.solver->held(), problem.loads)),
        solver_(problem.solver->held()),
        count_(problem.loads.size()),
        seen_(count_ >= enough_to_leave_out ? count_ - count_ / 5 : count_),
        first_(targets_up_to(seen_)),
        all_(seen_ < count_ ? targets_up_to(count_) : flow_targets{}),
        goal_(problem.adaptation()) {
    goal_.tolerance = problem.options.tolerance;
    if (problem.options.match != reduction_match::transport) return;
    base_.emplace(solver_, problem.loads[0], first_);
    if (goal_.tolerance)
      goal_.max_aggregates =
          std::min(goal_.max_aggregates, first_matched_count + space_.aggregates.count);
  }

  reduced_network run() {
    for (int round = 1;; ++round) {
      const stop_reason reason = !problem_.adapts() ? stop_reason::nothing_to_split
                                 : base_            ? match()
                                                    : split();
      const true_flows flows(solver_, space_, problem_.loads, problem_.options.line_offsets,
                             problem_.request.visitor);
      reduced_network reduced =
          model_of(flows, fitted_graph(flows, seen_ < count_ ? all_ : first_, count_));
      const double error = reduced.result.flows.value().relative_error_upper;
      const bool stopped_early =
          reason == stop_reason::tolerance && !(error <= problem_.tolerance());
      if (stopped_early && round < most_rounds_of_splitting) {
        aim_higher(problem_.tolerance() / error);
        continue;
      }
      if (!stopped_early) reduced.result.stopped_by = reason;
      add_measurements(flows, reduced);
      add_time_bounds(problem_, reduced);
      return reduced;
    }
  }

 private:
  flow_targets targets_up_to(std::size_t end) const {
    return targets_for(solver_, space_.aggregates, problem_.loads.data(),
                       problem_.loads.data() + end, problem_.options);
  }

  values masses() const { return restrict_sums(space_.aggregates, first_.masses); }

  // What the monitored edges cannot use goes to the flows again.
  stop_reason split() {
    adaptation_goal for_flows = goal_;
    for_flows.max_aggregates -= aggregates_for_monitoring(goal_);
    if (for_flows.max_aggregates < goal_.max_aggregates &&
        for_flows.max_aggregates > space_.aggregates.count) {
      stop_reason reason = adapt_to_flows(*problem_.solver, first_, space_, for_flows);
      if (reason == stop_reason::max_aggregates)
        reason = adapt_to_monitored(solver_, space_, goal_);
      if (reason == stop_reason::visitor || space_.aggregates.count == goal_.max_aggregates)
        return reason;
    }
    return adapt_to_flows(*problem_.solver, first_, space_, goal_);
  }

  // Short of the limit, only the tolerance can end it.
  stop_reason match() {
    space_ = problem_.first_space();
    match_within(problem_.net(), base_.value().guide(), goal_.max_aggregates,
                 problem_.solver->threads(), space_);
    for (int round = 0; round < rounds_of_moves; ++round)
      fit_and_move_junctions(*problem_.solver, first_, space_, beat());
    if (!goal_.report(space_.aggregates.count, 1)) return stop_reason::visitor;
    return goal_.max_aggregates < problem_.most_aggregates ? stop_reason::tolerance
           : goal_.max_aggregates <= problem_.net().size() ? stop_reason::max_aggregates
                                                           : stop_reason::nothing_to_split;
  }

  // `ratio` is the tolerance over the error, which falls about as the root of the aggregates.
  void aim_higher(double ratio) {
    if (!base_) {
      goal_.tolerance = goal_.tolerance.value_or(0) * std::clamp(ratio, 0.3, 0.9);
      return;
    }
    const double growth = ratio > 0.5 ? std::max(1 / (ratio * ratio), 2.0) : 4;
    goal_.max_aggregates =
        std::min(problem_.most_aggregates,
                 static_cast<std::size_t>(growth * static_cast<double>(goal_.max_aggregates)));
  }

  std::function<void()> beat() const {
    return [this] {
      const index size = space_.aggregates.count;
      if (problem_.request.visitor && problem_.responses().is_sampled(size))
        call_out(problem_.request.visitor,
                 reduction_progress{reduction_stage::flow_fit, size, 0, 1});
    };
  }

  // With offsets that suit the first `count` loads.
  flow_graph fitted_graph(const true_flows& flows, const flow_targets& targets,
                          std::size_t count) const {
    const index size = space_.aggregates.count;
    const flow_effort effort{problem_.solver->threads(), false, beat()};
    const network free = network_of_edges(
        size, fit_flows(problem_.net(), space_, targets, effort).edges, signs::positive);
    network net(free.graph(),
                {fixed_aggregates(problem_.net(), space_.aggregates), free.conditions().leaks});
    if (problem_.options.offsets.value_or(false)) return flows.with_offsets(net, count);
    return {std::move(net), flows.line_offsets()};
  }

  reduced_network model_of(const true_flows& flows, const flow_graph& small) const {
    model_parts parts(model_kind::flows, problem_.large, space_, small.net,
                      judge_response(*problem_.solver, space_, edges_and_leaks(small.net),
                                     problem_.edge_goal(small.net.size()).tolerance,
                                     problem_.responses(), most_rounds_of_splitting));
    parts.offsets = small.offsets;
    take_centres(flows.offset_loads(small), parts.offset_loads, 1);
    reduced_network reduced = make_model(problem_, std::move(parts), solutions_);
    const format_rounding& format = reduced.answers->format();
    const auto as_load = [&](const values& y, const values& load) {
      return format.flux_drift(y, load);
    };
    const auto answer = [&](values load) {
      small.net.impose(load, 0);
      return reduced.answers->solve_small(load).potential;
    };
    reduced.result.flows =
        flows.judge(small, masses(), {as_load, format.leak_drift(), answer}, 0, count_);
    return reduced;
  }

  // What is reported beside the bounds.
  void add_measurements(const true_flows& flows, reduced_network& reduced) const {
    if (seen_ < count_)
      reduced.result.flows.value().relative_error_estimate =
          flows.judge(fitted_graph(flows, first_, seen_), masses(), {}, seen_, count_)
              .relative_error_upper;
    if (problem_.request.indicators != nullptr)
      write_indicators(problem_, reduced, flow_indicators(*problem_.solver, first_, space_));
    if (!base_) return;
    transport_report& report = reduced.result.transport.emplace(
        base_->compare(reduced.answers->reduced(), space_.aggregates));
    report.time_of_flight = problem_.large.extended(std::move(report.time_of_flight), infinity);
  }

  const reduction_problem& problem_;
  coarse_space space_;
  std::vector<load_solution> solutions_;
  engine solver_;
  std::size_t count_;  // of the loads
  std::size_t seen_;   // by the aggregates and the first fit
  flow_targets first_;
  flow_targets all_;  // if the first fit has not seen all
  adaptation_goal goal_;
  std::optional<base_flow> base_;  // for transport
};

}  // namespace

reduced_network reduce_to_flows(const reduction_problem& problem) {
  return flow_reducer(problem).run();
}

}  // namespace hypercircle::detail
