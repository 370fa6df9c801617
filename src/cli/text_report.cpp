#include <array>
#include <cfloat>
#include <cmath>
#include <iomanip>
#include <ostream>

#include "cli/report.hpp"
#include "io/circuits/line_limits.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {
namespace {

// A bound stays a bound when printed. All of a double's decimals fit in 770 digits, so they can be
// cut exactly, and raised by a unit if the cut goes the wrong way.
std::string rounded(double x, int digits, int direction) {
  if (x == 0 || !std::isfinite(x) || direction == 0) return detail::to_text(x, digits);
  std::array<char, 800> buffer{};
  const std::string all(buffer.data(),
                        std::to_chars(buffer.data(), buffer.data() + buffer.size(), std::abs(x),
                                      std::chars_format::scientific, 770)
                            .ptr);
  const auto cut = static_cast<std::size_t>(digits) + 1;
  const bool is_raised =
      (direction > 0) == (x > 0) && all.find_first_not_of('0', cut) < all.find('e');
  const std::string kept =
      std::to_string(std::stoll(all[0] + all.substr(2, cut - 2)) + (is_raised ? 1 : 0));
  const int exponent =
      std::stoi(all.substr(all.find('e') + 1)) + static_cast<int>(kept.size()) - digits;
  const std::string decimal = (x < 0 ? "-" : "") + kept.substr(0, 1) + "." + kept.substr(1) + "e" +
                              std::to_string(exponent);
  const double shown = std::strtod(decimal.c_str(), nullptr);
  return std::isnormal(shown) ? detail::to_text(shown, digits) : decimal;
}

std::string below(double x, int digits = 6) {
  return rounded(x, digits, -1);
}
std::string above(double x, int digits = 6) {
  return rounded(x, digits, 1);
}
std::string near(double x) {
  return rounded(x, 6, 0);
}

void print_steps(std::ostream& out, const report& r) {
  out << "\n step  aggregates   error bound      relative\n";
  // A long run shows evenly spaced steps, and the last.
  const std::size_t stride = (r.steps.size() + 19) / 20;
  for (std::size_t k = 0; k < r.steps.size(); ++k) {
    if (k % stride != 0 && k + 1 < r.steps.size()) continue;
    out << std::setw(5) << k << std::setw(12) << r.steps[k].aggregates << std::setw(14)
        << above(r.steps[k].bounds.upper) << std::setw(14)
        << above(r.steps[k].bounds.relative_upper, 4) << '\n';
  }
  out << '\n';
}

void print_flows(std::ostream& out, const flow_report& flows, double base_power) {
  const double margin = 1 + 4 * DBL_EPSILON;
  out << "under the given loads, no interface's flow is off by more than "
      << (base_power > 0 ? above(flows.error_upper * base_power * margin, 4) + " MW"
                         : above(flows.error_upper, 4))
      << ", and all together by at most " << above(100 * flows.relative_error_upper * margin, 3)
      << "%\n";
  if (flows.relative_mean_error_upper < HUGE_VAL)
    out << "under those loads, the mean potentials are off by at most "
        << above(100 * flows.relative_mean_error_upper * margin, 3) << "% of their spread\n";
  if (flows.relative_error_estimate)
    out << "under loads that a first fit did not see, the flows were off by "
        << rounded(100 * *flows.relative_error_estimate, 3, 0) << "%, which is no bound\n";
}

void print_reduced(std::ostream& out, const reduction& reduced) {
  out << "the reduced graph has " << detail::counted(num_edges(reduced.graph), "edge");
  if (const std::size_t leaks = reduced.conditions.leaks.size(); leaks > 0)
    out << " and " << detail::counted(leaks, "leak");
  if (negative_weights(reduced) > 0)
    out << ", " << negative_weights(reduced) << " of them negative";
  if (reduced.response.lower < 0) {
    out << (reduced.response_risk > 0 ? "\nthe matrix is indefinite, so at this size no interval "
                                        "is found for the response\n"
                                      : "\nthe true response of these aggregates is indefinite, so "
                                        "no interval holds for it\n");
    return;
  }
  const double miss = std::max(1 - reduced.response.lower, reduced.response.upper - 1);
  const int digits = miss > 1e-3 ? 4 : miss > 1e-7 ? 9 : 15;
  out << "\nfor all loads on aggregates, its response is between "
      << below(reduced.response.lower, digits) << " and " << above(reduced.response.upper, digits)
      << " times the true one\n";
  if (reduced.response_risk > 0)
    out << "that comes from random samples, and the chance that it is wrong is at most "
        << detail::to_text(reduced.response_risk, 2) << '\n';
  if (reduced.basis)
    out << "with the basis, the relative error of the means is at most "
        << above(reduced.basis->all_loads_error_upper, 4) << " for every load\n";
}

void print_load(std::ostream& out, const load_report& load, const std::string& indent) {
  if (load.solved) {
    out << indent << (load.solved->converged ? "converged in " : "did not reach the tolerance in ")
        << detail::counted(load.solved->iterations, "iteration") << '\n'
        << indent << "energy between " << below(load.solved->energy.lower, 12) << " and "
        << above(load.solved->energy.upper, 12) << '\n';
  }
  if (!(load.bounds.upper < HUGE_VAL)) {
    out << indent << "no bound on the error was found\n";
  } else {
    out << indent << "error "
        << (load.bounds.lower > 0 ? "at least " + below(load.bounds.lower) + " and " : "")
        << "at most " << above(load.bounds.upper)
        << (load.bounds.relative_upper < HUGE_VAL
                ? "; relative error at most " + above(load.bounds.relative_upper, 4)
                : "; no bound relative to the solution")
        << '\n';
  }
  if (load.max_error)
    out << indent << "error at any vertex at most " << above(*load.max_error, 4) << '\n';
  if (load.true_error) {
    out << indent << "true error " << near(*load.true_error);
    if (*load.true_error > 0)
      out << "; relative " << near(*load.true_error / load.true_norm) << "; efficiency "
          << near(load.bounds.upper / *load.true_error);
    out << '\n';
  }
  for (const auto& [what, share] : {std::pair{"variation inside the aggregates", load.variation},
                                    {"relative error of the field", load.field_error},
                                    {"relative error of the flux", load.flux_error}}) {
    if (share && *share < HUGE_VAL)
      out << indent << what << " at most " << above(*share, 4) << '\n';
  }
  if (load.misfit)
    out << indent << "the reduced graph misses the aggregates' mean potentials by "
        << rounded(100 * *load.misfit, 3, 0) << "%\n";
}

void print_spectral(std::ostream& out, const report& r) {
  if (r.resistances)
    out << "every interval is narrower than " << above(r.resistances->largest_width, 2)
        << " of its value; " << detail::counted(r.resistances->solves, "solve") << '\n';
  if (r.kirchhoff)
    out << "Kirchhoff index between " << below(r.kirchhoff->lower, 12) << " and "
        << above(r.kirchhoff->upper, 12) << '\n';
  if (!r.spectrum) return;
  std::size_t k = 0;
  for (const auto& [lower, upper] : r.spectrum->eigenvalues)
    out << "eigenvalue " << ++k << " between " << below(lower, 10) << " and " << above(upper, 10)
        << '\n';
  out << (r.spectrum->complete
              ? "it is proved that none is missing"
              : "each interval holds an eigenvalue, but it is not proved that none is missing");
  if (r.spectrum->zero_eigenvalues > 0)
    out << "; " << detail::counted(r.spectrum->zero_eigenvalues, "eigenvalue")
        << " of zero left out";
  out << '\n';
}

}  // namespace

const load_report& report::worst() const {
  return *std::max_element(loads.begin(), loads.end(),
                           [](const load_report& a, const load_report& b) {
                             return a.bounds.relative_upper < b.bounds.relative_upper;
                           });
}

std::vector<error_bounds> report::bounds() const {
  std::vector<error_bounds> all;
  all.reserve(loads.size());
  for (const load_report& load : loads) all.push_back(load.bounds);
  return all;
}

std::size_t negative_weights(const reduction& reduced) {
  std::size_t count = 0;
  for (const double weight : detail::edge_weights(detail::data_of(reduced.graph)))
    count += weight < 0 ? 1U : 0U;
  for (const auto& leak : reduced.conditions.leaks) count += leak.second < 0 ? 1U : 0U;
  return count;
}

void print_text(std::ostream& out, const report& r) {
  out << detail::counted(r.vertices, "vertex", "vertices") << ", "
      << detail::counted(r.edges, "edge") << ", " << detail::counted(r.components, "component")
      << '\n';
  if (!r.units.flux.empty())
    out << "units: potentials in " << (r.units.potential == "rad" ? "radians" : r.units.potential)
        << "; loads and fluxes in " << r.units.flux << '\n';
  if (r.poincare) out << "Poincare constant at least " << below(*r.poincare, 7) << '\n';
  print_spectral(out, r);
  if (!r.steps.empty()) print_steps(out, r);
  if (r.aggregates)
    out << detail::counted(*r.aggregates, "aggregate")
        << (r.stopped_by.empty() ? "" : "; stopped by " + r.stopped_by) << '\n';
  if (r.reduced) print_reduced(out, *r.reduced);
  if (r.reduced && r.reduced->time && r.reduced->time->obstacle.empty())
    out << "its time constant is at most " << above(r.reduced->time->time_constant_upper, 4)
        << ", and its valid frequency " << below(r.reduced->time->valid_frequency, 4) << '\n';
  if (r.reduced && r.reduced->monitored_by != monitor_rule::unset)
    out << "the model monitors "
        << detail::describe_monitored(r.reduced->monitored.size(), r.reduced->monitored_by) << '\n';
  const bool has_flows = r.reduced && r.reduced->flows;
  if (has_flows) print_flows(out, *r.reduced->flows, r.units.base_power);
  if (has_flows && r.reduced->transport)
    out << "under the first load, a tracer's breakthrough curve is off by "
        << rounded(100 * r.reduced->transport->tracer_error, 2, 0)
        << " points on average, which is no bound\n";
  if (has_flows && !r.loads.empty()) {
    out << "the mean potentials in the energy norm, for the worst load:\n";
    print_load(out, r.worst(), "  ");
    return;
  }
  for (std::size_t k = 0; k < r.loads.size(); ++k) {
    if (r.loads.size() > 1) out << "load " << k + 1 << '\n';
    print_load(out, r.loads[k], r.loads.size() > 1 ? "  " : "");
  }
  if (r.conductance)
    out << "conductance between " << below(r.conductance->lower, 12) << " and "
        << above(r.conductance->upper, 12) << '\n';
  for (const auto& [what, error] :
       {std::pair{"potential", r.potential_error}, std::pair{"current", r.current_error},
        std::pair{"largest current", r.max_current_error}}) {
    if (error)
      out << "error of the " << what << " at any vertex at most " << above(*error, 4) << '\n';
  }
  if (r.pairs_are_written) {
    out << "measured " << detail::counted(r.pairs.size(), "pair") << '\n';
    return;
  }
  for (const auto& [source, target, resistance] : r.pairs) {
    out << "resistance from " << source << " to " << target << ": "
        << (resistance.lower == HUGE_VAL
                ? "infinite, since no path joins them"
                : "between " + below(resistance.lower, 12) + " and " + above(resistance.upper, 12))
        << '\n';
  }
}

}  // namespace hypercircle::cli
