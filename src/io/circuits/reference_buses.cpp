#include "io/circuits/reference_buses.hpp"

#include <cmath>

#include "io/circuits/circuits.hpp"

namespace hypercircle::detail {
namespace {

class reference_chooser {
 public:
  reference_chooser(graph_file& file, power_case& own, const line_reader& source)
      : file_(file),
        own_(own),
        buses_(own.tables["bus"]),
        source_(source),
        islands_(make_network(numbering(file.graph), file.weight(), signs::any).components()),
        generates_(file.names.size(), false) {
    const case_table& generators = own.tables["gen"];
    for (std::size_t g = 0; g < own.generator_buses.size(); ++g) {
      const index bus = own.generator_buses[g];
      if (bus != none && generators.numbers[g * generators.width + generator_status.place] > 0)
        generates_[bus] = true;
    }
    by_row_ = singletons(count_of(generates_)).of;
    std::sort(by_row_.begin(), by_row_.end(),
              [&](index a, index b) { return own.bus_rows[a] < own.bus_rows[b]; });
  }

  void take_slack(const std::string& name) {
    const std::optional<std::size_t> slack = file_.names.find(name);
    if (!slack)
      source_.fail_at(0, "the slack " + quote(name) + " is no bus in service",
                      error_code::unknown_vertex);
    for (const index bus : by_row_) {
      if (is_reference(bus) && islands_.of[bus] == islands_.of[*slack])
        entry(bus, bus_type) = static_cast<double>(generates_[bus] ? generating_bus : demand_bus);
    }
    entry(static_cast<index>(*slack), bus_type) = reference_bus;
  }

  // An island's references are its buses of type 3 that have a generator. With none it is the first
  // such bus of type 2, as in MATPOWER. Where MATPOWER would give up, a bus of type 3 with no
  // generator stays, and last comes any bus that has one.
  void choose(const std::string& slack) {
    std::vector<bool> is_held(islands_.count, false);
    const auto take_first = [&](double type) {
      for (const index bus : by_row_) {
        if (!generates_[bus] || entry(bus, bus_type) != type || is_held[islands_.of[bus]]) continue;
        is_held[islands_.of[bus]] = true;
        entry(bus, bus_type) = reference_bus;
        note("the generator bus " + file_.names[bus] +
             " is the slack, since no bus of type 3 in its island has a generator in service");
      }
    };
    const auto can_supply = [&](index bus) {
      return generates_[bus] || file_.names.find(slack) == bus;
    };
    for (const index bus : by_row_) {
      if (is_reference(bus) && can_supply(bus)) is_held[islands_.of[bus]] = true;
    }
    take_first(generating_bus);
    const std::vector<bool> is_supplied = is_held;
    for (const index bus : by_row_) {
      if (!is_reference(bus) || can_supply(bus)) continue;
      if (is_supplied[islands_.of[bus]]) entry(bus, bus_type) = demand_bus;
      is_held[islands_.of[bus]] = true;
    }
    take_first(demand_bus);
  }

  void fix(const std::string& slack) {
    values demands(islands_.count, 0.0);
    indices references(islands_.count, 0);
    for (const index bus : by_row_) {
      demands[islands_.of[bus]] -= file_.load[bus];
      references[islands_.of[bus]] += is_reference(bus) ? 1U : 0U;
    }
    for (const index bus : by_row_) {
      if (!is_reference(bus)) continue;
      const double angle = entry(bus, bus_angle);
      if (!std::isfinite(angle))
        source_.fail_at(buses_.lines[own_.bus_rows[bus]],
                        "the Va of bus " + file_.names[bus] + " is " + to_text(angle));
      file_.conditions.fixed.emplace_back(bus, angle * degree);
      file_.conditions.references.push_back(bus);
      if (generates_[bus] || file_.names.find(slack) == bus) continue;
      const index island = islands_.of[bus];
      note("the reference bus " + file_.names[bus] + " has no generator in service, but takes up " +
           (references[island] > 1 ? "a part of " : "") + to_text(demands[island], 6) + " MW");
    }
  }

 private:
  double& entry(index bus, const case_column& column) {
    return buses_.numbers[own_.bus_rows[bus] * buses_.width + column.place];
  }
  bool is_reference(index bus) { return entry(bus, bus_type) == reference_bus; }
  void note(const std::string& text) {
    file_.notes.push_back({note_code::slack_bus, source_.name() + ": " + text});
  }

  graph_file& file_;
  const power_case& own_;
  case_table& buses_;
  const line_reader& source_;
  partition islands_;
  std::vector<bool> generates_;
  indices by_row_;  // the buses, in the order of their table
};

}  // namespace

void fix_reference_buses(graph_file& file, power_case& own, const std::string& slack,
                         const line_reader& source) {
  reference_chooser chooser(file, own, source);
  if (!slack.empty()) chooser.take_slack(slack);
  chooser.choose(slack);
  chooser.fix(slack);
}

}  // namespace hypercircle::detail
