// A reduced graph as a MATPOWER case. Vertex k is bus k + 1, and has its net injection as a
// generator or as a demand.

#include <filesystem>

#include "arithmetic/floating_point.hpp"
#include "io/circuits/circuits.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle::detail {
namespace {

std::string function_name_for(const std::string& path) {
  std::string name = std::filesystem::path(path).filename().string();
  name.erase(std::min(name.find('.'), name.size()));
  const auto is_letter = [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
  std::replace_if(
      name.begin(), name.end(), [&](char c) { return !is_letter(c) && !is_digit(c); }, '_');
  return name.empty() || !is_letter(name[0]) ? "case" + name : name;
}

std::string matlab_string(const std::string& text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c == '\n' ? ' ' : c);
  return quoted + "'";
}

}  // namespace

void check_case_output(const std::string& path, bool has_leaks) {
  if (has_leaks)
    throw input_error(path + ": a MATPOWER case cannot hold leaks; write .mtx or a netlist");
}

void write_matpower(const std::string& path, const circuit& model) {
  const default_rounding guard;
  const graph_data& graph = data_of(model.graph.graph);
  check_case_output(path, !model.graph.conditions.leaks.empty());
  std::vector<std::optional<double>> angle(graph.size());
  for (const auto& [bus, value] : model.graph.conditions.fixed) angle[bus] = value / degree;
  const auto megawatts = [&](index i, double sign) {
    return number_text(std::max(0.0, sign * model.load[i] * model.base_power));
  };

  output_file out(path);
  out << "function mpc = " << function_name_for(path)
      << "\n% An equivalent for the DC power flow only, made by hypercircle.\n"
      << "mpc.version = '2';\nmpc.baseMVA = " << number_text(model.base_power) << ";\n\n"
      << "% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin\nmpc.bus = [\n";
  for (index i = 0; i < graph.size(); ++i) {
    out << "\t" << i + 1 << "\t"
        << (angle[i]            ? 3
            : model.load[i] > 0 ? 2
                                : 1)
        << "\t" << megawatts(i, -1) << "\t0\t0\t0\t1\t1\t" << angle[i].value_or(0)
        << "\t0\t1\t1.1\t0.9;\n";
  }
  out << "];\n\n% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin\nmpc.gen = [\n";
  for (index i = 0; i < graph.size(); ++i) {
    if (angle[i] || model.load[i] > 0)
      out << "\t" << i + 1 << "\t" << megawatts(i, 1) << "\t0\t0\t0\t1\t"
          << number_text(model.base_power) << "\t1\t" << megawatts(i, 1) << "\t0;\n";
  }
  out << "];\n\n% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax\n"
      << "mpc.branch = [\n";
  graph.each_edge([&](index /*e*/, index i, index j, double weight) {
    out << "\t" << i + 1 << "\t" << j + 1 << "\t0\t" << 1 / weight
        << "\t0\t0\t0\t0\t0\t0\t1\t-360\t360;\n";
  });
  out << "];\n";
  if (!model.names.empty()) {
    out << "\n% The buses of the large case that these stand for.\nmpc.bus_name = {\n";
    for (const std::string& name : model.names) out << "\t" << matlab_string(name) << ";\n";
    out << "};\n";
  }
  out.commit();
}

}  // namespace hypercircle::detail
