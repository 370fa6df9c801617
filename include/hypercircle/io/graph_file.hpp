// Graphs from and to files. doc/formats.md has the rules for each format.

#ifndef HYPERCIRCLE_IO_GRAPH_FILE_HPP
#define HYPERCIRCLE_IO_GRAPH_FILE_HPP

#include <hypercircle/graph/lattice.hpp>
#include <hypercircle/io/point.hpp>
#include <hypercircle/io/table_style.hpp>
#include <hypercircle/io/vertex_names.hpp>
#include <iosfwd>
#include <map>

namespace hypercircle {

enum class graph_format {
  detect,
  matrix_market,
  metis,
  dimacs,
  edge_list,
  graphml,
  gml,
  adjacency_list,
  dense,
  esri_ascii,
  tiff,
  npy,
  matpower,
  spice
};

/// What the numbers on a file's edges are.
enum class weight_meaning {
  conductance,
  resistance,  ///< lengths, which are inverted before repeats are combined; 0 is a short
  unit         ///< ignored: each connected pair gets one edge of weight 1
};

/// Cells with a value from `lowest` to `highest`, both included, get the weight.
struct value_range {
  double lowest = 0;
  double highest = 0;
  double weight = 1;
};

struct read_options {
  graph_format format = graph_format::detect;
  weight_meaning weights = weight_meaning::conductance;
  symmetrize opposite_arcs = symmetrize::refuse;
  std::string weight_attribute;  ///< an attribute's or a column's name, or a column's number from 1
  /// `weights` holds whatever a column or an attribute is named, and for the arcs of DIMACS.
  bool overrides_names = false;
  bool negative_weights = false;  ///< accept them

  bool keep_lines = false;        ///< fill graph_file::lines; a case or a netlist always does
  bool keep_coordinates = false;  ///< fill graph_file::coordinates and cell_values

  std::string encoding = {};  ///< of a text file that is not UTF-8, by a name that iconv knows
  table_style style = {};
  std::string source_column = {};  ///< of an edge list: a heading, or a number from 1
  std::string target_column = {};

  lattice_options lattice = {};        ///< for a raster, as are the next four
  std::optional<double> no_data = {};  ///< a value that stands for no data, besides the file's own
  /// If not empty: the weight for each value of a cell. Cells of other values are left out.
  std::map<double, double> classes = {};
  std::vector<value_range> class_ranges = {};  ///< more classes; no two may share a value
  /// Files for lattice.along, by axis: its number from 0, or x, y or z. They are read as the map
  /// is.
  std::map<std::string, std::string> axis_files = {};

  std::string slack = {};  ///< the number of the bus of a case that takes up the imbalance

  /// If a netlist has cards that cannot be read, such as transistors, return its passive_part.
  bool passes_unknown_cards = false;
};

/// Empty where the source does not say.
struct physical_units {
  std::string potential;
  std::string flux;       ///< and load
  double base_power = 0;  ///< of a power grid: one unit of flux, in MW
};

namespace detail {
struct power_case;
struct netlist;
}  // namespace detail

struct graph_file : grounded_graph {
  vertex_names names;
  std::vector<note> notes;  ///< what was assumed, dropped or merged

  /// If asked for: the edges in the file's order and direction, as conductances. A short's is
  /// infinite.
  std::vector<weighted_edge> lines = {};

  std::vector<point> coordinates = {};   ///< if asked for, and the source has any
  std::vector<double> cell_values = {};  ///< if asked for: a raster's value at each vertex

  std::vector<double> load = {};  ///< of a case or a netlist

  /// Under that load, each line carries this besides its weight times its drop. Empty for none.
  std::vector<double> flux_offsets = {};

  /// A number for each vertex, in each way that the source divides them: "area" and "zone".
  std::map<std::string, std::vector<std::size_t>> zones = {};

  physical_units units = {};

  /// A case's generators, costs and ratings, for write_reduction.
  std::shared_ptr<const detail::power_case> power_case = {};

  /// A netlist's capacitors to ground or to a node that is held, at each vertex, if it has any; and
  /// how many others it has, which are between two free nodes or negative.
  std::vector<double> capacities = {};
  std::size_t floating_capacitors = 0;
  std::vector<weighted_edge> other_capacitors = {};  ///< those
  std::size_t inductive_line = 0;  ///< the first with an inductor, or another lag of its own; or 0

  /// A netlist's own text, for write_reduction.
  std::shared_ptr<const detail::netlist> netlist = {};
};

/// The path "-" is standard input. Throws input_error with the file, the line and the cause.
graph_file read_graph(const std::string& path, const read_options& options = {});

/// `name` stands for the path, in messages and as a hint at the format.
graph_file read_graph(std::istream& in, const std::string& name, const read_options& options = {});

/// A file, or where there is none of that name, a description for generate_graph.
graph_file open_graph(const std::string& source, const read_options& options = {});

/// Only the plain resistors, capacitors and constant currents of a netlist. The nodes that any
/// other card names are fixed, at the operating point if that is known and else at 0. A reduction
/// of this is written back among those other cards; see use_netlist.
graph_file passive_part(const graph_file& netlist);

namespace detail {

/// Throws input_error if a graph cannot be written under this extension. A reduced one may also be
/// a case or a netlist.
void check_graph_output(const std::string& path);
void check_reduced_output(const std::string& path);

/// Whether a graph is written as Matrix Market under this name.
bool names_matrix(const std::string& path);

/// With no names, vertices count from 1.
void write_network(const std::string& path, const network& net,
                   const std::vector<std::string>& names = {});

}  // namespace detail

/// Writes GraphML for the extension .graphml, an edge list for .csv, .tsv and .edges, and else
/// Matrix Market. Like every writer, it replaces the file whole or not at all.
template <class Graph, class WeightMap, detail::require_weighted<Graph, WeightMap> = 0>
void write_graph(const std::string& path, const Graph& g, WeightMap weight) {
  detail::write_network(path,
                        detail::make_network(detail::numbering(g), weight, detail::signs::any));
}

}  // namespace hypercircle

#endif
