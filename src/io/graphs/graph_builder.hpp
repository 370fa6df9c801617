// What all graph readers share: the meaning of weights, the rule for repeats, and the notes.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_GRAPH_BUILDER_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_GRAPH_BUILDER_HPP

#include <cmath>
#include <hypercircle/io/graph_file.hpp>

#include "io/tables/labels.hpp"
#include "io/text/line_reader.hpp"
#include "io/text/tokens.hpp"
#include "runtime/interruption.hpp"

namespace hypercircle::detail {

/// A header of a few bytes must not be able to claim gigabytes.
inline constexpr std::size_t most_unlisted_vertices = 10'000'000;

/// What a file says about a pair of vertices that it lists in both directions.
enum class two_way_pairs {
  unknown,   ///< one edge, if the weights agree
  parallel,  ///< two edges, since the graph is declared undirected
  ambiguous  ///< either, so the user must say
};

class graph_builder {
 public:
  graph_builder(line_reader& source, const read_options& settings)
      : lines(source),
        options(settings),
        allowed(settings.negative_weights ? signs::any : signs::positive) {}

  bool wants_weights() const { return options.weights != weight_meaning::unit; }

  /// Whether the user has said what the numbers on edges are.
  bool knows_meaning() const {
    return options.overrides_names || options.weights != weight_meaning::conductance;
  }

  /// The weights come from a column or an attribute of this name, which may say what they are.
  /// Throws input_error for lengths and the like, unless their meaning is known.
  void take_weights_from(std::string_view name);

  /// Takes the weight as the file gives it. name(i) is called only for a message.
  template <class Name>
  void add(index from, index to, double weight, std::size_t line, const Name& name) {
    interruptible::check();
    arcs_.push_back({from, to, conductance(from, to, weight, line, name)});
  }

  /// In place of any calls of add.
  template <class Name>
  void add_all(arc_list arcs, const Name& name) {
    arcs_ = std::move(arcs);
    for (arc& a : arcs_) a.weight = conductance(a.from, a.to, a.weight, 0, name);
  }

  /// For vertices that are numbered from 1 in the file.
  void add(index from, index to, double weight) {
    add(from, to, weight, lines.line_number(), [](index i) { return std::to_string(i + 1); });
  }

  /// Its vertices stay, and so does its line.
  void add_out_of_service(index from, index to) {
    arcs_.push_back({from, to, 0});
    out_of_service_ += from == to ? 0 : 1;
  }

  std::size_t arc_count() const { return arcs_.size(); }

  /// A count from a header. No memory is ever reserved on its word.
  std::size_t declared_count(std::string_view word, const std::string& what) const;

  /// A vertex from 1 to count, as its number from 0.
  index numbered_vertex(std::string_view word, std::size_t count) const {
    const auto number = parse_integer(word);
    if (!number || *number < 1 || static_cast<std::size_t>(*number) > count)
      refuse_vertex(word, count);
    return static_cast<index>(*number - 1);
  }

  double number(std::string_view word) const {
    const auto value = parse_number(word);
    if (!value) lines.fail(word.empty() ? "a value is missing" : quote(word) + " is not a number");
    return *value;
  }

  void note(note_code code, const std::string& text) {
    remarks.push_back({code, lines.name() + ": " + text});
  }

  /// With `expect_both`, the format lists each edge from both ends, so that is worth no note.
  graph_file finish(std::size_t vertex_count, bool expect_both = false);
  graph_file finish(label_table labels, label_table aliases = {}, bool shows_aliases = false);
  graph_file finish(vertex_names names, bool expect_both);

  void check_vertex_count(std::size_t vertex_count, std::size_t mentions) const;

  /// Notes the loops, zeros, repeats and pairs that `counts` has.
  void note_counts(symmetrize rule, bool expect_both);

  line_reader& lines;
  read_options options;
  two_way_pairs two_way = two_way_pairs::unknown;
  double asymmetry = 0;          ///< the share by which two directions may differ through rounding
  bool is_whole_matrix = false;  ///< an arc that is not listed has the weight 0
  signs allowed;
  notes remarks;
  assembly_counts counts;
  std::size_t dropped_zeros = 0;

 private:
  template <class Name>
  double conductance(index from, index to, double weight, std::size_t line,
                     const Name& name) const {
    if (!wants_weights()) {
      weight = 1;
    } else if (options.weights == weight_meaning::resistance) {
      const double resistance = std::exchange(weight, weight == 0 ? HUGE_VAL : 1 / weight);
      if (resistance != 0 && !is_usable_weight(weight, from == to ? signs::any : allowed))
        refuse(line, name(from), name(to), resistance);
    } else if (!is_usable_weight(weight, from == to ? signs::any : allowed)) {
      refuse(line, name(from), name(to), weight);
    }
    return from == to ? 1 : weight;
  }

  [[noreturn]] void refuse(std::size_t line, const std::string& from, const std::string& to,
                           double weight) const;
  [[noreturn]] void refuse_vertex(std::string_view word, std::size_t count) const;
  void take_shorts(graph_file& file);

  arc_list arcs_;
  std::size_t out_of_service_ = 0;
};

graph_file read_matrix_market(graph_builder& builder);
graph_file read_metis(graph_builder& builder);
graph_file read_dimacs(graph_builder& builder);
graph_file read_edge_list(graph_builder& builder);
graph_file read_adjacency_list(graph_builder& builder);
graph_file read_graphml(graph_builder& builder);
graph_file read_gml(graph_builder& builder);
graph_file read_raster_graph(graph_builder& builder, graph_format format);
graph_file graph_of_raster(graph_builder& builder, raster map);

/// Throws input_error if an option is given that only a raster can take.
void refuse_raster_options(const read_options& options, const std::string& source);

void refuse_slack(const read_options& options, const std::string& source);

enum class likeness { no, possible, certain };

/// Whether the text could be the start of a METIS file; `possible` if also of an edge list.
likeness metis_likeness(std::string_view text, bool is_whole);

}  // namespace hypercircle::detail

#endif
