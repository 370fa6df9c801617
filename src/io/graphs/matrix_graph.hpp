// A matrix in a file as a graph. The signs tell an adjacency matrix from a Laplacian.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_MATRIX_GRAPH_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_MATRIX_GRAPH_HPP

#include <array>

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

/// How precisely a file's numbers were printed.
class printed_precision {
 public:
  void observe(std::string_view number, double value, bool is_diagonal) {
    // A smaller number was printed with all the digits of a double, so this one shows nothing new.
    if (edges_look_rounded() && std::abs(value) >= smallest_.back().value) return;
    const auto is_exponent = [](char c) { return c > '9'; };
    const auto is_nonzero = [](char c) { return c > '0'; };
    const auto end = std::find_if(number.begin(), number.end(), is_exponent);
    const auto first = std::find_if(number.begin(), end, is_nonzero);
    const auto digits_before = [&](auto last) {
      return static_cast<int>(std::count_if(first, last, [](char c) { return is_digit(c); }));
    };
    const int digits = digits_before(end);
    most_digits_ = std::max(most_digits_, digits);
    if (!is_diagonal && !edges_look_rounded()) {
      const auto zeros = std::find_if(std::make_reverse_iterator(end),
                                      std::make_reverse_iterator(first), is_nonzero);
      edge_digits_ = std::max(edge_digits_, digits_before(zeros.base()));
    }
    if (digits > 0) smallest_[static_cast<std::size_t>(std::min(digits, 17))].take(std::abs(value));
  }

  /// Weights such as 1 or 0.25 were not rounded, and then neither was their sum.
  bool edges_look_rounded() const { return edge_digits_ >= 5; }

  /// Two units of an entry's last digit, which also covers sums made in single precision. Numbers
  /// were cut to a count of digits or of decimals; either way, none is known better than the
  /// longest and the finest that the file shows.
  std::function<double(double)> uncertainty() const {
    double finest = std::numeric_limits<double>::infinity();
    for (std::size_t digits = 1; digits < smallest_.size(); ++digits)
      finest = std::min(finest, last_unit(smallest_[digits].value, static_cast<int>(digits)));
    // Fewer than five digits are taken at their word: such a deficit is a fault, not rounding.
    return [finest, digits = std::max(most_digits_, 5)](double x) {
      return 2 * std::max(last_unit(x, digits), std::min(finest, 2e-4 * x));
    };
  }

  /// All but is_single. Any number of up to seven digits could be a float, so only longer ones can
  /// show that they are.
  entry_precision of_entries() const {
    return most_digits_ > 0 ? entry_precision{uncertainty(), edges_look_rounded()}
                            : entry_precision{};
  }
  bool may_show_singles() const {
    return most_digits_ == 0 || (most_digits_ > 7 && edges_look_rounded());
  }

 private:
  struct minimum {
    double value = std::numeric_limits<double>::infinity();
    void take(double x) { value = std::min(value, x); }
  };
  static double last_unit(double x, int digits) {
    return x > 0 ? std::pow(10.0, std::floor(std::log10(x)) + 1 - digits) : 0;
  }

  int most_digits_ = 0;
  int edge_digits_ = 0;
  std::array<minimum, 18> smallest_;  // entry, for each count of digits
};

class matrix_graph {
 public:
  /// In a dense matrix a zero is no entry.
  matrix_graph(graph_builder& builder, bool is_dense) : builder_(builder), is_dense_(is_dense) {}

  /// `text` is the value as it was printed, if it was.
  void add(index row, index column, double value, std::string_view text);

  /// In place of any calls of add: a whole matrix from memory.
  void add_rows(adjacency rows);

  std::size_t mentions() const { return 2 * entries_.size() + matrix_.diagonal.size(); }

  /// For a reader that holds no whole matrix, in place of finish: the entries since the last call.
  arc_list hand_over();
  const printed_precision& printed() const { return precision_; }
  bool is_laplacian() const;

  /// Row i is the vertex vertex_of_row[i] of `names`, or if that is empty, vertex i.
  graph_file finish(vertex_names names, const indices& vertex_of_row = {});

  bool is_symmetric = false;  ///< declared so, and stored in part
  bool is_pattern = false;
  bool is_declared_laplacian = false;
  index first_row = 1;  ///< the number that messages give it

 private:
  struct first_entry {
    std::string text;
    std::size_t line = 0;
  };
  bool keeps(const arc& entry);
  std::string describe(const arc& entry) const;
  arc_list take_entries();
  graph_file finish_adjacency(vertex_names names);
  graph_file finish_laplacian(vertex_names names);
  [[noreturn]] void refuse_signs(const std::string& otherwise) const;

  graph_builder& builder_;
  bool is_dense_;
  arc_list entries_;  // off the diagonal, until they are sorted into the matrix's rows
  assembled_matrix matrix_;
  std::optional<first_entry> positive_;  // off the diagonal
  std::optional<first_entry> negative_;
  std::optional<first_entry> negative_diagonal_;
  bool has_handed_diagonal_ = false;
  printed_precision precision_;
};

}  // namespace hypercircle::detail

#endif
