// A reduced case as the text of a MATLAB function.

#include <filesystem>

#include "io/circuits/line_limits.hpp"
#include "io/circuits/reduced_case.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle::detail {
namespace {

std::string matlab_string(const std::string& text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c == '\n' ? ' ' : c);
  return quoted + "'";
}

void write_numbers(output_file& out, const case_numbers& row) {
  for (const double x : row)
    out << "\t" << (std::isinf(x) ? (x < 0 ? "-Inf" : "Inf") : number_text(x == 0 ? 0 : x));
  out << ";";
}

void write_table(output_file& out, const char* name, const char* comment, const case_rows& rows) {
  out << "\n% " << comment << "\nmpc." << name << " = [\n";
  for (const case_numbers& row : rows) {
    write_numbers(out, row);
    out << "\n";
  }
  out << "];\n";
}

void write_texts(output_file& out, const std::string& name, const char* comment,
                 const text_table& rows) {
  out << "\n% " << comment << "\nmpc." << name << " = {\n";
  for (const std::vector<std::string>& row : rows) {
    for (const std::string& text : row) out << "\t" << matlab_string(text);
    out << ";\n";
  }
  out << "};\n";
}

void write_constraints(output_file& out, const graph_file& source, monitor_rule rule,
                       const std::vector<flow_constraint>& constraints) {
  out << "\n% The limits of the large case's " << describe_monitored(constraints.size(), rule)
      << ".\n% They are l <= A x <= u, where x is the angles and then the generators' outputs, per "
         "unit.\nmpc.A = [\n";
  case_rows lower;
  case_rows upper;
  for (const auto& [line, row, constant] : constraints) {
    write_numbers(out, row);
    out << "\t% branch " << std::size_t{source.power_case->branch_rows[line]} + 1 << ", from bus "
        << source.names[source.lines[line].source] << " to bus "
        << source.names[source.lines[line].target] << "\n";
    const interval limits = flow_limits(source, line);
    lower.push_back({limits.lower - constant});
    upper.push_back({limits.upper - constant});
  }
  out << "];\nmpc.A = sparse(mpc.A);\n";
  write_table(out, "l", "The lower limit of each row", lower);
  write_table(out, "u", "The upper limit of each row", upper);
}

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
  const std::string function = case_function_name(path);
  const reduced_case made = case_of(path, circuit, remarks);
  output_file out(path);
  out << "function mpc = " << function
      << "\n% An equivalent for DC studies only, made by hypercircle.\n"
      << "mpc.version = '2';\nmpc.baseMVA = " << number_text(made.base_power) << ";\n";
  write_table(out, "bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin", made.buses);
  write_table(out, "gen", "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin", made.generators);
  write_table(out, "branch", "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
              made.branches);
  const char* const cost_columns = "model startup shutdown n coefficients";
  if (!made.costs.empty()) write_table(out, "gencost", cost_columns, made.costs);
  if (!made.dc_lines.empty())
    write_table(out, "dcline",
                "fbus tbus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1",
                made.dc_lines);
  if (!made.dc_costs.empty()) write_table(out, "dclinecost", cost_columns, made.dc_costs);
  for (const auto& [name, rows] : made.texts)
    write_texts(out, name, "A row for each generator", rows);
  text_table names;
  for (const std::string& name : circuit.names) names.push_back({name});
  if (!names.empty())
    write_texts(out, "bus_name", "The buses of the large case that these stand for.", names);
  if (circuit.monitored && !made.constraints.empty())
    write_constraints(out, circuit.source, circuit.monitored->rule, made.constraints);
  out.commit();
}

}  // namespace hypercircle::detail
