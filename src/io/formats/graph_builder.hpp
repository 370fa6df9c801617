// What all graph readers share: the meaning of weights, the rule for repeats, and the notes.

#ifndef HYPERCIRCLE_SRC_IO_FORMATS_GRAPH_BUILDER_HPP
#define HYPERCIRCLE_SRC_IO_FORMATS_GRAPH_BUILDER_HPP

#include <cmath>
#include <hypercircle/io/graph_file.hpp>

#include "io/formats/labels.hpp"
#include "io/text/line_reader.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {

/// A header of a few bytes must not be able to claim gigabytes.
inline constexpr std::size_t most_unlisted_vertices = 10'000'000;

class graph_builder {
 public:
  graph_builder(line_reader& source, const read_options& settings)
      : lines(source),
        options(settings),
        allowed(settings.negative_weights ? signs::any : signs::positive) {}

  bool wants_weights() const { return options.weights != weight_meaning::unit; }

  /// Takes the weight as the file gives it. name(i) is called only for a message.
  template <class Name>
  void add(index from, index to, double weight, std::size_t line, const Name& name) {
    if (!wants_weights()) {
      weight = 1;
    } else if (options.weights == weight_meaning::resistance) {
      const double resistance = std::exchange(weight, weight == 0 ? HUGE_VAL : 1 / weight);
      if (resistance != 0 && !is_usable_weight(weight, from == to ? signs::any : allowed))
        refuse(line, name(from), name(to), resistance);
    } else if (!is_usable_weight(weight, from == to ? signs::any : allowed)) {
      refuse(line, name(from), name(to), weight);
    }
    arcs_.push_back({from, to, from == to ? 1 : weight});
  }

  /// For vertices that are numbered from 1 in the file.
  void add(index from, index to, double weight) {
    add(from, to, weight, lines.line_number(), [](index i) { return std::to_string(i + 1); });
  }

  void negate_weights() {
    for (arc& a : arcs_) a.weight = -a.weight;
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

  void note(const std::string& text) { remarks.push_back(lines.name() + ": " + text); }

  /// With `expect_both`, the format lists each edge from both ends, so that is worth no note.
  graph_file finish(std::size_t vertex_count, bool expect_both = false,
                    std::size_t other_entries = 0);
  graph_file finish(label_table labels);

  line_reader& lines;
  const read_options& options;
  signs allowed;
  notes remarks;
  assembly_counts counts;
  std::size_t dropped_zeros = 0;

 private:
  [[noreturn]] void refuse(std::size_t line, const std::string& from, const std::string& to,
                           double weight) const;
  [[noreturn]] void refuse_vertex(std::string_view word, std::size_t count) const;
  void take_shorts(graph_file& file);
  graph_file assemble_named(vertex_names names, bool expect_both);

  array<arc> arcs_;
};

graph_file read_matrix_market(graph_builder& builder);
graph_file read_metis(graph_builder& builder);
graph_file read_dimacs(graph_builder& builder);
graph_file read_edge_list(graph_builder& builder);
graph_file read_graphml(graph_builder& builder);
graph_file read_gml(graph_builder& builder);

enum class likeness { no, possible, certain };

/// Whether the text could be the start of a METIS file; `possible` if also of an edge list.
likeness metis_likeness(std::string_view text, bool is_whole);

}  // namespace hypercircle::detail

#endif
