// What power grids and netlists share: they state a whole problem, with its load and its units.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_CIRCUITS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_CIRCUITS_HPP

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

/// A branch or a resistor. A resistance of 0 is a short, and one of infinity is open.
struct circuit_line {
  index from;
  index to;
  double resistance;
  std::size_t line;
  double drop = 0;  ///< of a short that is a voltage source
};

/// Parallel lines add, whichever way they point, and all are kept in graph_file::lines.
graph_file finish_circuit(graph_builder& builder, const vertex_names& names,
                          const std::vector<circuit_line>& lines);

bool starts_as_matpower(std::string_view text);
graph_file read_matpower(graph_builder& builder);

bool starts_as_spice(std::string_view text, const std::string& path);
graph_file read_spice(graph_builder& builder);

bool names_case(const std::string& path);
bool names_netlist(const std::string& path);

inline constexpr double degree = 3.14159265358979323846 / 180;
inline constexpr std::string_view signed_netlist_mark = "* signed: resistances may be negative";

}  // namespace hypercircle::detail

#endif
