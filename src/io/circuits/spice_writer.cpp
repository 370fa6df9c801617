// A reduced graph as a SPICE netlist.

#include <set>

#include "io/circuits/netlist.hpp"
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

std::string comments_on(const reduced_circuit& circuit) {
  const auto& leaks = circuit.conditions.leaks;
  const auto is_negative = [](const circuit_branch& e) { return e.weight < 0; };
  std::string text;
  if (std::any_of(circuit.branches.begin(), circuit.branches.end(), is_negative) ||
      std::any_of(leaks.begin(), leaks.end(), [](const auto& leak) { return leak.second < 0; }))
    text += std::string(signed_netlist_mark) + "\n";
  if (!circuit.time) return text;
  const time_report& time = *circuit.time;
  if (!time.obstacle.empty())
    return text + "* no bound in time is proved, since " + time.obstacle + "\n";
  return text + "* time constant at most " + to_text(time.time_constant_upper) +
         " s\n* valid frequency " + to_text(time.valid_frequency) +
         " Hz, up to which time adds at most " + to_text(100 * time.frequency_tolerance, 3) +
         "% to the error\n";
}

// Calls add(kind, aggregate, one node, the other, value) for each resistor and capacitor.
template <class Add>
void each_passive_element(const reduced_circuit& circuit, const std::vector<std::string>& node,
                          const Add& add) {
  const auto add_between = [&](char kind, std::size_t a, const std::string& other, double value) {
    if (node[a] != other) add(kind, a, node[a], other, value);
  };
  for (const circuit_branch& e : circuit.branches) {
    if (e.weight != 0) add_between('R', e.from, node[e.to], 1 / e.weight);
  }
  for (const auto& [a, leak] : circuit.conditions.leaks) add_between('R', a, "0", 1 / leak);
  for (std::size_t a = 0; a < circuit.capacities.size(); ++a) {
    if (circuit.capacities[a] != 0) add_between('C', a, "0", circuit.capacities[a]);
  }
  for (const auto& [a, b, farads] : circuit.couplings) add_between('C', a, node[b], farads);
}

std::string card_of(const std::string& name, const std::string& from, const std::string& to,
                    double value) {
  return name + " " + from + " " + to + " " + to_text(value) + "\n";
}

}  // namespace

void write_spice(const std::string& path, const reduced_circuit& circuit) {
  const std::vector<std::string> node = node_names(path, circuit);
  output_file out(path);
  out << "* An equivalent, made by hypercircle\n" << comments_on(circuit);
  // Every node gets a source, so that they appear in order and none is lost.
  for (index i = 0; i < circuit.size(); ++i) {
    if (node[i] != "0") out << card_of("I" + std::to_string(i + 1), "0", node[i], circuit.load[i]);
  }
  for (const auto& [i, volts] : circuit.conditions.fixed) {
    if (node[i] != "0") out << card_of("V" + std::to_string(i + 1), node[i], "0", volts);
  }
  std::map<char, std::size_t> counts;
  each_passive_element(
      circuit, node,
      [&](char kind, std::size_t /*a*/, const auto& from, const auto& to, double value) {
        out << card_of(kind + std::to_string(++counts[kind]), from, to, value);
      });
  out << ".op\n.end\n";
  out.commit();
}

void write_into_netlist(const std::string& path, const reduced_circuit& circuit) {
  const netlist& whole = *circuit.source.netlist;
  const netlist_frame frame = whole.frame.value_or(netlist_frame{});
  const auto local_name = [&](index vertex) {
    const std::string name = circuit.source.names[vertex];
    return name.substr(name.rfind(block_mark) + 1);
  };
  std::vector<std::string> node;
  for (const index vertex : circuit.stand_ins) node.push_back(local_name(vertex));
  std::vector<std::string> cards(frame.places.size());
  std::map<char, std::size_t> counts;
  const auto add = [&](char kind, std::size_t a, const auto& from, const auto& to, double value) {
    cards[frame.block_of[circuit.stand_ins[a]]] +=
        card_of(kind + frame.stem + std::to_string(++counts[kind]), from, to, value);
  };
  each_passive_element(circuit, node, add);
  for (index a = 0; a < circuit.size(); ++a) {
    if (circuit.load[a] != 0 && node[a] != "0") add('I', a, "0", node[a], circuit.load[a]);
  }
  for (const index vertex : frame.held) {  // It was shorted to the node that stands for it.
    const index a = circuit.aggregate_of[vertex];
    if (a != none && circuit.stand_ins[a] != vertex) add('V', a, node[a], local_name(vertex), 0);
  }

  std::multimap<std::size_t, const std::string*> in_order;
  for (std::size_t k = 0; k < cards.size(); ++k) {
    if (!cards[k].empty()) in_order.emplace(frame.places[k], &cards[k]);
  }
  output_file out(path);
  std::string comments =
      "* Resistors and capacitors reduced by hypercircle\n" + comments_on(circuit);
  std::size_t done = 0;
  for (const auto& [place, text] : in_order) {
    out << std::string_view(whole.text).substr(done, place - done) << std::exchange(comments, {})
        << *text;
    done = place;
  }
  out << std::string_view(whole.text).substr(done);
  out.commit();
}

}  // namespace hypercircle::detail
