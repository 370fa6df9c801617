// What the report says of a reduced graph, and of a model's answers.

#include <cfloat>
#include <cmath>

#include "cli/text_report.hpp"
#include "io/circuits/line_limits.hpp"

namespace hypercircle::cli {
namespace {

// A relative error above this gets advice. From 1 on, a note gives it.
constexpr double poor_bound = 0.25;

bool is_poor(double relative_error) {
  return relative_error > poor_bound && relative_error < 1;
}

std::string loads_named(const arguments& args, const report& r) {
  if (args.loads.empty() && args.dispatch.empty() && r.loads.size() == 3)
    return "For three smooth loads";
  return r.loads.size() == 1 ? "For this load"
                             : "For each of the " + how_many(r.loads.size(), "load");
}

std::string small_phrase(const report& r, const reduction& reduced) {
  const std::size_t count = r.aggregates.value_or(0);
  return (reduced.terminal_count > 0 ? how_many(count, "vertex", "vertices")
                                     : how_many(count, "aggregate")) +
         " and " + how_many(num_edges(reduced.graph), "edge");
}

void judge_response(const reduction& reduced, verdict& said) {
  const auto [lower, upper] = reduced.response;
  if (lower < 0 || !(upper < HUGE_VAL)) {
    said.advice.emplace_back(lower < 0
                                 ? "The matrix is indefinite, so nothing is promised for "
                                   "resistances in the reduced graph."
                                 : "No bound was found for resistances in the reduced graph.");
    return;
  }
  said.guaranteed.push_back(
      std::string("Every resistance between ") +
      (reduced.terminal_count > 0 ? "the kept vertices" : "aggregates") + " is within " +
      percent_above(detail::distance_from_one(reduced.response)) + " of the true one" +
      (reduced.response_risk > 0 ? ", but for a chance of " + above(reduced.response_risk, 2) + "."
                                 : "."));
  if (reduced.basis)
    said.guaranteed.push_back("For every load, the model's mean potentials are within " +
                              percent_above(reduced.basis->all_loads_error_upper) +
                              " in the energy norm.");
}

void judge_flows(const arguments& args, const report& r, const flow_report& flows, verdict& said) {
  const double power = r.units.base_power;
  const std::string loads = r.loads.empty() ? "For the loads of the fit" : loads_named(args, r);
  said.guaranteed.push_back(
      loads + ", no flow between two aggregates is off by more than " +
      (power > 0 ? above(flows.error_upper * power * (1 + 4 * DBL_EPSILON), 3) + " MW."
                 : above(flows.error_upper, 3) + "."));
  said.guaranteed.push_back("Taken together, those flows are within " +
                            percent_above(flows.relative_error_upper) + " in the 2-norm.");
  if (flows.relative_mean_error_upper < HUGE_VAL)
    said.guaranteed.push_back("The mean potentials are within " +
                              percent_above(flows.relative_mean_error_upper) +
                              " of their spread, in the 2-norm.");
  if (flows.relative_error_estimate)
    said.measured.push_back("For loads that a first fit did not see, the flows were off by " +
                            percent_near(*flows.relative_error_estimate) + ".");
  if (is_poor(flows.relative_error_upper) || is_poor(flows.relative_mean_error_upper))
    said.advice.emplace_back(
        "For a closer fit, raise --max-aggregates, or list the vertices that matter in --keep.");
}

void judge_loads(const arguments& args, const report& r, const reduction& reduced, verdict& said) {
  const bool is_kron = reduced.terminal_count > 0;
  const char* const what = !args.means.empty() ? "the field is"
                           : is_kron           ? "the kept potentials are"
                                               : "the mean potentials are";
  said.guaranteed.push_back((args.means.empty() ? loads_named(args, r) : "For these means") + ", " +
                            what + " " + error_phrase(r) + ".");
  std::optional<double> vertex;
  for (const equivalent_loads& ward : reduced.injections)
    vertex = std::max(vertex.value_or(0), ward.max_error_upper);
  if (vertex && *vertex < HUGE_VAL)
    said.guaranteed.push_back("None of them is off by more than " + above(*vertex, 2) +
                              potential_unit(r) + ".");
  std::optional<double> field;
  std::optional<double> flux;
  for (const load_report& load : r.loads) {
    field = std::max(field, load.field_error);
    flux = std::max(flux, load.flux_error);
  }
  if (field && *field < HUGE_VAL && args.means.empty())
    said.guaranteed.push_back("After iterations on the large graph, the field is within " +
                              percent_above(*field) + " in that norm.");
  if (flux && *flux < HUGE_VAL)
    said.guaranteed.push_back("The flux is within " + percent_above(*flux) + " in that norm.");
  if (is_poor(r.worst().bounds.relative_upper))
    said.advice.emplace_back(
        reduced.basis
            ? "For a smaller error, reduce with a lower --response-tol and --basis-tol."
            : "For a smaller error, reduce with a higher --max-aggregates, list wells and other "
              "point loads in --keep, or add --save for a model that takes any load.");
}

void judge_time(const report& r, const time_report& time, verdict& said) {
  if (!time.obstacle.empty()) return;
  const std::string limit = time.valid_frequency < HUGE_VAL
                                ? "Up to " + below(time.valid_frequency, 3) +
                                      (r.units.potential == "V" ? " Hz" : " cycles a unit of time")
                                : "At any frequency";
  said.guaranteed.push_back(limit + ", a transient adds at most " +
                            percent_near(time.frequency_tolerance) + " to the error.");
  for (std::size_t k = 0; k < r.large_eigenvalues.size(); ++k)
    said.guaranteed.push_back("The large graph's eigenvalue " + std::to_string(k + 1) + " is " +
                              between(r.large_eigenvalues[k], 4) + ".");
}

}  // namespace

void judge_reduction(const arguments& args, const report& r, const reduction& reduced,
                     verdict& said) {
  const bool is_new = args.command == "reduce";
  said.made.push_back(is_new
                          ? "Reduced " + graph_phrase(r) + " to " + small_phrase(r, reduced) + "."
                          : "Answered " + how_many(r.loads.size(), "load") + " with a model of " +
                                small_phrase(r, reduced) + ".");
  if (is_new && reduced.monitored_by != monitor_rule::unset)
    said.made.push_back("It monitors " +
                        detail::describe_monitored(reduced.monitored.size(), reduced.monitored_by) +
                        ".");
  if (reduced.flows) judge_flows(args, r, *reduced.flows, said);
  if (is_new && !reduced.flows) judge_response(reduced, said);
  const bool is_at_rest = !r.loads.empty() && is_new && r.worst().bounds.upper == 0;
  if (!reduced.flows && !r.loads.empty() && !is_at_rest) judge_loads(args, r, reduced, said);
  if (!is_new) return;
  if (reduced.time) judge_time(r, *reduced.time, said);
  if (reduced.transport)
    said.measured.push_back("Under the first load, a tracer's breakthrough curve is off by " +
                            percent_near(reduced.transport->tracer_error) + " on average.");
  if (const std::size_t count = negative_weights(reduced); count > 0)
    said.advice.push_back(how_many(count, "weight is", "weights are") +
                          " negative, which a linear solver takes as it comes. Simulators of flow "
                          "or transport may not, and --match flows makes a graph for those.");
  if (args.outputs.empty())
    said.advice.emplace_back("No file was written. Add -o FILE to keep the reduced graph.");
}

}  // namespace hypercircle::cli
