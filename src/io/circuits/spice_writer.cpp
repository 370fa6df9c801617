// A reduced graph as a SPICE netlist.

#include <set>

#include "io/circuits/reduced_circuit.hpp"
#include "io/text/output_file.hpp"

namespace hypercircle::detail {
namespace {

void check_node_names(const std::string& path, const std::vector<std::string>& names) {
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.' || c == '-';
  };
  std::set<std::string> taken{"", "0", "gnd"};
  for (const std::string& name : names) {
    if (!std::all_of(name.begin(), name.end(), is_plain) || !taken.insert(lower_case(name)).second)
      throw input_error(path + ": a netlist cannot have a node of its own named " + quote(name));
  }
}

// A netlist's own names are sure to be good in another. Its ground stays node 0, unless a terminal
// is shorted to it and must keep its name.
std::vector<std::string> node_names(const std::string& path, const reduced_circuit& circuit) {
  const bool is_from_netlist = circuit.source.units.potential == "V";
  std::vector<std::string> names = circuit.names;
  if (!is_from_netlist && circuit.keeps_names) check_node_names(path, names);
  if (names.empty() || !(is_from_netlist || circuit.keeps_names)) {
    names.clear();
    for (index a = 0; a < circuit.size(); ++a) names.push_back(std::to_string(a + 1));
  }
  if (!is_from_netlist) return names;
  const index ground = circuit.aggregate_of[circuit.source.names.find("0").value_or(0)];
  if (ground >= circuit.terminal_count) names[ground] = "0";
  return names;
}

}  // namespace

void write_spice(const std::string& path, const reduced_circuit& circuit) {
  const std::vector<std::string> node = node_names(path, circuit);
  const std::vector<circuit_branch>& branches = circuit.branches;
  const auto& leaks = circuit.conditions.leaks;
  output_file out(path);
  out << "* An equivalent, made by hypercircle\n";
  if (std::any_of(branches.begin(), branches.end(), [](const auto& e) { return e.weight < 0; }) ||
      std::any_of(leaks.begin(), leaks.end(), [](const auto& leak) { return leak.second < 0; }))
    out << signed_netlist_mark << "\n";
  // Every node gets a source, so that they appear in order and none is lost.
  for (index i = 0; i < circuit.size(); ++i) {
    if (node[i] != "0") out << "I" << i + 1 << " 0 " << node[i] << " " << circuit.load[i] << "\n";
  }
  for (const auto& [i, volts] : circuit.conditions.fixed) {
    if (node[i] != "0") out << "V" << i + 1 << " " << node[i] << " 0 " << volts << "\n";
  }
  std::size_t count = 0;
  for (const circuit_branch& e : branches) {
    if (e.weight != 0)
      out << "R" << ++count << " " << node[e.from] << " " << node[e.to] << " " << 1 / e.weight
          << "\n";
  }
  for (const auto& [i, leak] : leaks) {
    if (node[i] != "0") out << "Rleak" << i + 1 << " " << node[i] << " 0 " << 1 / leak << "\n";
  }
  for (std::size_t i = 0; i < circuit.capacities.size(); ++i) {
    if (node[i] != "0" && circuit.capacities[i] != 0)
      out << "C" << i + 1 << " " << node[i] << " 0 " << circuit.capacities[i] << "\n";
  }
  out << ".op\n.end\n";
  out.commit();
}

}  // namespace hypercircle::detail
