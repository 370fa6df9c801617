#include "reduce/stages.hpp"

#include "reduce/adaptation.hpp"
#include "reduce/capacities.hpp"
#include "reduce/checks.hpp"
#include "reduce/flow_adaptation.hpp"
#include "reduce/flow_bounds.hpp"
#include "reduce/goals.hpp"
#include "reduce/kron.hpp"
#include "reduce/reduced_model.hpp"
#include "reduce/sampled_reduction.hpp"
#include "reduce/sparsify.hpp"
#include "reduce/transfers.hpp"

namespace hypercircle::detail {
namespace {

// For so few terminals that no entry need be dropped.
constexpr double whole_basis_tolerance = 1e-4;

// Splitting stops on an estimate. If the guarantee then misses the tolerance, it goes on so often.
constexpr int most_rounds_of_splitting = 8;

// Each round of merging removes the negative directions that were found, and seldom leaves others.
constexpr int most_rounds_of_merging = 20;

// With this many loads, the last fifth is left out of a first fit to flows, and judges it.
constexpr std::size_t enough_to_leave_out = 10;

// Refers to its arguments.
class reducer {
 public:
  reducer(const load_map& large, const std::vector<values>& loads, const reduction_options& options,
          const reduction_visitor& visitor, std::size_t most_measured)
      : large_(large),
        net_(large.net()),
        loads_(loads),
        options_(options),
        visitor_(visitor),
        threads_(usable_threads(options.threads)),
        tolerance_(options.tolerance.value_or(infinity)),
        limit_(aggregate_limit(net_, options)),
        most_measured_(most_measured),
        solutions_(rough_solutions(net_, loads, options.threads)) {}

  reduced_network run(partition user_zones, bool are_loads_given) {
    if (!options_.terminals.empty()) {
      eliminate();
    } else {
      zones_ = first_zoning(net_, std::move(user_zones), options_);
      const bool is_cramped = zones_.aggregates.count > limit_;
      if (adapts(options_) && (is_cramped || options_.drops_idle_components))
        join_dead_ends(net_, are_loads_given ? loads_ : std::vector<values>{}, options_.keep,
                       zones_);
      check_counts(net_, zones_.aggregates, limit_);
      check_transfers(options_, zones_.aggregates.count);
      options_.match == reduction_match::flows ? match_flows() : match_response();
    }
    if (options_.transfers) find_transfers(net_, zones_, options_.threads, visitor_, result_);
    result_.converged = result_.converged && result_.transfer_error_upper <= transfer_tolerance;
    for (const load_solution& solved : solutions_)
      result_.variations.push_back(variation_upper(solved, zones_.aggregates, model_->shares()));
    if (const std::vector<double>& given = options_.capacities; !given.empty())
      result_.capacities = reduced_capacities(*model_, {given.begin(), given.end()},
                                              options_.shares.empty(), options_.threads);
    const values shares = large_.extended(model_->shares().share, 0);
    result_.shares.assign(shares.begin(), shares.end());
    return {std::move(result_),
            {large_.extended(zones_.aggregates.of, none), zones_.aggregates.count},
            std::move(model_)};
  }

 private:
  model_parts parts_for(grounded_graph reduced) const {
    for (const auto& [a, value] : fixed_aggregates(net_, zones_.aggregates))
      reduced.conditions.fixed.emplace_back(a, value);
    model_parts parts{large_, zones_, std::move(reduced)};
    parts.terminal_count = count_of(options_.terminals);
    parts.format = options_.format;
    return parts;
  }

  // Returns the largest relative error of any load.
  double finish(model_parts parts) {
    model_ = std::make_shared<const reduced_model_data>(std::move(parts), threads_);
    static_cast<grounded_graph&>(result_) = model_->parts().reduced;
    result_.response = model_->format().response(std::min(edge_goal().tolerance, 1.0));
    result_.response_risk = model_->parts().response_risk;
    result_.format_rounding = model_->format().share();
    result_.loads.clear();
    double worst = 0;
    for (std::size_t k = 0; k < loads_.size(); ++k) {
      if (visitor_ && result_.response_risk > 0)
        call_out(visitor_, reduction_progress{reduction_stage::bounds, k, loads_.size(), worst});
      // These loads were solved for, which bounds |u| better than the reduced graph can.
      error_bounds& error = result_.loads.emplace_back(model_->answer(loads_[k], true).error);
      error.relative_upper =
          std::min(error.relative_upper, round_up(widen(wide{error.upper} / solutions_[k].norm)));
      worst = std::max(worst, error.relative_upper);
    }
    result_.converged =
        worst <= tolerance_ && distance_from_one(result_.response) <=
                                   response_tolerance_for(options_, zones_.aggregates.count);
    if (const auto& basis = model_->parts().basis) {
      const double all = all_loads_error(basis->bounds, result_.response, net_.has_fixed());
      result_.basis = {basis->bounds.error, all * (1 + 4 * rounding_room), basis->entries.size()};
      result_.converged =
          result_.converged && basis->bounds.error <= options_.basis_tolerance.value_or(infinity);
    }
    return worst;
  }

  sparsity_goal edge_goal() const { return edge_goal_for(net_, options_, zones_.aggregates.count); }
  bool is_sampled() const { return zones_.aggregates.count > most_measured_; }

  response_sampler sampler() const {
    return {net_, zones_, most_rounds_of_splitting, options_.threads, visitor_};
  }

  basis_goal basis_target() const {
    const bool is_whole =
        !options_.terminals.empty() && zones_.aggregates.count <= usual_basis_entries;
    return {options_.basis_tolerance.value_or(is_whole ? whole_basis_tolerance
                                                       : default_basis_tolerance),
            options_.basis_tolerance.has_value()};
  }

  // The square of a basis's error is a difference from the response, which must be known that well.
  measured_response measure() const {
    const double for_basis = options_.basis ? std::pow(basis_target().tolerance, 2) / 2 : infinity;
    return measure_response(net_, zones_, std::min(edge_goal().tolerance, for_basis),
                            options_.threads, visitor_);
  }

  std::shared_ptr<const sparse_basis> basis_for(const measured_response& response) const {
    return std::make_shared<const sparse_basis>(
        build_basis(released(net_, zones_.aggregates, share_matrix(zones_)), zones_, response,
                    basis_target(), options_.threads, visitor_));
  }

  void eliminate() {
    zones_ = terminal_zoning(net_, options_.terminals);
    check_edge_limit(net_, zones_.aggregates, options_.max_edges);
    check_transfers(options_, zones_.aggregates.count);
    kron_equivalent found =
        eliminate_others(net_, zones_, count_of(options_.terminals), edge_goal(),
                         {most_measured_, options_.threads, visitor_});
    model_parts parts = parts_for(std::move(found.reduced));
    parts.response = found.response;
    parts.response_risk = found.response_risk;
    parts.gap = found.gap;
    if (options_.basis && !is_sampled()) {
      if (const measured_response response = measure(); !response.is_indefinite)
        parts.basis = basis_for(response);
    }
    finish(std::move(parts));
    result_.equivalent_edges = std::move(found.equivalent_edges);
    result_.converged =
        result_.converged &&
        num_edges(result_.graph) + result_.conditions.leaks.size() <= edge_goal().max_edges;
  }

  measured_response definite_response() {
    for (int round = 0;; ++round) {
      measured_response found = measure();
      const bool may_merge =
          found.is_indefinite && adapts(options_) && round < most_rounds_of_merging;
      if (may_merge && merge_negative_parts(net_, found.negative_loads, options_.keep, zones_))
        continue;
      require_definite(found);
      return found;
    }
  }

  model_parts measured_parts() {
    measured_response response = definite_response();
    const arc_list edges = sparse_edges(response, edge_goal(), visitor_);
    model_parts parts = parts_for(graph_of_edges(zones_.aggregates.count, edges));
    parts.response = confirmed_response(response, edges);
    if (options_.basis) parts.basis = basis_for(response);
    parts.measured = std::move(response);
    return parts;
  }

  model_parts sampled_parts() {
    if (adapts(options_)) number_by_first_members(zones_);
    response_sampler samples = sampler();
    const sampled_graph found = samples.fit(edge_goal());
    model_parts parts = parts_for(graph_of_edges(zones_.aggregates.count, found.edges));
    parts.response = found.response;
    parts.response_risk = sampled_response_risk;
    const auto is_negative = [](const arc& e) { return e.weight < 0; };
    if (std::any_of(found.edges.begin(), found.edges.end(), is_negative)) parts.gap = samples.gap();
    return parts;
  }

  void match_response() {
    adaptation_goal goal{limit_,
                         {},
                         adapts(options_) && net_.is_signed() &&
                             !engine(net_, options_.threads, false).inner().basis().is_definite};
    if (adapts(options_) && !options_.max_aggregates && limit_ > most_reduced_aggregates &&
        !has_definite_matrix(net_, zones_, options_.threads))
      goal.max_aggregates = most_reduced_aggregates;
    // With a response within e and |t| = s |u|, the bound is at most (e (1 - s) + s) / (1 - 2 s).
    if (options_.tolerance)
      goal.rest_share = (1 - edge_goal().tolerance / tolerance_) / (2 + 1 / tolerance_);
    for (int round = 1;; ++round) {
      if (adapts(options_))
        result_.stopped_by =
            adapt_zoning(net_, loads_, solutions_, zones_, goal, options_.threads, visitor_);
      check_edge_limit(net_, zones_.aggregates, options_.max_edges);
      const double worst = finish(is_sampled() ? sampled_parts() : measured_parts());

      // Only with negative weights can the local flux promise too much.
      const bool splits_on =
          worst > tolerance_ && net_.is_signed() && result_.stopped_by == stop_reason::tolerance;
      if (!splits_on) return;
      if (round == most_rounds_of_splitting)
        return void(result_.stopped_by = stop_reason::nothing_to_split);
      *goal.rest_share *= std::clamp(tolerance_ / worst, 0.1, 0.7);
    }
  }

  grounded_graph fitted_to_flows(const std::vector<flow_sample>& samples) const {
    const auto beat = [this] {
      const reduction_progress now{reduction_stage::flow_fit, zones_.aggregates.count, 0, 1};
      if (visitor_ && is_sampled()) call_out(visitor_, now);
    };
    return fit_flows(net_, zones_, samples, {false, threads_, beat}).reduced;
  }

  // The miss for the loads from `fitted` on, of a graph that has seen only those before.
  double left_out_miss(const true_flows& flows, const std::vector<flow_sample>& samples,
                       std::size_t fitted) const {
    const grounded_graph trial = parts_for(fitted_to_flows(samples)).reduced;
    const network reduced = make_network(numbering(trial.graph), trial.weight());
    const values offsets =
        options_.offsets ? flows.mean_offsets(reduced, 0, fitted) : flows.line_offsets();
    return flows.judge(reduced, offsets, nullptr, fitted, loads_.size()).relative_error_upper;
  }

  void match_flows() {
    const engine solver(net_, options_.threads);
    const std::size_t count = loads_.size();
    const std::size_t fitted = count >= enough_to_leave_out ? count - count / 5 : count;
    const std::vector<flow_sample> first =
        flow_samples(solver, loads_.data(), loads_.data() + fitted, options_);
    const std::vector<flow_sample> all =
        fitted < count ? flow_samples(solver, loads_.data(), loads_.data() + count, options_)
                       : std::vector<flow_sample>{};
    double enough = options_.tolerance.value_or(0);
    for (int round = 1;; ++round) {
      if (adapts(options_))
        result_.stopped_by = adapt_to_flows(net_, first, zones_, {limit_, enough, options_.keep},
                                            threads_, visitor_);
      const true_flows flows(solver, zones_.aggregates, loads_, options_.line_offsets, visitor_);
      finish_flows(flows, fitted_to_flows(all.empty() ? first : all));
      const double miss = result_.flows->relative_error_upper;
      result_.converged = miss <= tolerance_;
      if (!result_.converged && result_.stopped_by == stop_reason::tolerance) {
        enough *= std::clamp(tolerance_ / miss, 0.3, 0.9);
        if (round < most_rounds_of_splitting) continue;
        result_.stopped_by = stop_reason::nothing_to_split;
      }
      if (fitted < count)
        result_.flows->relative_error_estimate = left_out_miss(flows, first, fitted);
      return;
    }
  }

  void finish_flows(const true_flows& flows, grounded_graph reduced) {
    model_parts parts = parts_for(std::move(reduced));
    const network small = make_network(numbering(parts.reduced.graph), parts.reduced.weight());
    const values offsets =
        options_.offsets ? flows.mean_offsets(small, 0, loads_.size()) : flows.line_offsets();
    parts.offsets = offsets;

    // An indefinite response has no interval. The flows do not need one.
    const arc_list edges = edges_of_graph(parts.reduced);
    if (is_sampled()) {
      parts.response = sampler().judge(edges, edge_goal().tolerance);
      parts.response_risk = sampled_response_risk;
    } else {
      const measured_response& response = parts.measured.emplace(measure());
      parts.response = response.is_indefinite ? interval{-infinity, infinity}
                                              : confirmed_response(response, edges);
    }
    finish(std::move(parts));
    result_.flows = flows.judge(small, offsets, &model_->format(), 0, loads_.size());
  }

  const load_map& large_;
  const network& net_;
  const std::vector<values>& loads_;
  const reduction_options& options_;
  const reduction_visitor& visitor_;
  int threads_;
  double tolerance_;
  std::size_t limit_;
  std::size_t most_measured_;
  std::vector<load_solution> solutions_;
  zoning zones_;
  reduction result_;
  std::shared_ptr<const reduced_model_data> model_;
};

}  // namespace

reduced_network run_stages(const load_map& large, const std::vector<values>& loads,
                           bool are_loads_given, partition user_zones,
                           const reduction_options& options, const reduction_visitor& visitor,
                           std::size_t most_measured) {
  return reducer(large, loads, options, visitor, most_measured)
      .run(std::move(user_zones), are_loads_given);
}

}  // namespace hypercircle::detail
