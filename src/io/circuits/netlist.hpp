// What a SPICE netlist holds beyond its graph, which is kept for a reduced netlist.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_NETLIST_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_NETLIST_HPP

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

/// Stands between the name of a subcircuit and that of one of its nodes. No word of a card holds
/// it.
inline constexpr char block_mark = '=';

/// Where the elements of a passive part came from. A block is the top level or a subcircuit.
struct netlist_frame {
  std::vector<std::size_t> places;  ///< in the text, for each block's new cards
  indices block_of;                 ///< each vertex
  indices held;                     ///< the vertices that other cards name; ports come first
  std::string stem;                 ///< of new names; no card has it
  bool has_own_terminals = false;   ///< it has ports, or devices, and so says which nodes matter
};

struct netlist {
  std::string name;
  std::string text;  ///< For a passive part, the cards that it holds have been taken out.
  bool is_signed = false;

  /// Whether it is a subcircuit, or has inductors, waveforms or the like, which DC does not show.
  bool is_beyond_dc = false;
  std::optional<netlist_frame> frame = {};  ///< of a passive part
};

inline bool is_passive_part(const graph_file& source) {
  return source.netlist && source.netlist->frame;
}

/// For a whole netlist. `at_dc` is its own graph, or null if that cannot be read.
graph_file read_passive_part(const netlist& whole, const graph_file* at_dc,
                             const read_options& options);

}  // namespace hypercircle::detail

#endif
