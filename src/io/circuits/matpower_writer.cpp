// A reduced graph as a MATPOWER case. A case's generators move to their zones, and each bus's
// demand is their output less its net injection. Any other graph gets a generator for each positive
// load.

#include <filesystem>
#include <hypercircle/detail/graph/components.hpp>

#include "io/circuits/matpower_case.hpp"
#include "io/circuits/reduced_circuit.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle::detail {
namespace {

using case_numbers = std::vector<double>;

// Later columns hold the results of a run.
constexpr std::size_t most_generator_columns = 21;
constexpr std::size_t rating_count = 3;

std::string matlab_string(const std::string& text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c == '\n' ? ' ' : c);
  return quoted + "'";
}

// A row of a table, with the blank's entries where it is shorter than that.
case_numbers row_over(case_numbers blank, const case_table& table, std::size_t row) {
  std::copy_n(table.numbers.data() + row * table.width, std::min(table.width, blank.size()),
              blank.begin());
  return blank;
}

class case_writer {
 public:
  case_writer(const std::string& path, const reduced_circuit& circuit, notes& remarks)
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

  void write() const {
    const std::string function = case_function_name(path_);
    output_file out(path_);
    out << "function mpc = " << function
        << "\n% An equivalent for the DC power flow only, made by hypercircle.\n"
        << "mpc.version = '2';\nmpc.baseMVA = " << number_text(base_) << ";\n";
    const auto table = [&](const char* name, const char* columns,
                           const std::vector<case_numbers>& rows) {
      out << "\n% " << columns << "\nmpc." << name << " = [\n";
      for (const case_numbers& row : rows) {
        for (const double x : row) out << "\t" << number_text(x == 0 ? 0 : x);
        out << ";\n";
      }
      out << "];\n";
    };
    table("bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin", buses());
    table("gen", "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin", generators_);
    table("branch", "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
          branches());
    if (const std::vector<case_numbers> rows = costs(); !rows.empty())
      table("gencost", "model startup shutdown n coefficients", rows);
    if (!circuit_.names.empty()) {
      out << "\n% The buses of the large case that these stand for.\nmpc.bus_name = {\n";
      for (const std::string& name : circuit_.names) out << "\t" << matlab_string(name) << ";\n";
      out << "};\n";
    }
    out.commit();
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

  void move_generators() {
    for (index row = 0; row < count_of(original_->generator_buses); ++row) {
      const index vertex = original_->generator_buses[row];
      const index bus = vertex == none ? none : circuit_.aggregate_of[vertex];
      if (bus != none)
        add_generator(bus, row_over(blank_generator(bus, 0), original_->tables.at("gen"), row),
                      row);
    }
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

  std::vector<case_numbers> buses() const {
    std::vector<case_numbers> rows;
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
    return rows;
  }

  static case_numbers blank_branch() { return {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, -360, 360}; }

  case_numbers original_branch(std::size_t line) const {
    return row_over(blank_branch(), original_->tables.at("branch"), original_->branch_rows[line]);
  }

  // The sums over the lines in service. A rating of 0 is no limit, and is infinite here.
  std::map<vertex_pair, std::array<double, rating_count>> interface_ratings() const {
    std::map<vertex_pair, std::array<double, rating_count>> sums;
    if (original_ == nullptr || circuit_.terminal_count > 0) return sums;
    for (std::size_t k = 0; k < circuit_.source.lines.size(); ++k) {
      const auto& [from, to, weight] = circuit_.source.lines[k];
      if (weight == 0) continue;
      const case_numbers row = original_branch(k);
      auto& sum = sums[std::minmax(circuit_.aggregate_of[from], circuit_.aggregate_of[to])];
      for (std::size_t r = 0; r < rating_count; ++r) {
        const double rating = row[branch_rating.place + r];
        sum[r] += rating > 0 ? rating : HUGE_VAL;
      }
    }
    return sums;
  }

  std::vector<case_numbers> branches() const {
    auto ratings = interface_ratings();
    std::vector<case_numbers> rows;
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
      for (std::size_t r = 0; r < rating_count; ++r) {
        const double sum = ratings[std::minmax(e.from, e.to)][r];
        row[branch_rating.place + r] = std::isfinite(sum) ? sum : 0;
      }
    }
    return rows;
  }

  // One row for each generator, and as many again if reactive power has costs too.
  std::vector<case_numbers> costs() const {
    if (original_ == nullptr || original_->tables.count("gencost") == 0) return {};
    const case_table& table = original_->tables.at("gencost");
    const std::size_t count = original_->generator_buses.size();
    if (table.width < 5 || (table.lines.size() != count && table.lines.size() != 2 * count)) {
      remarks_.push_back({note_code::dropped,
                          path_ + ": left out the costs, since gencost is no plain table with a "
                                  "row for each generator"});
      return {};
    }
    case_numbers costless{2, 0, 0, 1};
    costless.resize(table.width, 0.0);
    std::vector<case_numbers> rows;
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
  std::vector<case_numbers> generators_;
  indices generator_rows_;      // in the original; none for a new one
  std::vector<double> output_;  // of each bus's generators
  std::vector<char> generates_;
  std::vector<std::optional<double>> angle_;  // of each reference bus
};

}  // namespace

std::string case_function_name(const std::string& path) {
  constexpr std::size_t longest_name = 63;
  std::filesystem::path file = std::filesystem::path(path).filename();
  if (lower_case(file.extension().string()) != ".m") file = file.stem();  // It is compressed.
  std::string name = file.stem().string();
  const auto is_letter = [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
  const auto is_plain = [&](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  const bool is_keyword =
      is_one_of(name, {"break",  "case",      "catch",  "classdef",   "continue", "do",
                       "else",   "elseif",    "end",    "for",        "function", "global",
                       "if",     "otherwise", "parfor", "persistent", "return",   "spmd",
                       "switch", "try",       "until",  "while"});
  if (name.empty() || !is_letter(name[0]) || name.size() > longest_name || is_keyword ||
      file.extension() != ".m" || !std::all_of(name.begin(), name.end(), is_plain))
    throw input_error(path +
                      ": MATPOWER could not load a case of this name, which must be that of a "
                      "function: a letter, then up to 62 letters, digits or underscores, and no "
                      "keyword such as 'case'; small_grid.m would do");
  return name;
}

void check_case_output(const std::string& path, bool has_leaks) {
  if (has_leaks)
    throw input_error(path + ": a MATPOWER case cannot hold leaks; write .mtx or a netlist");
}

void write_matpower(const std::string& path, const reduced_circuit& circuit, notes& remarks) {
  case_writer(path, circuit, remarks).write();
}

}  // namespace hypercircle::detail
