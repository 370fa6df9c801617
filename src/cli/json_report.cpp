// Numbers that are not finite become null.

#include <nlohmann/json.hpp>
#include <ostream>

#include "cli/hints.hpp"
#include "cli/report.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::cli {
namespace {

using json = nlohmann::ordered_json;

json bounds_json(const error_bounds& bounds) {
  return {{"error_lower", bounds.lower},
          {"error_upper", bounds.upper},
          {"relative_error_upper", bounds.relative_upper}};
}

json load_json(const load_report& load) {
  json j = bounds_json(load.bounds);
  if (load.solved) {
    j["iterations"] = load.solved->iterations;
    j["converged"] = load.solved->converged;
    j["energy_lower"] = load.solved->energy.lower;
    j["energy_upper"] = load.solved->energy.upper;
  }
  if (load.max_error) j["max_error_upper"] = *load.max_error;
  if (!load.worst_vertices.empty()) j["worst_vertices"] = load.worst_vertices;
  if (load.true_error) {
    const double error = *load.true_error;
    j["error"] = error;
    j["relative_error"] = error == 0 ? 0 : error / load.true_norm;
    j["efficiency"] = load.bounds.upper == error ? 1 : load.bounds.upper / error;
  }
  if (load.misfit) j["misfit"] = *load.misfit;
  if (load.variation) j["variation_upper"] = *load.variation;
  if (load.field_error) j["field_error_upper"] = *load.field_error;
  if (load.flux_error) j["flux_error_upper"] = *load.flux_error;
  return j;
}

void add_spectral(json& j, const report& r) {
  if (r.resistances) {
    j["largest_width"] = r.resistances->largest_width;
    j["solves"] = r.resistances->solves;
    j["converged"] = r.resistances->converged;
  }
  if (r.kirchhoff) {
    j["kirchhoff_lower"] = r.kirchhoff->lower;
    j["kirchhoff_upper"] = r.kirchhoff->upper;
  }
  if (!r.spectrum) return;
  for (std::size_t k = 0; k < r.spectrum->eigenvalues.size(); ++k) {
    j["eigenvalues"].push_back({{"lower", r.spectrum->eigenvalues[k].lower},
                                {"upper", r.spectrum->eigenvalues[k].upper},
                                {"estimate", r.spectrum->estimates[k]},
                                {"angle_upper", r.spectrum->angles_upper[k]}});
  }
  j["complete"] = r.spectrum->complete;
  j["solves"] = r.spectrum->solves;
  j["converged"] = r.spectrum->converged;
}

}  // namespace

void print_json(std::ostream& out, const report& r) {
  json j{{"vertices", r.vertices},
         {"edges", r.edges},
         {"components", r.components},
         {"floating_components", r.floating_components}};
  if (r.poincare) j["poincare"] = *r.poincare;
  if (r.aggregates) j["aggregates"] = *r.aggregates;
  if (!r.stopped_by.empty()) j["stopped_by"] = r.stopped_by;
  if (r.reduced) {
    j["reduced_edges"] = num_edges(r.reduced->graph);
    j["reduced_leaks"] = r.reduced->conditions.leaks.size();
    j["negative_weights"] = negative_weights(*r.reduced);
    j["response_lower"] = r.reduced->response.lower;
    j["response_upper"] = r.reduced->response.upper;
    j["response_risk"] = r.reduced->response_risk;
    j["converged"] = r.reduced->converged;
    j["monitored_edges"] = r.reduced->monitored.size();
    if (r.reduced->monitored_by != monitor_rule::unset)
      j["monitored_by"] = detail::name_of(r.reduced->monitored_by);
  }
  if (r.reduced) j["inner_vertices"] = r.reduced->inner_vertices;
  if (r.reduced && r.reduced->time) {
    j["time_constant_upper"] = r.reduced->time->time_constant_upper;
    j["valid_frequency"] = r.reduced->time->valid_frequency;
    j["reduced_couplings"] = r.reduced->couplings.size();
  }
  for (const auto& [lower, upper] : r.large_eigenvalues)
    j["eigenvalues"].push_back({{"lower", lower}, {"upper", upper}});
  if (r.reduced && r.reduced->flows) {
    const flow_report& flows = *r.reduced->flows;
    j["flow_error_upper"] = flows.error_upper;
    j["relative_flow_error_upper"] = flows.relative_error_upper;
    j["relative_mean_error_upper"] = flows.relative_mean_error_upper;
    if (r.reduced->transport) j["tracer_error"] = r.reduced->transport->tracer_error;
    if (flows.relative_error_estimate)
      j["relative_flow_error_estimate"] = *flows.relative_error_estimate;
  }
  if (r.reduced && r.reduced->basis) {
    j["all_loads_error_upper"] = r.reduced->basis->all_loads_error_upper;
    j["basis_error_upper"] = r.reduced->basis->error_upper;
    j["basis_entries"] = r.reduced->basis->entries;
  }
  if (!r.steps.empty()) j["steps"] = r.steps.size() - 1;
  for (std::size_t k = 0; k < r.steps.size(); ++k) {
    json step{{"step", k}, {"aggregates", r.steps[k].aggregates}};
    step.update(bounds_json(r.steps[k].bounds));
    j["history"].push_back(step);
  }
  if (!r.loads.empty()) {
    j.update(load_json(r.worst()));
    j["covers_rounding"] = r.covers_rounding;
  }
  for (const load_report& load : r.loads) {
    j["loads"].push_back(load_json(load));
    if (load.solved)
      j["iterations"] = std::max(j["iterations"].get<std::size_t>(), load.solved->iterations);
    if (load.solved && !load.solved->converged) j["converged"] = false;
    if (load.max_error)
      j["max_error_upper"] = std::max(*load.max_error, j["max_error_upper"].get<double>());
    for (const auto& [key, value] : {std::pair{"misfit", load.misfit},
                                     {"variation_upper", load.variation},
                                     {"field_error_upper", load.field_error},
                                     {"flux_error_upper", load.flux_error}}) {
      if (value && *value > j[key]) j[key] = *value;
    }
  }
  for (const auto& [source, target, resistance] : r.pairs) {
    j["pairs"].push_back({{"source", source},
                          {"target", target},
                          {"lower", resistance.lower},
                          {"upper", resistance.upper}});
  }
  add_spectral(j, r);
  if (r.conductance) {
    j["conductance_lower"] = r.conductance->lower;
    j["conductance_upper"] = r.conductance->upper;
  }
  if (r.current_error) j["current_error_upper"] = *r.current_error;
  if (r.max_current_error) j["max_current_error_upper"] = *r.max_current_error;
  if (r.potential_error) j["max_error_upper"] = *r.potential_error;
  if (!r.units.flux.empty())
    j["units"] = {{"potential", r.units.potential}, {"flux", r.units.flux}};
  j["notes"] = json::array();
  j["note_codes"] = json::array();
  for (const note& told : r.notes) {
    j["notes"].push_back(with_hint(told));
    j["note_codes"].push_back(name_of(told.code));
  }
  j["seconds"] = {{"read", r.read_seconds}, {"compute", r.compute_seconds}};
  out << j.dump(2, ' ', false, json::error_handler_t::replace) << '\n';
}

}  // namespace hypercircle::cli
