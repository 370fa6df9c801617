#include "cli/help.hpp"

namespace hypercircle::cli {

std::string overview() {
  std::string text =
      "Usage: hypercircle COMMAND GRAPH [OPTIONS]\n\nAggregates graphs and solves their Laplacian "
      "systems, with guaranteed error bounds.\n\n";
  for (const command* c : all_commands)
    text += "  " + std::string(c->name) + std::string(12 - c->name.size(), ' ') + c->purpose + "\n";
  return text + "\n" + operand_help() +
         "\n'hypercircle COMMAND --help' lists a command's options; 'hypercircle --version' the "
         "version.\n";
}

std::string introduction_to(const command& c) {
  const std::string call = "hypercircle " + std::string(c.name) + " ";
  return "Usage: " + call + c.usage + "\n\n" + c.purpose + " For example:\n\n    " + call +
         c.example + "\n";
}

std::string operand_help() {
  return R"(GRAPH is a file (Matrix Market, METIS, DIMACS, GraphML, GML, an edge list, an adjacency list, a
dense table, an ESRI ASCII, TIFF or npy raster, a MATPOWER case or a SPICE netlist, compressed or
not), - for standard input, or a generator: grid:AxB, grid:AxBxC, path:N, cycle:N, star:N, tree:N or
powerlaw:N. On a raster, values at vertices may be read from rasters and written to them.
F is a file, smooth, random[:SEED], dipole:S,T or indicator:V. A case or a netlist brings its own.
Exit status: 0 done; 2 bad input or usage; 3 tolerance not reached, with the result and a valid
bound still written; 1 anything else.
)";
}

}  // namespace hypercircle::cli
