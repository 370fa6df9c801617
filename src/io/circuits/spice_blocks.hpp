// The top level of a netlist and its subcircuits, and the flat circuit that they make.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_BLOCKS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_BLOCKS_HPP

#include <map>
#include <set>

#include "io/circuits/spice_cards.hpp"
#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

inline constexpr index ground_node = 0;

struct spice_element {
  char kind;
  index from;
  index to;
  double value;
  std::size_t line;
};

struct spice_instance {
  std::string name;
  std::string definition;
  indices nodes;
  double copies;  ///< side by side
  std::size_t line;
  std::size_t position;  ///< how many elements come before it
};

struct spice_block {
  spice_block() { nodes.insert("0"); }

  /// The node's number, which is new if its name is.
  index node(const std::string& name, const spice_card& card);
  bool is_empty() const { return elements.empty() && instances.empty(); }

  label_table nodes;
  indices ports;
  std::vector<spice_element> elements;
  std::vector<spice_instance> instances;
};

struct spice_hierarchy {
  spice_block top;
  std::map<std::string, spice_block> definitions;
  std::set<std::string> globals;
};

/// The node n of the instance x1 is named x1.n, as in ngspice.
spice_block flat_block(const spice_hierarchy& all, const spice_block& block,
                       const line_reader& lines);

/// The same for the whole. With no element outside them, the
/// one subcircuit that no other uses is the circuit.
spice_block flat_circuit(spice_hierarchy all, graph_builder& builder);

graph_file graph_of_circuit(spice_block circuit, graph_builder& builder);

}  // namespace hypercircle::detail

#endif
