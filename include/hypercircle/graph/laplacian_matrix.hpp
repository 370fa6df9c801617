// From the entries of a Laplacian matrix back to a graph with leaks.

#ifndef HYPERCIRCLE_GRAPH_LAPLACIAN_MATRIX_HPP
#define HYPERCIRCLE_GRAPH_LAPLACIAN_MATRIX_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle {

struct grounded_graph {
  compact_graph graph;
  boundary<compact_graph> conditions;

  /// The graph's weight map, with the conditions.
  auto weight() const { return with_boundary(get(boost::edge_weight, graph), conditions); }
};

namespace detail {

/// What is known about the rounding in a matrix's entries.
struct entry_precision {
  /// From printed digits: bounds the error of an entry of a given size. It may be empty.
  std::function<double(double)> printed;
  bool edges_look_rounded = false;  ///< if not, `printed` is used only where a row needs it
  bool is_single = false;           ///< the entries were held in single precision

  /// The share by which an entry and its mirror image may differ.
  double asymmetry() const;
};

struct assembled_matrix {
  adjacency rows;             ///< the entries off the diagonal, in any order; repeats add
  vertex_values diagonal;     ///< repeats add
  bool is_symmetric = false;  ///< declared so, and stored in part
  symmetrize rule = symmetrize::refuse;
  signs allowed = signs::positive;
  entry_precision precision;
};

/// Whether all entries are floats, to within their printed digits, and some use their digits.
bool holds_singles(const assembled_matrix& matrix);

struct laplacian_reading : grounded_graph {
  assembly_counts counts;
  detail::notes notes;
};

class mixed_signs : public input_error {
 public:
  explicit mixed_signs(const std::string& message)
      : input_error(message, error_code::not_a_laplacian) {}
};

/// The rules for a Laplacian as codes assemble it: of either sign, with Dirichlet rows, and with
/// rounding in its symmetry and its row sums. An excess on the diagonal is a leak.
laplacian_reading graph_of_laplacian(assembled_matrix matrix, const vertex_namer& name);

/// For entries in memory, with those of the diagonal among them.
grounded_graph graph_of_laplacian(std::size_t size, arc_list entries, signs allowed);

/// The entries of a vector of uBLAS or Eigen, for a matrix with so many rows.
template <class Vector>
auto checked_data(Vector& x, std::size_t rows) {
  if (static_cast<std::size_t>(x.size()) != rows) {
    throw input_error("a vector has " + std::to_string(x.size()) + " entries, but the matrix has " +
                      std::to_string(rows) + " rows");
  }
  return rows == 0 ? nullptr : &x(0);
}

}  // namespace detail
}  // namespace hypercircle

#endif
