// A flat circuit at DC. Capacitors are open; inductors and sources of 0 V are shorts; a chain of
// voltage sources from the ground fixes its nodes, and any other is a prescribed drop. The ground
// is the vertex 0.

#include "arithmetic/sums.hpp"
#include "graph/source_chains.hpp"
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

// What the chains of sources from the ground do.
struct held_nodes {
  std::map<index, double> volts{{ground_node, 0}};
  std::set<const spice_element*> sources;  // all that are in those chains

  // Where a double cannot hold the sum of the voltages, the source stays a prescribed drop.
  std::vector<const spice_element*> drops;
};

held_nodes hold_nodes(const spice_block& circuit, const line_reader& lines) {
  std::vector<const spice_element*> batteries;
  arc_list sources;
  for (const spice_element& e : circuit.elements) {
    if (is_battery(e)) sources.push_back({e.from, e.to, batteries.emplace_back(&e)->value});
  }
  held_nodes held;
  source_chains(std::move(sources)).walk(ground_node, [&](index k, const arc& step) {
    const spice_element& e = **held.sources.insert(batteries[k]).first;
    const auto start = held.volts.find(step.from);
    const bool is_held = start != held.volts.end();
    const exact_pair value = two_sum(is_held ? start->second : 0, -step.weight);
    if (!std::isfinite(value.high))
      lines.fail_at(e.line, "the voltage is beyond the range of doubles");
    if (!is_held || value.low != 0) return held.drops.push_back(&e);
    if (const double before = held.volts.emplace(step.to, value.high).first->second;
        before != value.high)
      lines.fail_at(e.line, "the node " + quote(circuit.nodes.text(step.to)) + " is held at both " +
                                to_text(before) + " V and " + to_text(value.high) + " V");
  });
  return held;
}

void add_capacitors(graph_file& file, const spice_block& circuit, const indices& vertex) {
  for (const spice_element& e : circuit.elements) {
    if (e.kind != 'c' || e.value == 0 || e.from == e.to) continue;
    if (e.value < 0 || (e.from != ground_node && e.to != ground_node)) {
      file.other_capacitors.push_back({vertex[e.from], vertex[e.to], e.value});
    } else {
      file.capacities.resize(vertex.size(), 0.0);
      file.capacities[vertex[e.from == ground_node ? e.to : e.from]] += e.value;
    }
  }
  if (file.other_capacitors.empty()) return;
  const network net(file.graph, conditions_of(numbering(file.graph), file.weight()),
                    [&](index i) { return file.names[i]; });
  netlist_capacitors found = capacitors_under(net, file);
  file.capacities = std::move(found.to_ground);
  file.other_capacitors = std::move(found.others);
  file.floating_capacitors = file.other_capacitors.size();
}

}  // namespace

netlist_capacitors capacitors_under(const network& net, const graph_file& source) {
  netlist_capacitors found{source.capacities, {}};
  for (const weighted_edge& c : source.other_capacitors) {
    const auto from = static_cast<index>(c.source);
    const auto to = static_cast<index>(c.target);
    if (net.leader(from) == net.leader(to) || (net.is_fixed(from) && net.is_fixed(to))) continue;
    if (c.weight > 0 && (net.is_fixed(from) || net.is_fixed(to))) {
      found.to_ground.resize(net.size(), 0.0);
      found.to_ground[net.is_fixed(from) ? to : from] += c.weight;
    } else {
      found.others.push_back(c);
    }
  }
  return found;
}

graph_file graph_of_circuit(spice_block circuit, graph_builder& builder) {
  if (circuit.nodes.size() == 1) builder.lines.fail_at(0, "the netlist has no nodes");
  const held_nodes held = hold_nodes(circuit, builder.lines);
  indices vertex;
  const auto labels = std::make_shared<ordered_labels>(std::move(circuit.nodes), vertex);
  labels->ignore_case();
  std::vector<circuit_line> lines;
  std::size_t capacitors = 0;
  for (const spice_element& e : circuit.elements) {
    capacitors += e.kind == 'c' ? 1 : 0;
    if (e.kind == 'c' || e.kind == 'i' || held.sources.count(&e) > 0) continue;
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
  for (const auto& [id, value] : held.volts) file.conditions.fixed.emplace_back(vertex[id], value);
  for (const spice_element* e : held.drops)
    file.conditions.drops.emplace_back(vertex[e->from], vertex[e->to], e->value);
  add_capacitors(file, circuit, vertex);
  for (const spice_element& e : circuit.elements) {
    if (e.kind != 'i') continue;
    file.load[vertex[e.from]] -= e.value;
    file.load[vertex[e.to]] += e.value;
  }
  return file;
}

}  // namespace hypercircle::detail
