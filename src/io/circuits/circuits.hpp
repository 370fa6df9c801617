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

/// Finds a source's lines by their ends, whichever way they point. Open ones count too.
class parallel_lines {
 public:
  explicit parallel_lines(const graph_file& source) {
    for (std::size_t k = 0; k < source.lines.size(); ++k)
      lines_[std::minmax(source.lines[k].source, source.lines[k].target)].push_back(k);
  }

  std::vector<std::size_t> between(std::size_t one, std::size_t other) const {
    const auto found = lines_.find(std::minmax(one, other));
    return found == lines_.end() ? std::vector<std::size_t>{} : found->second;
  }

 private:
  std::map<std::pair<std::size_t, std::size_t>, std::vector<std::size_t>> lines_;
};

bool starts_as_matpower(std::string_view text);
graph_file read_matpower(graph_builder& builder);

bool starts_as_spice(std::string_view text, const std::string& path);
graph_file read_spice(graph_builder& builder);

struct netlist_capacitors {
  std::vector<double> to_ground;  ///< at each vertex; empty if there is none
  std::vector<weighted_edge> others;
};

/// A netlist's capacitors, if the network's vertices are held. One to a held vertex acts as one to
/// ground, and one across a short or between two held vertices does nothing.
netlist_capacitors capacitors_under(const network& net, const graph_file& source);

bool names_case(const std::string& path);
bool names_netlist(const std::string& path);

/// MATPOWER loads a case by calling the function that has the file's name. Throws input_error if no
/// function can.
std::string case_function_name(const std::string& path);

inline constexpr double degree = 3.14159265358979323846 / 180;
inline constexpr std::string_view signed_netlist_mark = "* signed: resistances may be negative";

}  // namespace hypercircle::detail

#endif
