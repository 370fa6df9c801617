// The stages of reduce, in order: the network, its aggregates, the reduced graph, the guarantees.

#include <hypercircle/graph/generators.hpp>

#include "reduce/adaptation.hpp"
#include "reduce/capacities.hpp"
#include "reduce/checks.hpp"
#include "reduce/flow_adaptation.hpp"
#include "reduce/flow_bounds.hpp"
#include "reduce/kron.hpp"
#include "reduce/reduced_model.hpp"
#include "reduce/transfers.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t default_aggregates = 100;
constexpr std::uint64_t probing_load_count = 3;

constexpr double whole_basis_tolerance =
    1e-4;  // for so few terminals that no entry need be dropped

// Splitting stops on an estimate. If the guarantee then misses the tolerance, it goes on so often.
constexpr int most_rounds_of_splitting = 8;

// Each round of merging removes the negative directions that were found, and seldom leaves others.
constexpr int most_rounds_of_merging = 20;

// With this many loads, the last fifth is left out of a first fit to flows, and judges it.
constexpr std::size_t enough_to_leave_out = 10;

bool adapts(const reduction_options& options) {
  return !options.use_zones && options.terminals.empty();
}

std::size_t aggregate_limit(const reduction_options& options) {
  return options.max_aggregates.value_or(
      adapts(options) && !options.tolerance ? default_aggregates : most_reduced_aggregates);
}

// The options for the network without its idle components.
reduction_options restricted_options(reduction_options options, const load_map& large) {
  if (large.kept().empty()) return options;
  const indices place = large.extended(singletons(large.net().size()).of, none);
  for (std::size_t& v : options.keep) v = place[v];
  for (std::size_t& v : options.terminals) v = place[v];
  if (options.shares.size() == place.size()) options.shares = large.restricted(options.shares);
  if (!options.capacities.empty()) options.capacities = large.restricted(options.capacities);
  std::vector<weighted_edge> lines;
  for (const auto& [from, to, offset] : options.line_offsets) {
    if (offset != 0 && place[from] != none) lines.push_back({place[from], place[to], offset});
  }
  options.line_offsets = std::move(lines);
  return options;
}

// Refers to its arguments.
class reducer {
 public:
  reducer(const load_map& large, const std::vector<values>& loads, const reduction_options& options,
          const reduction_visitor& visitor)
      : large_(large),
        net_(large.net()),
        loads_(loads),
        options_(options),
        visitor_(visitor),
        threads_(usable_threads(options.threads)),
        tolerance_(options.tolerance.value_or(infinity)),
        response_tolerance_(std::min(options.response_tolerance, tolerance_ / 3)),
        solutions_(rough_solutions(net_, loads, options.threads)) {}

  reduced_network run(partition user_zones, bool are_loads_given) {
    if (!options_.terminals.empty()) {
      eliminate();
    } else {
      zones_ = first_zoning(net_, std::move(user_zones), options_);
      const bool is_cramped = zones_.aggregates.count > aggregate_limit(options_);
      if (adapts(options_) && (is_cramped || options_.drops_idle_components))
        join_dead_ends(net_, are_loads_given ? loads_ : std::vector<values>{}, options_.keep,
                       zones_);
      check_counts(net_, zones_.aggregates, aggregate_limit(options_));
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
    result_.response = model_->format().response(std::min(response_tolerance_, 1.0));
    result_.format_rounding = model_->format().share();
    result_.loads.clear();
    double worst = 0;
    for (std::size_t k = 0; k < loads_.size(); ++k) {
      // These loads were solved for, which bounds |u| better than the reduced graph can.
      error_bounds& error = result_.loads.emplace_back(model_->answer(loads_[k], true).error);
      error.relative_upper =
          std::min(error.relative_upper, round_up(widen(wide{error.upper} / solutions_[k].norm)));
      worst = std::max(worst, error.relative_upper);
    }
    result_.converged =
        distance_from_one(result_.response) <= options_.response_tolerance && worst <= tolerance_;
    if (const auto& basis = model_->parts().basis) {
      const double all = all_loads_error(basis->bounds, result_.response, net_.has_fixed());
      result_.basis = {basis->bounds.error, all * (1 + 4 * rounding_room), basis->entries.size()};
      result_.converged =
          result_.converged && basis->bounds.error <= options_.basis_tolerance.value_or(infinity);
    }
    return worst;
  }

  sparsity_goal edge_goal() const {
    return {response_tolerance_, options_.max_edges, options_.positive};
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
    return measure_response(net_, zones_, std::min(response_tolerance_, for_basis),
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
    kron_equivalent found = eliminate_others(net_, zones_, count_of(options_.terminals),
                                             edge_goal(), options_.threads, visitor_);
    model_parts parts = parts_for(std::move(found.reduced));
    parts.response = found.response;
    parts.gap = found.gap;
    if (options_.basis && zones_.aggregates.count <= most_reduced_aggregates) {
      if (const measured_response response = measure(); !response.is_indefinite)
        parts.basis = basis_for(response);
    }
    finish(std::move(parts));
    result_.equivalent_edges = std::move(found.equivalent_edges);
    result_.converged =
        result_.converged &&
        num_edges(result_.graph) + result_.conditions.leaks.size() <= options_.max_edges;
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

  void match_response() {
    adaptation_goal goal{aggregate_limit(options_),
                         {},
                         adapts(options_) && net_.is_signed() &&
                             !engine(net_, options_.threads, false).inner().basis().is_definite};
    // With a response within e and |t| = s |u|, the bound is at most (e (1 - s) + s) / (1 - 2 s).
    if (options_.tolerance)
      goal.rest_share = (1 - response_tolerance_ / tolerance_) / (2 + 1 / tolerance_);
    for (int round = 1;; ++round) {
      if (adapts(options_))
        result_.stopped_by =
            adapt_zoning(net_, loads_, solutions_, zones_, goal, options_.threads, visitor_);
      check_edge_limit(net_, zones_.aggregates, options_.max_edges);
      measured_response response = definite_response();
      const tree_edges edges = sparse_edges(response, edge_goal(), visitor_);
      model_parts parts = parts_for(graph_of_edges(zones_.aggregates.count, response.tree, edges));
      parts.response = confirmed_response(response, edges);
      if (options_.basis) parts.basis = basis_for(response);
      parts.measured = std::move(response);
      const double worst = finish(std::move(parts));

      // Only with negative weights can the local flux promise too much.
      const bool splits_on =
          worst > tolerance_ && net_.is_signed() && result_.stopped_by == stop_reason::tolerance;
      if (!splits_on) return;
      if (round == most_rounds_of_splitting)
        return void(result_.stopped_by = stop_reason::nothing_to_split);
      *goal.rest_share *= std::clamp(tolerance_ / worst, 0.1, 0.7);
    }
  }

  // The miss for the loads from `fitted` on, of a graph that has seen only those before.
  double left_out_miss(const true_flows& flows, const std::vector<flow_sample>& samples,
                       std::size_t fitted) const {
    const grounded_graph trial =
        parts_for(fit_flows(net_, zones_, samples, false, threads_).reduced).reduced;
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
        result_.stopped_by =
            adapt_to_flows(net_, first, zones_, {aggregate_limit(options_), enough, options_.keep},
                           threads_, visitor_);
      const true_flows flows(solver, zones_.aggregates, loads_, options_.line_offsets, visitor_);
      finish_flows(flows,
                   fit_flows(net_, zones_, all.empty() ? first : all, false, threads_).reduced);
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
    const measured_response& response = parts.measured.emplace(
        measure_response(net_, zones_, response_tolerance_, options_.threads, visitor_));
    parts.response =
        response.is_indefinite
            ? interval{-infinity, infinity}
            : confirmed_response(response, edges_of_graph(response.tree, parts.reduced));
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
  double response_tolerance_;
  std::vector<load_solution> solutions_;
  zoning zones_;
  reduction result_;
  std::shared_ptr<const reduced_model_data> model_;
};

indices vertices_to_keep(const network& net, const std::vector<values>& loads,
                         const reduction_options& options) {
  const bool would_not_fit = net.components().count > aggregate_limit(options) && adapts(options);
  if (options.use_zones || !(options.drops_idle_components || would_not_fit)) return {};
  return vertices_in_use(net, loads, options.terminals.empty() ? options.keep : options.terminals);
}

}  // namespace

std::vector<values> probing_loads(const network& net) {
  std::vector<values> loads;
  for (std::uint64_t seed = 1; seed <= probing_load_count; ++seed)
    loads.push_back(smoothed_noise(net, smooth_load_steps, seed));
  return loads;
}

reduced_network reduce_with_guarantee(const network& stated,
                                      const std::vector<values>& right_hand_sides,
                                      partition user_zones, const reduction_options& options,
                                      const reduction_visitor& visitor) {
  const default_rounding guard;
  const method_scope method(options.method);
  check_reduction_options(stated, options);
  if (!options.capacities.empty()) check_capacities(stated, options.capacities);
  std::vector<values> own;  // the loads, if they are not the ones that were given
  const network plain =
      stated.translates_loads() ? stated.translate(own = right_hand_sides) : stated;
  const std::vector<values>& given = stated.translates_loads() ? own : right_hand_sides;
  for (const values& load : given) plain.check_load(load, options.balance);

  const load_map large(stated, plain, vertices_to_keep(plain, given, options));
  if (!large.kept().empty()) {
    own.resize(given.size());
    for (std::size_t k = 0; k < own.size(); ++k) own[k] = large.restricted(given[k]);
  }
  const bool needs_loads =
      adapts(options) || options.tolerance || options.match == reduction_match::flows;
  const bool are_loads_given = !given.empty();
  if (!are_loads_given && needs_loads) own = probing_loads(large.net());
  const reduction_options chosen = restricted_options(options, large);
  return reducer(large, own.empty() ? given : own, chosen, visitor)
      .run(std::move(user_zones), are_loads_given);
}

}  // namespace hypercircle::detail
