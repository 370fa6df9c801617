// A line with the transfer factors h carries h'(generation - demand). Generators keep their own
// factors. A change in the demand of zone a is spread over its buses by keys, whose mean factor is
// k_a. That demand is the zone's generation less what its branches take out, (L angles)_a. So
//
//     flow  =  sum of (h_g - k_a(g)) P_g  +  sum of k_a (L angles)_a  +  constant,
//
// and the constant makes this exact for the demands that are written.

#include "io/circuits/flow_constraints.hpp"

#include "io/circuits/line_limits.hpp"
#include "io/circuits/matpower_case.hpp"

namespace hypercircle::detail {
namespace {

constexpr double factor_tolerance = 1e-8;

// A mean factor or a generator's is this close to its exact value anyway. Linear solvers do better
// with a zero than with what rounding leaves of one.
constexpr double negligible_factor = 1e-10;

// When all demands d of a zone change in proportion, the keys are d over their sum D. But that sum
// may be near zero if some are negative, and the keys then go by the sizes of the demands, whose
// sum is S. This mixes the two in the ratio D^2 to (S / 10)^2. A zone with no demand takes its
// shares.
values demand_keys(const reduced_circuit& circuit, const std::vector<double>& shares) {
  const std::vector<double> demands = bus_demands(circuit.source);
  const indices& of = circuit.aggregate_of;
  values keys(of.size(), 0.0);
  values sums(circuit.size(), 0.0);
  values sizes = sums;
  for (std::size_t i = 0; i < of.size(); ++i) {
    if (!circuit.holds_equipment(i)) continue;
    keys[i] = demands[i];
    sums[of[i]] += keys[i];
    sizes[of[i]] += std::abs(keys[i]);
  }
  for (std::size_t i = 0; i < of.size(); ++i) {
    if (of[i] == none) continue;
    const double sum = sums[of[i]];
    const double size = sizes[of[i]] / 100;
    keys[i] = size == 0
                  ? shares[i]
                  : (keys[i] * sum + std::abs(keys[i]) * size) / (sum * sum + 100 * size * size);
  }
  return keys;
}

class constraint_maker {
 public:
  constraint_maker(const reduced_circuit& circuit, const indices& generators, values keys)
      : circuit_(circuit),
        own_(*circuit.source.power_case),
        generators_(generators),
        keys_(std::move(keys)) {}

  // `flow` is the line's under the load that is written.
  flow_constraint make(std::size_t line, const values& factors, double flow) const {
    const values means = mean_factors(factors);
    flow_constraint made{line, std::vector<double>(circuit_.size(), 0.0), flow};
    for (index a = 0; a < circuit_.size(); ++a) made.constant -= means[a] * circuit_.load[a];
    for (const circuit_branch& e : circuit_.branches) {
      const double across = unless_negligible(means[e.from] - means[e.to]);
      made.row[e.from] += across * e.weight;
      made.row[e.to] -= across * e.weight;
      made.constant += across * e.offset;
    }
    for (const index g : generators_) {
      const index bus = g == none ? none : own_.generator_buses[g];
      const bool has_bus = bus != none && circuit_.holds_equipment(bus);
      made.row.push_back(
          has_bus ? unless_negligible(factors[bus] - means[circuit_.aggregate_of[bus]]) : 0);
      if (has_bus && own_.entry("gen", g, generator_status) > 0)
        made.constant -= made.row.back() * own_.entry("gen", g, generator_output) /
                         circuit_.source.units.base_power;
    }
    return made;
  }

 private:
  static double unless_negligible(double x) { return std::abs(x) < negligible_factor ? 0 : x; }

  values mean_factors(const values& factors) const {
    values means(circuit_.size(), 0.0);
    for (std::size_t i = 0; i < factors.size(); ++i) {
      if (keys_[i] != 0) means[circuit_.aggregate_of[i]] += keys_[i] * factors[i];
    }
    return means;
  }

  const reduced_circuit& circuit_;
  const power_case& own_;
  const indices& generators_;
  values keys_;
};

}  // namespace

std::vector<flow_constraint> flow_constraints(const reduced_circuit& circuit,
                                              const indices& generators, notes& remarks) {
  if (!circuit.monitored) return {};
  const monitored_lines& monitored = *circuit.monitored;
  const arc_list lines = lines_of(monitored.edges);
  const values flows = flows_on(monitored.solver, lines, monitored.load).value;
  const constraint_maker maker(circuit, generators, demand_keys(circuit, monitored.shares));
  std::vector<flow_constraint> all(lines.size());
  const auto take = [&](std::size_t k, const values& factors, double /*error*/) {
    const monitored_edge& e = monitored.edges[k];
    all[k] = maker.make(e.line.value_or(0), factors, flows[k] + e.offset);
  };
  find_transfer_factors(monitored.solver, lines, factor_tolerance, take);
  const auto is_undetermined = [](const flow_constraint& c) { return std::isnan(c.constant); };
  all.erase(std::remove_if(all.begin(), all.end(), is_undetermined), all.end());
  if (all.size() < lines.size())
    remarks.push_back({note_code::dropped,
                       "left out the limits of " + counted(lines.size() - all.size(), "line") +
                           " in loops of lines with no reactance, whose flows are not determined"});
  return all;
}

}  // namespace hypercircle::detail
