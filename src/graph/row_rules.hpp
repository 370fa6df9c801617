// The rules by which the rows of an assembled Laplacian become weights and leaks. They look at one
// row at a time, so they serve a whole matrix and one process's subdomain of it alike.

#ifndef HYPERCIRCLE_SRC_GRAPH_ROW_RULES_HPP
#define HYPERCIRCLE_SRC_GRAPH_ROW_RULES_HPP

#include <hypercircle/graph/laplacian_matrix.hpp>

namespace hypercircle::detail {

struct excesses {
  vertex_values leaks;
  double leak_rounding = 0;      ///< bounds the relative error of each leak
  std::size_t rounded_rows = 0;  ///< whose excess or deficit was taken for rounding, and dropped
  double largest_change = 0;     ///< relative to the diagonal
  index short_row = none;        ///< the first whose deficit is more than rounding
  double deficit = 0;            ///< of that row
};

/// Refers to its members.
struct row_rules {
  const values& diagonal;  ///< NaN in the rows that find_excesses must pass over
  bool is_negated;
  const entry_precision& precision;
  signs allowed;
  const vertex_namer& name;

  double sign() const { return is_negated ? -1 : 1; }

  /// What the rounding of an assembly may leave in an entry of this row.
  double noise(index i) const;

  /// An entry that should be zero often comes out of an assembly as a few roundoffs of either sign.
  /// Returns how many such were made zero, and throws mixed_signs for a larger one.
  std::size_t turn_into_weights(adjacency& entries) const;

  /// The diagonal is taken at its word, but for the rounding of its sum, unless some row falls
  /// short. Only that shows that printed digits were rounded. Such rounding goes both ways, so
  /// excesses that lean one way are leaks even then. `total` adds a number over all processes.
  excesses find_excesses(const graph_data& graph, const std::function<double(double)>& total) const;

  /// Throws input_error for a short row, unless weights may be negative.
  void refuse_deficit(const excesses& found) const;

 private:
  enum class printed_rounding { unheeded, of_deficits, both_ways };
  struct row_scan;

  row_scan scan(const graph_data& graph, printed_rounding heeded) const;
};

/// What the reading of a matrix found, over all its rows.
struct matrix_findings {
  bool is_negated = false;
  bool is_single = false;
  std::size_t wrong_signs = 0;
  std::size_t dirichlet_rows = 0;
  std::size_t rounded_rows = 0;
  double largest_change = 0;
  std::size_t leaks = 0;

  detail::notes notes() const;
};

/// The two halves of holds_singles.
bool uses_single_digits(const assembled_matrix& matrix);
bool fits_singles(const assembled_matrix& matrix);

}  // namespace hypercircle::detail

#endif
