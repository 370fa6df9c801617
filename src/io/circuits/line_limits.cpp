#include "io/circuits/line_limits.hpp"

#include "arithmetic/floating_point.hpp"
#include "io/circuits/circuits.hpp"
#include "io/circuits/matpower_case.hpp"

namespace hypercircle {
namespace detail {
namespace {

// A line is near its rating if it would reach the first fraction of that, were its flow to go
// beyond the given hours by the second fraction of its swing among them.
constexpr double near_rating_fraction = 0.95;
constexpr double swing_beyond_hours = 0.25;

// The least and the most that each bus can inject at the case's own demand, as loads.
class injection_limits {
 public:
  explicit injection_limits(const graph_file& source)
      : source_(source),
        own_(*source.power_case),
        lowest_(source.load.begin(), source.load.end()),
        highest_(lowest_) {
    for (std::size_t g = 0; g < own_.generator_buses.size(); ++g) {
      if (!(own_.entry("gen", g, generator_status) > 0)) continue;
      const double output = own_.entry("gen", g, generator_output);
      widen(own_.generator_buses[g], own_.entry("gen", g, generator_least) - output,
            own_.entry("gen", g, generator_most) - output);
    }
    for (std::size_t row = 0; row < own_.rows_of("dcline"); ++row) {
      if (own_.entry("dcline", row, dc_status) > 0) add_dc_line(row);
    }
  }

  const values& lowest() const { return lowest_; }
  const values& highest() const { return highest_; }

 private:
  // In MW. No generator has an infinite limit on the wrong side.
  void widen(index bus, double one, double other) {
    if (bus == none) return;
    lowest_[bus] += std::min({one, other, DBL_MAX}) / source_.units.base_power;
    highest_[bus] += std::max({one, other, -DBL_MAX}) / source_.units.base_power;
  }

  // It may also be off, as it is in MATPOWER by default.
  void add_dc_line(std::size_t row) {
    const auto entry = [&](const case_column& column) { return own_.entry("dcline", row, column); };
    const double least = std::min(entry(dc_least), 0.0);
    const double most = std::max(entry(dc_most), 0.0);
    const double arriving = 1 + std::abs(entry(dc_loss_rate));
    const double loss = std::abs(entry(dc_loss));
    widen(dc_terminal(source_, row, dc_from), -most, -least);
    widen(dc_terminal(source_, row, dc_to), arriving * least - loss, arriving * most + loss);
  }

  const graph_file& source_;
  const power_case& own_;
  values lowest_;
  values highest_;
};

// Of each line's weight times its drop. Other hours reach beyond the given ones, and the further
// the more those differ. A flow that is not determined has an infinite range.
std::vector<interval> ranges_around_hours(const engine& solver, const arc_list& lines,
                                          const std::vector<values>& hours) {
  std::vector<interval> ranges(lines.size(), {infinity, -infinity});
  for (const values& load : hours) {
    const line_fluxes flows = flows_on(solver, lines, load);
    for (std::size_t k = 0; k < lines.size(); ++k)
      ranges[k] = {std::min(ranges[k].lower, flows.lower[k]),
                   std::max(ranges[k].upper, flows.upper[k])};
  }
  for (interval& range : ranges) {
    const double beyond = swing_beyond_hours * (range.upper - range.lower);
    range = {range.lower - beyond, range.upper + beyond};
  }
  return ranges;
}

}  // namespace

interval flow_limits(const graph_file& source, std::size_t line) {
  const power_case& own = *source.power_case;
  const auto entry = [&](const case_column& column) {
    return own.entry("branch", own.branch_rows[line], column);
  };
  const double rating = entry(branch_rating) / source.units.base_power;
  interval limits = rating > 0 ? interval{-rating, rating} : interval{-infinity, infinity};
  const double weight = source.lines[line].weight;
  const double least = entry(branch_least_angle);
  const double most = entry(branch_most_angle);
  if (weight == 0 || weight == infinity || (least == 0 && most == 0)) return limits;
  constexpr double full_turn = 360;
  const double offset = source.flux_offsets[line];
  const double at_least = weight * degree * (least > -full_turn ? least : -infinity) + offset;
  const double at_most = weight * degree * (most < full_turn ? most : infinity) + offset;
  return {std::max(limits.lower, std::min(at_least, at_most)),
          std::min(limits.upper, std::max(at_least, at_most))};
}

monitored_edge monitored_line(const graph_file& source, std::size_t line) {
  const auto& [from, to, weight] = source.lines[line];
  const interval limits = flow_limits(source, line);
  return {from, to, weight, source.flux_offsets[line], (limits.upper - limits.lower) / 2, line};
}

std::vector<double> bus_demands(const graph_file& source) {
  std::vector<double> demands;
  for (const index row : source.power_case->bus_rows)
    demands.push_back(source.power_case->entry("bus", row, bus_demand) / source.units.base_power);
  return demands;
}

std::vector<monitored_edge> lines_at_risk(const graph_file& source, const engine& solver,
                                          const std::vector<values>& hours) {
  const default_rounding guard;
  std::vector<monitored_edge> limited;
  for (std::size_t k = 0; k < source.lines.size(); ++k) {
    const interval limits = flow_limits(source, k);
    if (source.lines[k].weight != 0 && (limits.lower > -infinity || limits.upper < infinity))
      limited.push_back(monitored_line(source, k));
  }
  const arc_list lines = lines_of(limited);
  const injection_limits box(source);
  const std::vector<interval> ranges =
      hours.empty() ? find_flow_ranges(solver, lines, box.lowest(), box.highest(),
                                       transfer_options{}.tolerance)
                    : ranges_around_hours(solver, lines, hours);
  const double fraction = hours.empty() ? 1 : near_rating_fraction;
  std::vector<monitored_edge> at_risk;
  for (std::size_t k = 0; k < limited.size(); ++k) {
    const interval limits = flow_limits(source, limited[k].line.value_or(0));
    const auto inward = [&](double limit) {
      return std::isfinite(limit) ? (1 - fraction) * std::abs(limit) : 0;
    };
    if (ranges[k].lower + limited[k].offset < limits.lower + inward(limits.lower) ||
        ranges[k].upper + limited[k].offset > limits.upper - inward(limits.upper))
      at_risk.push_back(limited[k]);
  }
  return at_risk;
}

void monitor_lines_at_risk(const graph_file& source, const engine& solver,
                           const std::vector<values>& hours, reduction_options& options) {
  options.monitor = lines_at_risk(source, solver, hours);
  options.monitored_by = hours.empty() ? monitor_rule::can_overload : monitor_rule::near_rating;
  options.demands = bus_demands(source);
}

std::string describe_monitored(std::size_t count, monitor_rule rule) {
  if (rule == monitor_rule::can_overload)
    return counted(count, "line") + " that some dispatch can overload";
  if (rule == monitor_rule::near_rating)
    return counted(count, "line") + " near " + (count == 1 ? "its rating" : "their ratings") +
           " in the given hours";
  return counted(count, "listed line");
}

}  // namespace detail

void monitor_lines(const graph_file& source, const std::vector<std::vector<double>>& hours,
                   reduction_options& options) {
  if (!source.power_case)
    throw input_error("only the lines of a MATPOWER case have ratings", error_code::needs_case);
  std::vector<detail::values> loads;
  loads.reserve(hours.size());
  for (const std::vector<double>& load : hours) loads.emplace_back(load.begin(), load.end());
  const detail::engine solver(
      make_network(detail::numbering(source.graph), source.weight(), detail::signs::any),
      {options.threads, options.method}, false);
  monitor_lines_at_risk(source, solver, loads, options);
}

}  // namespace hypercircle
