// A flat circuit at DC. Capacitors are open; inductors and sources of 0 V are shorts; a chain of
// voltage sources from the ground fixes its nodes, and any other is a prescribed drop. The ground
// is the vertex 0.

#include "io/circuits/circuits.hpp"
#include "io/circuits/spice_blocks.hpp"

namespace hypercircle::detail {
namespace {

// Extracted grids name a node after its place, as in n1_200_350. Nothing unless all do.
std::vector<point> places_in(const vertex_names& names, index ground) {
  std::vector<point> places;
  for (std::size_t v = 0; v < names.size(); ++v) {
    if (v == ground) continue;
    const std::string name = names[v];
    const std::size_t last = name.rfind('_');
    const std::size_t before = name.rfind('_', last - 1);
    if (before == std::string::npos) return {};
    const auto x = parse_digits(name.substr(before + 1, last - before - 1));
    const auto y = parse_digits(name.substr(last + 1));
    if (!x || !y) return {};
    places.push_back({static_cast<double>(*x), static_cast<double>(*y)});
  }
  places.insert(places.begin() + ground, point{places.front()});
  return places;
}

bool is_battery(const spice_element& e) {
  return e.kind == 'v' && (e.value != 0 || (e.from == ground_node) != (e.to == ground_node));
}

std::map<index, double> held_voltages(const spice_block& circuit, const line_reader& lines) {
  std::multimap<index, const spice_element*> at_node;
  for (const spice_element& e : circuit.elements) {
    if (!is_battery(e)) continue;
    at_node.emplace(e.from, &e);
    at_node.emplace(e.to, &e);
  }
  std::map<index, double> volts{{ground_node, 0}};
  std::set<const spice_element*> taken;
  indices reached{ground_node};
  for (std::size_t k = 0; k < reached.size(); ++k) {
    const index near = reached[k];
    for (auto [entry, end] = at_node.equal_range(near); entry != end; ++entry) {
      const spice_element& e = *entry->second;
      if (!taken.insert(&e).second) continue;
      const index far = e.from == near ? e.to : e.from;
      const double value = e.from == near ? volts[near] - e.value : volts[near] + e.value;
      const auto [held, is_new] = volts.emplace(far, value);
      if (!std::isfinite(value))
        lines.fail_at(e.line, "the voltage is beyond the range of doubles");
      if (is_new) reached.push_back(far);
      if (held->second != value)
        lines.fail_at(e.line, "the node " + quote(circuit.nodes.text(far)) + " is held at both " +
                                  to_text(held->second) + " V and " + to_text(value) + " V");
    }
  }
  return volts;
}

void add_capacitor(graph_file& file, const spice_element& e, const indices& vertex) {
  if (e.value == 0 || e.from == e.to) return;
  if (e.value < 0 || (e.from != ground_node && e.to != ground_node)) {
    ++file.floating_capacitors;
    return;
  }
  file.capacities.resize(vertex.size(), 0.0);
  file.capacities[vertex[e.from == ground_node ? e.to : e.from]] += e.value;
}

}  // namespace

graph_file graph_of_circuit(spice_block circuit, graph_builder& builder) {
  if (circuit.nodes.size() == 1) builder.lines.fail_at(0, "the netlist has no nodes");
  const std::map<index, double> volts = held_voltages(circuit, builder.lines);
  indices vertex;
  const auto labels = std::make_shared<ordered_labels>(std::move(circuit.nodes), vertex);
  labels->ignore_case();
  std::vector<circuit_line> lines;
  std::size_t capacitors = 0;
  for (const spice_element& e : circuit.elements) {
    capacitors += e.kind == 'c' ? 1 : 0;
    if (e.kind == 'c' || e.kind == 'i' || (is_battery(e) && volts.count(e.from) != 0)) continue;
    lines.push_back({vertex[e.from], vertex[e.to], e.kind == 'r' ? e.value : 0, e.line,
                     e.kind == 'v' ? e.value : 0});
  }
  if (capacitors > 0)
    builder.note(note_code::dropped,
                 "at DC, " + counted(capacitors, "capacitor is", "capacitors are") + " open");
  graph_file file = finish_circuit(builder, vertex_names(labels), lines);
  file.units = {"V", "A"};
  if (builder.options.keep_coordinates)
    file.coordinates = places_in(file.names, vertex[ground_node]);
  for (const auto& [id, value] : volts) file.conditions.fixed.emplace_back(vertex[id], value);
  for (const spice_element& e : circuit.elements) {
    if (e.kind == 'c') add_capacitor(file, e, vertex);
    if (e.kind != 'i') continue;
    file.load[vertex[e.from]] -= e.value;
    file.load[vertex[e.to]] += e.value;
  }
  return file;
}

}  // namespace hypercircle::detail
