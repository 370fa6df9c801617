// A MATPOWER case as its DC power flow. A branch has the weight b = 1 / (x tap) and carries
// b (angle_from - angle_to - shift). Loads and flows are per unit, and angles in radians.

#include "io/circuits/circuits.hpp"
#include "io/circuits/matpower_case.hpp"
#include "io/circuits/reference_buses.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t most_case_columns = 1000;

// Names, kinds, and what a solver has left behind.
bool is_harmless_field(const std::string& name) {
  return is_one_of(name,
                   {"version", "areas", "bus_name", "gen_name", "branch_name", "gentype", "genfuel",
                    "dclinecost", "order", "internal", "success", "et", "iterations", "f"});
}

struct case_row {
  const line_reader& source;
  const std::string& name;
  const case_table& table;
  std::size_t row;

  std::size_t line() const { return table.lines[row]; }
  [[noreturn]] void fail(const std::string& cause) const {
    source.fail_at(
        line(),
        (line() == 0 ? "row " + std::to_string(row + 1) + " of " + name + ": " : "") + cause);
  }

  double number(const case_column& column) const {
    if (column.place >= table.width)
      fail("the row has " + counted(table.width, "column") + ", but " + column.name +
           " is column " + std::to_string(column.place + 1));
    const double value = table.numbers[row * table.width + column.place];
    if (!std::isfinite(value)) fail(std::string("its ") + column.name + " is " + to_text(value));
    return value;
  }

  std::size_t whole(const case_column& column) const {
    const double value = number(column);
    if (!is_whole_number(value))
      fail(std::string("its ") + column.name + " is " + to_text(value) +
           ", but must be a whole number from 0");
    return static_cast<std::size_t>(value);
  }
};

class case_reader {
 public:
  explicit case_reader(graph_builder& builder) : builder_(builder) {
    line_reader& lines = builder.lines;
    take_tables(starts_as_mat_file(lines.first_bytes()) ? read_mat_file(lines)
                                                        : read_case_function(lines));
  }

  graph_file read() {
    const std::vector<double>& base = tables_["baseMVA"].numbers;
    if (base.size() != 1 || !(base[0] > 0 && std::isfinite(base[0])))
      builder_.lines.fail_at(0, "baseMVA must be one number above 0");
    number_buses();
    read_branches();
    if (!tables_["dcline"].lines.empty())
      builder_.note(note_code::dropped, "left " +
                                            counted(tables_["dcline"].lines.size(), "DC line") +
                                            " out of the power flow, as MATPOWER does by default");
    graph_file file = finish_circuit(builder_, names_, branches_);
    file.units = {"rad", "p.u. on " + number_text(base[0]) + " MVA", base[0]};
    read_injections(file);
    fix_reference_buses(file, kept_, builder_.options.slack, builder_.lines);
    for (double& load : file.load) load /= base[0];
    for (std::size_t k = 0; k < shifts_.size(); ++k) {
      const weighted_edge& e = file.lines[k];
      const double pushed = shifts_[k] == 0 ? 0 : shifts_[k] * degree / branches_[k].resistance;
      file.load[e.source] += pushed;
      file.load[e.target] -= pushed;
      file.flux_offsets.push_back(-pushed);
    }
    file.power_case = std::make_shared<const power_case>(std::move(kept_));
    return file;
  }

 private:
  void take_tables(case_fields&& fields) {
    std::string others;
    for (auto& [name, table] : fields.tables) {
      if (is_needed_table(name) && !table)
        builder_.lines.fail_at(0, name + " is no table of real numbers");
      if (is_needed_table(name) || name == "gencost" ||
          (is_one_of(name, {"dcline", "dclinecost"}) && table)) {
        tables_[name] = std::move(table).value_or(case_table{1, {}, {}});
        if (tables_[name].width > most_case_columns)
          builder_.lines.fail_at(0, name + " is past the limit of 1,000 columns");
      } else if (!is_harmless_field(name) && !(table && table->numbers.empty())) {
        others += (others.empty() ? "" : ", ") + quote(name);
      }
    }
    for (const std::string name : {"baseMVA", "bus", "gen", "branch"}) {
      if (tables_.count(name) == 0)
        builder_.lines.fail_at(0, "the case has no " + name + "; is the file truncated?");
    }
    for (const char* name : {"gen_name", "gentype", "genfuel"}) {
      if (fields.tables.count(name) > 0) kept_.texts[name] = std::move(fields.texts[name]);
    }
    if (!others.empty())
      builder_.note(note_code::dropped,
                    "left out " + others.substr(0, 300) + ", as MATPOWER's DC power flow does");
  }

  template <class Visit>
  void each_row(const std::string& name, const Visit& visit) {
    const case_table& table = tables_[name];
    for (std::size_t row = 0; row < table.lines.size(); ++row)
      visit(case_row{builder_.lines, name, table, row});
  }

  void number_buses() {
    label_table live;
    each_row("bus", [&](const case_row& row) {
      const std::string name = std::to_string(row.whole(bus_number));
      if (listed_.find(name) != none) row.fail("bus " + name + " is listed twice");
      listed_.insert(name);
      const std::size_t type = row.whole(bus_type);
      if (type < 1 || type > isolated_bus)
        row.fail("bus " + name + " has the type " + std::to_string(type) + ", not 1, 2, 3 or 4");
      if (type != isolated_bus) live.insert(name);
    });
    if (live.size() < listed_.size())
      builder_.note(note_code::dropped, "left out " +
                                            counted(listed_.size() - live.size(), "bus", "buses") +
                                            " of type 4, with their generators and branches");
    indices vertex;
    names_ = vertex_names(std::make_shared<ordered_labels>(std::move(live), vertex));
  }

  // None for a bus that is out of service.
  index bus_in(const case_row& row, const case_column& column) const {
    const std::string name = std::to_string(row.whole(column));
    if (listed_.find(name) == none) row.fail("bus " + name + " is not in the table of buses");
    return static_cast<index>(names_.find(name).value_or(none));
  }

  void read_branches() {
    each_row("branch", [&](const case_row& row) {
      const index from = bus_in(row, branch_from);
      const index to = bus_in(row, branch_to);
      if (from == none || to == none) return;
      const bool is_closed = row.number(branch_status) > 0;
      const double tap = row.number(branch_tap) == 0 ? 1 : row.number(branch_tap);
      const double reactance = is_closed ? row.number(branch_reactance) * tap : HUGE_VAL;
      shifts_.push_back(is_closed ? row.number(branch_shift) : 0);
      if (reactance == 0 && shifts_.back() != 0)
        row.fail("the branch shifts the phase but has no reactance, so its flow is not defined");
      if (reactance < 0) builder_.allowed = signs::any;
      branches_.push_back({from, to, reactance, row.line()});
      kept_.branch_rows.push_back(static_cast<index>(row.row));
    });
  }

  // In MW.
  void read_injections(graph_file& file) {
    std::vector<std::size_t>& areas = file.zones["area"];
    std::vector<std::size_t>& zones = file.zones["zone"];
    areas.resize(names_.size());
    zones.resize(names_.size());
    kept_.bus_rows.resize(names_.size());
    each_row("gen", [&](const case_row& row) {
      const index bus = bus_in(row, generator_bus);
      kept_.generator_buses.push_back(bus);
      if (bus != none && row.number(generator_status) > 0)
        file.load[bus] += row.number(generator_output);
    });
    each_row("bus", [&](const case_row& row) {
      const index bus = bus_in(row, bus_number);
      if (bus == none) return;
      file.load[bus] -= row.number(bus_demand) + row.number(bus_shunt);
      kept_.bus_rows[bus] = static_cast<index>(row.row);
      areas[bus] = row.whole(bus_area);
      zones[bus] = row.whole(bus_zone);
    });
  }

  graph_builder& builder_;
  power_case kept_;
  case_tables& tables_ = kept_.tables;
  label_table listed_;
  vertex_names names_;
  std::vector<circuit_line> branches_;
  std::vector<double> shifts_;  // in degrees
};

}  // namespace

bool starts_as_matpower(std::string_view text) {
  while (!text.empty()) {
    std::string_view line = trim(take_line(text));
    if (starts_with(line, "%{")) text.remove_prefix(std::min(text.find("%}"), text.size()));
    if (line.empty() || line[0] == '%' || line[0] == '#') continue;
    return line.find('=') != std::string_view::npos &&
           (starts_with(line, "mpc") || take_word(line) == "function");
  }
  return false;
}

graph_file read_matpower(graph_builder& builder) {
  return case_reader(builder).read();
}

}  // namespace hypercircle::detail
