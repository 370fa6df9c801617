// Sorts the cards of a netlist into those that may be reduced and those that must pass through, for
// the top level and for each subcircuit.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_SCOPES_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_SCOPES_HPP

#include "io/circuits/spice_blocks.hpp"

namespace hypercircle::detail {

using line_range = std::pair<std::size_t, std::size_t>;  ///< the first and the last

struct spice_scope {
  std::string name;  ///< empty for the top level
  std::vector<std::string> ports = {};

  /// Plain resistors, capacitors, constant currents and shorts, and instances of subcircuits that
  /// hold nothing else.
  spice_block reducible = {};
  std::vector<line_range> reducible_lines = {};

  std::set<std::string> mentioned = {};  ///< every word of the other cards that may name a node
  std::size_t passed_count = 0;          ///< of elements
};

struct sorted_netlist {
  std::deque<spice_scope> scopes;  ///< the top level comes first
  std::set<std::string> globals;
  std::set<std::string> instantiated;  ///< has the name of each subcircuit that an X card uses

  /// The last part of each mentioned name such as x1.n, which any subcircuit may hold.
  std::set<std::string> mentioned_within;
  bool includes_files = false;
  bool is_signed = false;
};

/// Negative resistors pass through, unless they are allowed or the netlist is marked as signed.
sorted_netlist sort_cards(line_reader& lines, bool allows_negative);

}  // namespace hypercircle::detail

#endif
