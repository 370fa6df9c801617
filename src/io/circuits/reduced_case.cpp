// A case's generators and DC lines go to their zones, and each bus's demand is the generators'
// output less its net injection. Any other graph gets a generator for each positive load. A new
// branch has no rating: its flow only stands for the true one, so any limit might forbid a sound
// dispatch.

#include "io/circuits/reduced_case.hpp"

#include <hypercircle/detail/graph/components.hpp>

namespace hypercircle::detail {
namespace {

// Later columns hold the results of a run.
constexpr std::size_t most_generator_columns = 21;
constexpr std::size_t dc_line_columns = 17;

// A row of a table, with the blank's entries where it is shorter than that.
case_numbers row_over(case_numbers blank, const case_table& table, std::size_t row) {
  std::copy_n(table.numbers.data() + row * table.width, std::min(table.width, blank.size()),
              blank.begin());
  return blank;
}

class case_maker {
 public:
  case_maker(const std::string& path, const reduced_circuit& circuit, notes& remarks)
      : path_(path),
        circuit_(circuit),
        original_(circuit.source.power_case.get()),
        base_(original_ != nullptr ? circuit.source.units.base_power : 100),
        remarks_(remarks),
        output_(circuit.size(), 0.0),
        generates_(circuit.size(), 0),
        angle_(circuit.size()) {
    number_buses();
    original_ != nullptr ? move_generators() : generate_positive_loads();
    choose_references();
  }

  reduced_case make() const {
    reduced_case made{base_, buses(), generators_, branches(), costs(), {}, {}, {}, {}};
    if (original_ == nullptr) return made;
    add_dc_lines(made);
    for (const auto& [name, rows] : original_->texts) add_texts(name, rows, made);
    made.constraints = flow_constraints(circuit_, generator_rows_, remarks_);
    return made;
  }

 private:
  void number_buses() {
    for (index a = 0; a < circuit_.size(); ++a) {
      const auto number =
          circuit_.keeps_names ? parse_digits(circuit_.names[a]) : std::int64_t{a} + 1;
      if (number.value_or(0) < 1 ||
          (circuit_.keeps_names && std::to_string(*number) != circuit_.names[a]))
        throw input_error(path_ + ": a bus needs a number from 1, and cannot keep the name " +
                          quote(circuit_.names[a]));
      numbers_.push_back(static_cast<double>(*number));
    }
  }

  case_numbers blank_generator(index bus, double output) const {
    case_numbers row{numbers_[bus], output, 0, 0, 0, 1, base_, 1, output, 0};
    const std::size_t width = original_ != nullptr ? original_->tables.at("gen").width : 0;
    row.resize(std::clamp(width, row.size(), most_generator_columns), 0.0);
    return row;
  }

  void add_generator(index bus, case_numbers row, index original_row) {
    row[generator_bus.place] = numbers_[bus];
    if (row[generator_status.place] > 0) {
      output_[bus] += row[generator_output.place];
      generates_[bus] = 1;
    }
    generators_.push_back(std::move(row));
    generator_rows_.push_back(original_row);
  }

  // One at a bus that is out of service keeps its row, so that the others keep their numbers.
  void move_generators() {
    for (index row = 0; row < count_of(original_->generator_buses); ++row) {
      const index bus = bus_for(original_->generator_buses[row]);
      if (bus == none && circuit_.terminal_count > 0) continue;
      case_numbers own = row_over(blank_generator(0, 0), original_->tables.at("gen"), row);
      if (bus == none) own[generator_status.place] = 0;
      add_generator(bus == none ? 0 : bus, std::move(own), row);
    }
  }

  index bus_for(index vertex) const {
    return vertex != none && circuit_.holds_equipment(vertex) ? circuit_.aggregate_of[vertex]
                                                              : none;
  }

  void omit(const std::string& what) const {
    remarks_.push_back({note_code::dropped, path_ + ": left out " + what});
  }

  void add_dc_lines(reduced_case& made) const {
    const std::size_t count = original_->rows_of("dcline");
    const bool has_costs = original_->rows_of("dclinecost") == count;
    for (std::size_t row = 0; row < count; ++row) {
      const index from = bus_for(dc_terminal(circuit_.source, row, dc_from));
      const index to = bus_for(dc_terminal(circuit_.source, row, dc_to));
      if (from == none || to == none) continue;
      case_numbers& line = made.dc_lines.emplace_back(
          row_over(case_numbers(dc_line_columns, 0.0), original_->tables.at("dcline"), row));
      line[dc_from.place] = numbers_[from];
      line[dc_to.place] = numbers_[to];
      if (!has_costs) continue;
      const case_table& costs = original_->tables.at("dclinecost");
      made.dc_costs.push_back(row_over(case_numbers(costs.width), costs, row));
    }
    if (made.dc_lines.size() < count)
      omit(counted(count - made.dc_lines.size(), "DC line") +
           " with an end that is eliminated or out of service");
  }

  // A list of names may also lie in one row.
  void add_texts(const std::string& name, text_table rows, reduced_case& made) const {
    const std::size_t count = original_->generator_buses.size();
    if (rows.size() == 1 && rows[0].size() == count) {
      const std::vector<std::string> texts = std::move(rows[0]);
      rows.clear();
      for (const std::string& text : texts) rows.push_back({text});
    }
    const auto is_ragged = [&](const auto& row) { return row.size() != rows[0].size(); };
    if (rows.empty() || rows.size() != count || std::any_of(rows.begin(), rows.end(), is_ragged))
      return omit(name + ", since it is no plain list of strings with a row for each generator");
    const std::vector<std::string> blank(rows[0].size(), name == "gentype" ? "UN" : "unknown");
    for (const index row : generator_rows_)
      made.texts[name].push_back(row == none ? blank : rows[row]);
  }

  void generate_positive_loads() {
    for (index a = 0; a < circuit_.size(); ++a) {
      if (circuit_.load[a] > 0)
        add_generator(a, blank_generator(a, circuit_.load[a] * base_), none);
    }
  }

  // MATPOWER needs a reference bus in each island, and a generator at each reference bus.
  void choose_references() {
    std::vector<vertex_pair> closed;
    for (const circuit_branch& e : circuit_.branches) {
      if (e.weight != 0) closed.emplace_back(e.from, e.to);
    }
    const partition islands = connected_parts(data_of(graph_of_shorts(circuit_.size(), closed)));
    std::vector<char> has_reference(islands.count, 0);
    const auto refer = [&](std::size_t bus, double angle) {
      has_reference[islands.of[bus]] = 1;
      angle_[bus] = angle / degree;
    };
    for (const auto& [bus, value] : circuit_.conditions.fixed) refer(bus, value);
    for (const bool needs_generator : {true, false}) {
      for (index a = 0; a < circuit_.size(); ++a) {
        if (has_reference[islands.of[a]] == 0 && (generates_[a] != 0 || !needs_generator))
          refer(a, circuit_.potential[a]);
      }
    }
    for (index a = 0; a < circuit_.size(); ++a) {
      if (angle_[a] && generates_[a] == 0) add_generator(a, blank_generator(a, 0), none);
    }
  }

  case_rows buses() const {
    case_rows rows;
    for (index a = 0; a < circuit_.size(); ++a) {
      case_numbers& row =
          rows.emplace_back(case_numbers{numbers_[a], 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1.1, 0.9});
      if (original_ != nullptr) {
        const case_numbers own =
            row_over(row, original_->tables.at("bus"), original_->bus_rows[circuit_.stand_ins[a]]);
        for (const case_column& kept : {bus_area, bus_voltage, bus_zone, bus_highest, bus_lowest})
          row[kept.place] = own[kept.place];
      }
      row[bus_type.place] = static_cast<double>(angle_[a]            ? reference_bus
                                                : generates_[a] != 0 ? generating_bus
                                                                     : demand_bus);
      row[bus_demand.place] = output_[a] - circuit_.load[a] * base_;
      row[bus_angle.place] = angle_[a].value_or(0);
    }
    // Shunts stay apart from the demands, which a user may scale.
    for (index i = 0; original_ != nullptr && i < count_of(original_->bus_rows); ++i) {
      if (bus_for(i) == none) continue;
      const double shunt = original_->entry("bus", original_->bus_rows[i], bus_shunt);
      rows[bus_for(i)][bus_shunt.place] += shunt;
      rows[bus_for(i)][bus_demand.place] -= shunt;
    }
    return rows;
  }

  static case_numbers blank_branch() { return {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, -360, 360}; }

  case_numbers original_branch(std::size_t line) const {
    return row_over(blank_branch(), original_->tables.at("branch"), original_->branch_rows[line]);
  }

  case_rows branches() const {
    case_rows rows;
    for (const circuit_branch& e : circuit_.branches) {
      const bool is_original = original_ != nullptr && e.line != none;
      if (!is_original && e.weight == 0) continue;
      case_numbers& row = rows.emplace_back(is_original ? original_branch(e.line) : blank_branch());
      row[branch_from.place] = numbers_[e.from];
      row[branch_to.place] = numbers_[e.to];
      if (is_original) {
        if (e.offset == 0 && e.weight != 0) row[branch_shift.place] = 0;
        continue;
      }
      row[branch_reactance.place] = 1 / e.weight;
      row[branch_shift.place] = -e.offset / e.weight / degree;
    }
    return rows;
  }

  // One row for each generator, and as many again if reactive power has costs too.
  case_rows costs() const {
    if (original_ == nullptr || original_->tables.count("gencost") == 0) return {};
    const case_table& table = original_->tables.at("gencost");
    const std::size_t count = original_->generator_buses.size();
    if (table.width < 5 || (table.lines.size() != count && table.lines.size() != 2 * count)) {
      omit("the costs, since gencost is no plain table with a row for each generator");
      return {};
    }
    case_numbers costless{2, 0, 0, 1};
    costless.resize(table.width, 0.0);
    case_rows rows;
    for (std::size_t first = 0; first < table.lines.size(); first += count) {
      for (const index row : generator_rows_)
        rows.push_back(row == none ? costless : row_over(costless, table, first + row));
    }
    return rows;
  }

  const std::string& path_;
  const reduced_circuit& circuit_;
  const power_case* original_;  // null if the source is no case
  double base_;
  notes& remarks_;
  std::vector<double> numbers_;
  case_rows generators_;
  indices generator_rows_;      // in the original; none for a new one
  std::vector<double> output_;  // of each bus's generators
  std::vector<char> generates_;
  std::vector<std::optional<double>> angle_;  // of each reference bus
};

}  // namespace

reduced_case case_of(const std::string& path, const reduced_circuit& circuit, notes& remarks) {
  return case_maker(path, circuit, remarks).make();
}

}  // namespace hypercircle::detail
