// The entries of a Matrix Market file, whatever they stand for.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_MATRIX_MARKET_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_MATRIX_MARKET_HPP

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

/// The comment line that declares a Laplacian with weights of either sign.
inline constexpr std::string_view signed_mark = "% signed Laplacian: weights may be negative";

bool has_matrix_market_banner(std::string_view text);

class matrix_entries_reader {
 public:
  /// Reads the banner and the sizes.
  explicit matrix_entries_reader(graph_builder& builder);

  /// Moves to the next entry. Throws if the file has more or fewer than its header says.
  bool next();

  bool is_array = false;
  bool is_pattern = false;
  bool is_symmetric = false;
  bool is_marked_signed = false;
  std::size_t rows = 0;
  std::size_t columns = 1;

  index row = 0;
  index column = 0;
  double value = 1;
  std::string_view text;  ///< of the value

 private:
  void read_banner();
  bool next_line();

  graph_builder& builder_;
  std::string_view line_;
  bool is_vector_ = false;
  std::size_t promised_ = 0;
  std::size_t seen_ = 0;
};

}  // namespace hypercircle::detail

#endif
