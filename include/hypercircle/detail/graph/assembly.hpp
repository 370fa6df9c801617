// From arcs in any order to a compact graph. Graphs in memory and graphs in files follow one rule:
// arcs in the same direction add; a pair joined in one direction, or equally in both, is one edge.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_ASSEMBLY_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_ASSEMBLY_HPP

#include <cstring>
#include <functional>
#include <hypercircle/graph/compact_graph.hpp>
#include <hypercircle/graph/error.hpp>
#include <hypercircle/graph/symmetrize.hpp>
#include <string>

namespace hypercircle::detail {

inline constexpr std::size_t most_vertices = 2'000'000'000;
inline constexpr std::size_t most_edges = 2'000'000'000;

/// Turns a vertex's number into the name that messages use.
using vertex_namer = std::function<std::string(index)>;
inline std::string name_by_number(index i) {
  return std::to_string(i);
}

class opposite_arcs_disagree : public input_error {
 public:
  explicit opposite_arcs_disagree(const std::string& message)
      : input_error(message, error_code::directions_disagree) {}
};

/// Which weights a graph or an algorithm takes.
enum class signs { positive, any };

struct arc {
  index from;
  index to;
  double weight;
};

/// Their weights may have either sign.
using arc_list = array<arc>;

inline bool is_before(const arc& x, const arc& y) {
  return x.from != y.from ? x.from < y.from : x.to < y.to;
}

/// Each edge once, in the order of their indices.
arc_list edge_list(const graph_data& graph);

struct assembly_counts {
  std::size_t loops = 0;
  std::size_t zeros = 0;
  std::size_t repeats = 0;      ///< arcs added to one in the same direction
  std::size_t two_way = 0;      ///< pairs joined in both directions
  std::size_t disagreeing = 0;  ///< those of them with two different weights
};

void check_graph_size(std::size_t vertex_count, std::size_t arc_count);
[[noreturn]] void refuse_weight(double weight, const std::string& from, const std::string& to);

/// These go by the bits, since the caller's flags and mode may hide a NaN or a subnormal number.
inline std::uint64_t bits_of(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits;
}
inline bool is_zero_weight(double weight) {
  return bits_of(weight) << 1 == 0;
}
inline bool is_usable_weight(double weight, signs allowed = signs::positive) {
  const bool is_negative = bits_of(weight) >> 63 != 0 && !is_zero_weight(weight);
  return (bits_of(weight) >> 52 & 0x7ff) != 0x7ff && (allowed == signs::any || !is_negative);
}

/// Consumes the arcs, to keep the peak of memory low.
adjacency rows_of(std::size_t vertex_count, arc_list&& arcs);

/// Two directions that differ by no more than the share `asymmetry` are never refused, but
/// averaged. Nor are those that differ by no more than the `noise` of both ends, if that is given;
/// an arc that small with no opposite is dropped.
compact_graph assemble(adjacency rows, symmetrize rule = symmetrize::refuse,
                       const vertex_namer& name = name_by_number, assembly_counts* counts = nullptr,
                       signs allowed = signs::positive, double asymmetry = 0,
                       const values& noise = {});

/// For edges that the library has made, each in one direction.
compact_graph graph_of_arcs(std::size_t vertex_count, arc_list arcs,
                            signs allowed = signs::positive);

/// In a list of edges, a pair in one direction is whole. In a matrix its mirror image is 0, and the
/// mean is (A + A') / 2. Prepares the rows for that, and returns the rule to assemble them by. An
/// entry in the column of a Dirichlet row stays whole.
symmetrize rule_for_matrix(symmetrize rule, adjacency& rows,
                           const std::function<bool(index)>& is_dirichlet_row = {});

/// For rows that are symmetric and ascending, with neither loops nor zeros.
compact_graph from_tidy_rows(adjacency rows, double weight_rounding, bool may_be_negative);

/// Throws for the first negative weight. `task` says what needs positive ones.
void require_positive(const graph_data& graph, const std::string& task,
                      const vertex_namer& name = name_by_number);

/// One vertex for each part; the weights between two parts add.
compact_graph quotient_of(const graph_data& graph, const partition& aggregates);

/// The edges with keeps(i, j), which must be symmetric.
template <class Keeps>
compact_graph subgraph_of(const graph_data& graph, const Keeps& keeps) {
  adjacency rows{indices(graph.offsets.size(), 0), indices(graph.targets.size()),
                 values(graph.targets.size())};
  index end = 0;
  for (index i = 0; i < graph.size(); rows.offsets[++i] = end) {
    graph.neighbours(i, [&](index j, double weight) {
      rows.targets[end] = j;
      rows.weights[end] = weight;
      end += keeps(i, j) ? 1U : 0U;
    });
  }
  rows.targets.resize(end);
  rows.weights.resize(end);
  return from_tidy_rows(std::move(rows), graph.weight_rounding, graph.may_be_negative);
}

/// The same edges with one new positive weight each, in edge order.
compact_graph reweighted(const compact_graph& g, const values& edge_weights);
values edge_weights(const graph_data& graph);

}  // namespace hypercircle::detail

#endif
