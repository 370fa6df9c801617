#include "io/circuits/spice_blocks.hpp"

#include <cmath>

namespace hypercircle::detail {
namespace {

class flattener {
 public:
  flattener(const spice_hierarchy& all, const line_reader& lines) : all_(all), lines_(lines) {}

  spice_block flatten(const spice_block& top) {
    add(top, "", indices(top.nodes.size(), none), 0, 1);
    return std::move(flat_);
  }

 private:
  // `outer` has the flat number of each node that is a port.
  // NOLINTNEXTLINE(misc-no-recursion): its depth is limited
  void add(const spice_block& block, const std::string& prefix, indices outer, std::size_t depth,
           double copies) {
    for (index k = 0; k < count_of(outer); ++k) {
      if (outer[k] == none) outer[k] = flat_node(block.nodes.text(k), prefix);
    }
    std::size_t done = 0;
    const auto add_elements = [&](std::size_t end) {
      for (; done < end; ++done) {
        const spice_element& e = block.elements[done];
        const double value = e.kind == 'v'                    ? e.value
                             : e.kind == 'r' || e.kind == 'l' ? e.value / copies
                                                              : e.value * copies;
        if (!std::isfinite(value) || (value == 0) != (e.value == 0))
          lines_.fail_at(e.line, "its multipliers take the value beyond the range of doubles");
        flat_.elements.push_back({e.kind, outer[e.from], outer[e.to], value, e.line});
      }
    };
    for (const spice_instance& instance : block.instances) {
      add_elements(instance.position);
      const std::string inner_prefix = prefix + instance.name + ".";
      const spice_block& inner = definition_of(instance, block.nodes, inner_prefix, depth);
      indices ports(inner.nodes.size(), none);
      for (std::size_t k = 0; k < inner.ports.size(); ++k)
        ports[inner.ports[k]] = outer[instance.nodes[k]];
      add(inner, inner_prefix, std::move(ports), depth + 1, copies * instance.copies);
    }
    add_elements(block.elements.size());
  }

  index flat_node(const std::string& name, const std::string& prefix) {
    if (name == "0") return ground_node;
    return flat_.nodes.insert(all_.globals.count(name) > 0 ? name : prefix + name);
  }

  const spice_block& definition_of(const spice_instance& instance, const label_table& nodes,
                                   const std::string& prefix, std::size_t depth) {
    const auto refuse = [&](const std::string& cause) {
      lines_.fail_at(instance.line, quote(instance.name) + " " + cause);
    };
    const auto found = all_.definitions.find(instance.definition);
    if (found == all_.definitions.end())
      refuse("needs the subcircuit " + quote(instance.definition) + ", which is not in the file");
    const spice_block& inner = found->second;
    if (inner.ports.size() != instance.nodes.size())
      refuse("has " + counted(instance.nodes.size(), "node") + ", but its subcircuit has " +
             counted(inner.ports.size(), "port"));
    for (std::size_t k = 0; k < inner.ports.size(); ++k) {
      const index port = inner.ports[k];
      const std::string name = inner.nodes.text(port);
      if ((port == ground_node || all_.globals.count(name) > 0) &&
          name != nodes.text(instance.nodes[k]))
        refuse("joins another node to the port " + quote(name) + ", which is global");
    }
    if (depth == deepest_nesting) refuse("is nested deeper than the limit of 100");
    if (!prefixes_.insert(prefix).second) refuse("is the name of two instances");
    // The first copy of a subcircuit is paid for by its lines, and long names count as several.
    const std::size_t size =
        inner.elements.size() + (inner.nodes.size() + 1) * (1 + prefix.size() / 32);
    copied_ += used_.insert(&inner).second && prefix.size() < 256 ? 0 : size;
    if (copied_ > most_copied)
      refuse("takes the copies of subcircuits past the limit of 2 million elements and nodes");
    return inner;
  }

  static constexpr std::size_t most_copied = 2'000'000;

  const spice_hierarchy& all_;
  const line_reader& lines_;
  spice_block flat_;
  std::set<std::string> prefixes_;
  std::set<const spice_block*> used_;
  std::size_t copied_ = 0;
};

std::vector<std::string> unused_definitions(const spice_hierarchy& all) {
  std::set<std::string> used;
  for (const spice_instance& instance : all.top.instances) used.insert(instance.definition);
  for (const auto& [name, block] : all.definitions) {
    for (const spice_instance& instance : block.instances) used.insert(instance.definition);
  }
  std::vector<std::string> unused;
  for (const auto& [name, block] : all.definitions) {
    if (used.count(name) == 0) unused.push_back(name);
  }
  return unused;
}

}  // namespace

index spice_block::node(const std::string& name, const spice_card& card) {
  if (name.size() > longest_label) card.fail("a node's name is past the limit of 65,536 bytes");
  card.source->check_label(name, card.line);
  const index id = name == "gnd" ? ground_node : nodes.insert(name);
  if (name != "gnd" && nodes.text(id) != name)
    card.fail("the node " + quote(name) + " would be taken for " + quote(nodes.text(id)));
  return id;
}

spice_block flat_block(const spice_hierarchy& all, const spice_block& block,
                       const line_reader& lines) {
  return flattener(all, lines).flatten(block);
}

spice_block flat_circuit(spice_hierarchy all, graph_builder& builder) {
  const std::vector<std::string> unused = unused_definitions(all);
  if (all.top.is_empty() && unused.size() > 1)
    builder.lines.fail_at(0, "the subcircuits " + quote(unused[0]) + " and " + quote(unused[1]) +
                                 " could each be the circuit; add an X card for one");
  if (all.top.is_empty() && unused.size() == 1) {
    builder.note(note_code::assumed, "took the subcircuit " + quote(unused[0]) + " as the circuit");
    all.top = std::move(all.definitions.extract(unused[0]).mapped());
  } else if (!unused.empty()) {
    builder.note(note_code::dropped, "left out " + counted(unused.size(), "subcircuit") +
                                         " that no X card uses, such as " + quote(unused[0]));
  }
  if (all.top.instances.empty()) return std::move(all.top);
  return flat_block(all, all.top, builder.lines);
}

}  // namespace hypercircle::detail
