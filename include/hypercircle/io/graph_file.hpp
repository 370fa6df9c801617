// Graphs from and to files. doc/formats.md has the rules for each format.

#ifndef HYPERCIRCLE_IO_GRAPH_FILE_HPP
#define HYPERCIRCLE_IO_GRAPH_FILE_HPP

#include <hypercircle/graph/laplacian_matrix.hpp>
#include <hypercircle/io/vertex_names.hpp>
#include <iosfwd>

namespace hypercircle {

enum class graph_format { detect, matrix_market, metis, dimacs, edge_list, graphml, gml };

/// What the numbers on a file's edges are.
enum class weight_meaning {
  conductance,
  resistance,  ///< lengths, which are inverted before repeats are combined; 0 is a short
  unit         ///< ignored: each connected pair gets one edge of weight 1
};

struct read_options {
  graph_format format = graph_format::detect;
  weight_meaning weights = weight_meaning::conductance;
  symmetrize opposite_arcs = symmetrize::refuse;
  std::string weight_attribute;  ///< an attribute's or a column's name, or a column's number from 1
  bool negative_weights = false;  ///< accept them
  bool keep_lines = false;        ///< fill graph_file::lines
};

struct graph_file : grounded_graph {
  vertex_names names;
  std::vector<std::string> notes;  ///< what was assumed, dropped or merged

  /// If asked for: the edges in the file's order and direction, as conductances. A short's is
  /// infinite.
  std::vector<weighted_edge> lines = {};
};

/// The path "-" is standard input. Throws input_error with the file, the line and the cause.
graph_file read_graph(const std::string& path, const read_options& options = {});

/// `name` stands for the path, in messages and as a hint at the format.
graph_file read_graph(std::istream& in, const std::string& name, const read_options& options = {});

namespace detail {
void write_matrix_market(const std::string& path, const network& net);
}

/// Writes a Matrix Market adjacency matrix, or a Laplacian if there are leaks. Like every writer,
/// it replaces the file whole or not at all.
template <class Graph, class WeightMap, detail::require_weighted<Graph, WeightMap> = 0>
void write_graph(const std::string& path, const Graph& g, WeightMap weight) {
  detail::write_matrix_market(
      path, detail::make_network(detail::numbering(g), weight, detail::signs::any));
}

}  // namespace hypercircle

#endif
