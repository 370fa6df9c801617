// The stages of reduce, in order: aggregates, their response, the edges, the guarantees.

#include <hypercircle/graph/generators.hpp>

#include "reduce/adaptation.hpp"
#include "reduce/format_rounding.hpp"
#include "reduce/reduced_model.hpp"
#include "reduce/sparsify.hpp"
#include "reduce/transfers.hpp"
#include "solve/parts.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t default_aggregates = 100;
constexpr std::uint64_t probing_load_count = 3;

bool adapts(const reduction_options& options) {
  return !options.use_zones && options.terminals.empty();
}

void check_reduction_options(const network& net, const reduction_options& options) {
  const auto demand = [](bool holds, const std::string& rule) {
    if (!holds) throw input_error(rule);
  };
  demand(net.size() > 0, "the graph has no vertices");
  demand(options.response_tolerance > 0,
         "the response's tolerance must be above 0, but is " + to_text(options.response_tolerance));
  demand(options.tolerance.value_or(1) > 0,
         "the tolerance must be above 0, but is " + to_text(options.tolerance.value_or(1)));
  const std::size_t wanted = std::max(options.max_aggregates.value_or(0), options.terminals.size());
  demand(wanted <= most_reduced_aggregates,
         std::to_string(wanted) + " aggregates are past the limit of 2,000");
  demand(options.terminals.empty() ||
             (!options.use_zones && options.keep.empty() && options.shares.empty()),
         "terminals go with neither zones, kept vertices nor shares");
}

void check_counts(const network& net, const partition& aggregates, std::size_t limit) {
  if (aggregates.count <= limit) return;
  throw input_error("there must be at least " + std::to_string(aggregates.count) +
                    " aggregates, past the limit of " +
                    (limit == most_reduced_aggregates ? "2,000" : std::to_string(limit)) +
                    "; each zone, terminal, component and kept vertex needs one" +
                    (net.has_fixed() ? ", and so does each fixed value" : ""));
}

void check_edge_limit(const network& net, const partition& aggregates, std::size_t max_edges) {
  if (max_edges >= aggregates.count) return;
  const network coarse = net.magnitudes().contracted(aggregates, false);
  std::size_t needed = coarse.size();
  for (index c = 0; c < coarse.components().count; ++c) needed -= coarse.floats(c) ? 1U : 0U;
  if (needed <= max_edges) return;
  throw input_error("it takes " + std::to_string(needed) + " edges to connect " +
                    std::to_string(aggregates.count) + " aggregates, but the limit is " +
                    std::to_string(max_edges));
}

// Edges to the ground become leaks.
grounded_graph graph_of(const network& net, const partition& aggregates, const node_tree& tree,
                        const tree_edges& edges) {
  grounded_graph reduced;
  array<arc> arcs;
  for (const arc& e : edges) {
    const auto [a, b] = std::minmax(tree.node[e.from], tree.node[e.to]);
    if (b == aggregates.count) {
      reduced.conditions.leaks.emplace_back(a, e.weight);
    } else {
      arcs.push_back({a, b, e.weight});
    }
  }
  std::sort(reduced.conditions.leaks.begin(), reduced.conditions.leaks.end());
  reduced.graph = assemble(rows_of(aggregates.count, std::move(arcs)), symmetrize::refuse,
                           name_by_number, nullptr, signs::any);
  std::vector<char> is_listed(aggregates.count, 0);
  for (index i = 0; i < net.size(); ++i) {
    if (net.is_fixed(i) && std::exchange(is_listed[aggregates.of[i]], 1) == 0)
      reduced.conditions.fixed.emplace_back(aggregates.of[i], net.fixed_value(i));
  }
  return reduced;
}

// The bounds hold for the answer as it was computed, and for the exact one of the reduced graph as
// its format holds it. `norm` is from a solve, which bounds |u| better than the reduced graph can.
error_bounds fitted_error(const reduced_model_data& answers, const format_rounding& format,
                          const values& load, double norm) {
  const reduced_answer answer = answers.answer(load, true);
  error_bounds error =
      with_drift(answer.error, format.drift({answer.potential.begin(), answer.potential.end()},
                                            {answer.load.begin(), answer.load.end()},
                                            answers.residual_of(answer)));
  error.relative_upper = std::min(error.relative_upper, round_up(widen(wide{error.upper} / norm)));
  return error;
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
  std::vector<values> translated;
  const network net =
      stated.translates_loads() ? stated.translate(translated = right_hand_sides) : stated;
  const std::vector<values>& given = stated.translates_loads() ? translated : right_hand_sides;
  check_reduction_options(net, options);
  for (const values& load : given) net.check_load(load, options.balance);
  const std::size_t limit = options.max_aggregates.value_or(
      adapts(options) && !options.tolerance ? default_aggregates : most_reduced_aggregates);
  zoning zones = first_zoning(net, std::move(user_zones), options);
  check_counts(net, zones.aggregates, limit);
  const bool needs_probes = given.empty() && (adapts(options) || options.tolerance);
  const std::vector<values> probes = needs_probes ? probing_loads(net) : std::vector<values>{};
  const std::vector<values>& loads = needs_probes ? probes : given;
  const std::vector<double> norms =
      loads.empty() ? std::vector<double>{} : solution_norms(net, loads, options.threads);

  // With a response within e and |t| = s |u|, the bound is at most (e (1 - s) + s) / (1 - 2 s).
  const double tolerance = options.tolerance.value_or(infinity);
  const double e = std::min(options.response_tolerance, tolerance / 3);
  reduction result;
  if (adapts(options)) {
    adaptation_goal goal{
        limit,
        {},
        net.is_signed() && !engine(net, options.threads, false).inner().basis().is_definite};
    if (options.tolerance) goal.rest_share = (1 - e / tolerance) / (2 + 1 / tolerance);
    result.stopped_by = adapt_zoning(net, loads, norms, zones, goal, options.threads, visitor);
  }
  check_edge_limit(net, zones.aggregates, options.max_edges);

  measured_response response = measure_response(net, zones, e, options.threads, visitor);
  // A Kron equivalent adds no negative weight, so its approximations need none either.
  const tree_edges edges = sparse_edges(
      response,
      {e, options.max_edges, options.positive || (!options.terminals.empty() && !net.is_signed())},
      visitor);
  static_cast<grounded_graph&>(result) = graph_of(net, zones.aggregates, response.tree, edges);
  result.response = confirmed_response(response, edges);
  if (options.transfers) find_transfers(net, zones, options.threads, visitor, result);

  auto answers = std::make_shared<const reduced_model_data>(
      stated, net, zones, std::move(response), result, usable_threads(options.threads));
  result.shares.assign(answers->shares().share.begin(), answers->shares().share.end());
  const format_rounding format(answers->reduced(), answers->response(), result.response,
                               options.format);
  result.response = format.response(std::min(e, 1.0));
  result.format_rounding = format.share();
  result.converged = distance_from_one(result.response) <= options.response_tolerance &&
                     result.transfer_error_upper <= transfer_tolerance;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    result.loads.push_back(fitted_error(*answers, format, loads[k], norms[k]));
    result.converged = result.converged && result.loads[k].relative_upper <= tolerance;
  }
  return {std::move(result), std::move(zones.aggregates), std::move(answers)};
}

}  // namespace hypercircle::detail
