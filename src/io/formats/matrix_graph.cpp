// A Matrix Market matrix as a graph, and a graph as one. The signs tell an adjacency matrix from a
// Laplacian.

#include <array>
#include <cmath>

#include "graph/floating_point.hpp"
#include "io/formats/matrix_market.hpp"
#include "io/text/output_file.hpp"

namespace hypercircle::detail {
namespace {

// How precisely a file's numbers were printed.
class printed_precision {
 public:
  void observe(std::string_view number, double value, bool is_diagonal) {
    int digits = 0;
    int significant = 0;
    for (const char c : number) {
      if (c > '9') break;
      if (is_digit(c) && (digits > 0 || c != '0')) ++digits;
      if (is_digit(c) && c != '0') significant = digits;
    }
    most_digits_ = std::max(most_digits_, digits);
    if (!is_diagonal) edge_digits_ = std::max(edge_digits_, significant);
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

class matrix_graph_reader {
 public:
  explicit matrix_graph_reader(graph_builder& builder) : builder_(builder), entry_(builder) {}

  graph_file read() {
    if (entry_.rows != entry_.columns) {
      builder_.lines.fail("the matrix is " + std::to_string(entry_.rows) + " by " +
                          std::to_string(entry_.columns) + ", but a graph needs a square one");
    }
    const bool is_declared = entry_.is_marked_signed;
    if (is_declared) builder_.allowed = signs::any;
    while (entry_.next()) take_entry();
    const bool is_laplacian = is_signed()
                                  ? is_declared || has_full_diagonal()
                                  : positive_.empty() && diagonal_.size() + negative_.size() > 0;
    if (!builder_.wants_weights() || entry_.is_pattern || !is_laplacian) {
      builder_.note(builder_.wants_weights() ? "read as an adjacency matrix" : "read as a pattern");
      if (!diagonal_.empty())
        builder_.note("dropped " + counted(diagonal_.size(), "diagonal entry", "diagonal entries"));
      return builder_.finish(entry_.rows);
    }
    if (builder_.options.weights == weight_meaning::resistance) {
      builder_.lines.fail_at(
          0, "a Laplacian holds conductances, so --weights resistance does not apply");
    }
    if (is_signed()) builder_.negate_weights();
    builder_.note(is_signed() ? "read as a Laplacian whose weights may be negative"
                  : negative_.empty()
                      ? "read as a Laplacian with no edges, since it is diagonal"
                      : "read as a Laplacian, since it is negative off its diagonal");
    graph_file file = builder_.finish(entry_.rows, false, diagonal_.size());
    add_leaks(file);
    return file;
  }

 private:
  bool is_signed() const { return builder_.allowed == signs::any; }

  // A row with no entry at all needs none there.
  bool has_full_diagonal() const {
    indices listed = zero_diagonal_;
    for (const auto& entry : diagonal_) listed.push_back(entry.first);
    std::sort(listed.begin(), listed.end());
    return !diagonal_.empty() && std::all_of(ends_.begin(), ends_.end(), [&](index i) {
      return std::binary_search(listed.begin(), listed.end(), i);
    });
  }

  std::string describe() const {
    return "entry (" + std::to_string(entry_.row + 1) + ", " + std::to_string(entry_.column + 1) +
           ") is " + to_text(entry_.value);
  }

  void take_entry() {
    const bool is_diagonal = entry_.row == entry_.column;
    const bool is_resistance =
        builder_.options.weights == weight_meaning::resistance && !is_diagonal;
    if (!std::isfinite(entry_.value) && builder_.wants_weights() && !is_resistance)
      builder_.lines.fail(describe() + "; values must be finite");
    if (entry_.value == 0 && (entry_.is_array || !is_resistance)) {
      if (is_diagonal) zero_diagonal_.push_back(entry_.row);
      if (!entry_.is_array && !is_diagonal) ++builder_.dropped_zeros;
      return;
    }
    if (builder_.wants_weights() && !is_signed()) check_sign(is_diagonal);
    if (positive_.empty() && !entry_.is_pattern)
      precision_.observe(entry_.text, entry_.value, is_diagonal);
    if (is_diagonal) return void(diagonal_.emplace_back(entry_.row, entry_.value));
    builder_.add(entry_.row, entry_.column, is_signed() ? entry_.value : std::abs(entry_.value));
    if (is_signed()) ends_.insert(ends_.end(), {entry_.row, entry_.column});
  }

  void check_sign(bool is_diagonal) {
    const std::string hint =
        "; that is neither an adjacency matrix nor a Laplacian (--signed accepts negative weights, "
        "and --weights unit reads only its pattern)";
    if (is_diagonal) {
      if (entry_.value < 0) builder_.lines.fail("the diagonal " + describe() + hint);
      return;
    }
    std::string& first = entry_.value >= 0 ? positive_ : negative_;
    if (!first.empty()) return;
    first = describe();
    if (!positive_.empty() && !negative_.empty())
      builder_.lines.fail("the signs are mixed: " + positive_ + ", but " + negative_ + hint);
  }

  void add_leaks(graph_file& file) const {
    values diagonal(entry_.rows, 0.0);
    for (const auto& [i, value] : diagonal_) diagonal[i] += value;
    const auto find = [&](const std::function<double(double)>& uncertainty) {
      return find_leaks(data_of(file.graph), diagonal, uncertainty,
                        [&](index i) { return file.names[i]; });
    };
    std::optional<diagonal_excess> excess;
    try {
      if (!precision_.edges_look_rounded()) excess = find({});
    } catch (const input_error&) {
      excess.reset();  // A deficit shows that there was rounding after all.
    }
    try {
      if (!excess) excess = find(precision_.uncertainty());
    } catch (const input_error& e) {
      builder_.lines.fail_at(
          0,
          e.what() +
              std::string(
                  ", which printed digits cannot explain (--weights unit reads only the pattern)"));
    }
    const std::string source = builder_.lines.name() + ": ";
    if (excess->largest_change > 1e-14) {
      file.notes.push_back(
          source + "set the diagonal of " + counted(excess->rounded_rows, "row") +
          " to the sum of the row's weights, which it missed by rounding of at most " +
          to_text(excess->largest_change, 2) + " of itself");
    }
    if (!excess->leaks.empty())
      file.notes.push_back(source + "took the diagonal excess of " +
                           counted(excess->leaks.size(), "row") + " as a leak to ground");
    file.conditions.leaks.assign(excess->leaks.begin(), excess->leaks.end());
  }

  graph_builder& builder_;
  matrix_entries_reader entry_;
  vertex_values diagonal_;
  indices zero_diagonal_;
  indices ends_;
  std::string positive_;  // the first such entry off the diagonal
  std::string negative_;
  printed_precision precision_;
};

}  // namespace

graph_file read_matrix_market(graph_builder& builder) {
  return matrix_graph_reader(builder).read();
}

void write_matrix_market(const std::string& path, const network& net) {
  if (net.has_shorts()) net.magnitudes().require_plain(path + ": a matrix");
  const default_rounding guard;
  output_file out(path);
  const bool as_laplacian = net.has_leaks() || net.is_signed();
  out << "%%MatrixMarket matrix coordinate real symmetric\n"
      << (net.is_signed() ? std::string(signed_mark) + "\n" : "") << net.size() << " " << net.size()
      << " " << std::size_t{net.rows().edge_count()} + (as_laplacian ? net.size() : 0) << "\n";
  for (index i = 0; i < net.size(); ++i) {
    // With all 17 digits, a reader cannot take a small leak for rounding.
    if (as_laplacian)
      out << i + 1 << " " << i + 1 << " " << with_all_digits(net.diagonal(i)) << "\n";
    net.rows().neighbours(i, [&](index j, double weight) {
      if (j > i) out << j + 1 << " " << i + 1 << " " << (as_laplacian ? -weight : weight) << "\n";
    });
  }
  out.commit();
}

}  // namespace hypercircle::detail
