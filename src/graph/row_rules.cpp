#include "graph/row_rules.hpp"

#include "arithmetic/sums.hpp"

namespace hypercircle::detail {
namespace {

std::string rows_text(std::size_t count) {
  return std::to_string(count) + (count == 1 ? " row" : " rows");
}

// Far cheaper than an enclosure of the excess, but worth a try only while no row shows rounding.
bool cancels_exactly(const graph_data& graph, index i, double diagonal) {
  exact_pair rest{diagonal, 0};
  for (index a = graph.offsets[i]; a < graph.offsets[i + 1] && rest.low == 0; ++a)
    rest = two_sum(rest.high, -graph.weights[a]);
  return rest.high == 0 && rest.low == 0;
}

}  // namespace

double row_rules::noise(index i) const {
  return 16 * (precision.is_single ? FLT_EPSILON : DBL_EPSILON) * std::abs(diagonal[i]);
}

std::size_t row_rules::turn_into_weights(adjacency& entries) const {
  values& weights = entries.weights;
  const double factor = -sign();
  std::uint64_t bits = 0;
  for (double& weight : weights) bits |= bits_of(weight *= factor);
  if (bits >> 63 == 0 || allowed == signs::any) return 0;

  std::size_t dropped = 0;
  for (index i = 0; i < entries.size(); ++i) {
    for (index a = entries.offsets[i]; a < entries.offsets[i + 1]; ++a) {
      if (!(weights[a] < 0)) continue;
      const index j = entries.targets[a];
      if (-weights[a] > std::min(noise(i), noise(j))) {
        throw mixed_signs("the entry in row " + name(i) + ", column " + name(j) + " is " +
                          (is_negated ? "negative" : "positive") +
                          ", which no Laplacian of this sign has off its diagonal");
      }
      weights[a] = 0;
      ++dropped;
    }
  }
  return dropped;
}

// The sums are over the excesses that printed digits explain, each relative to the most they could.
struct row_rules::row_scan : excesses {
  double sum = 0;
  double squares = 0;
};

row_rules::row_scan row_rules::scan(const graph_data& graph, printed_rounding heeded) const {
  const double roundoff = precision.is_single ? FLT_EPSILON : DBL_EPSILON;
  row_scan found;
  for (index i = 0; i < graph.size(); ++i) {
    const double own = sign() * diagonal[i];
    if (found.rounded_rows == 0 && cancels_exactly(graph, i, own)) continue;
    ball rest{own, 0, 0};
    double size = 0;
    graph.neighbours(i, [&](index /*j*/, double weight) {
      rest.add({-weight, 0, 0});
      size += std::abs(weight);
    });
    const double excess = rest.centre();
    if (excess == 0 || std::isnan(own)) continue;
    size = std::max(size, std::abs(own));
    double slack = (graph.degree(i) + 1) * roundoff * size;
    const bool uses_printed = heeded == printed_rounding::both_ways ||
                              (heeded == printed_rounding::of_deficits && excess < 0);
    if (uses_printed && graph.degree(i) > 0 && std::abs(excess) > slack) {
      slack += precision.printed(std::abs(own));
      graph.neighbours(
          i, [&](index /*j*/, double weight) { slack += precision.printed(std::abs(weight)); });
      const double share = std::abs(excess) <= slack ? excess / slack : 0;
      found.sum += share;
      found.squares += share * share;
    }
    if (std::abs(excess) <= slack) {
      ++found.rounded_rows;
      found.largest_change = std::max(found.largest_change, std::abs(excess) / size);
      continue;
    }
    if (excess < 0 && found.short_row == none) {
      found.short_row = i;
      found.deficit = -excess;
    }
    found.leaks.emplace_back(i, excess);
    if (rest.low != 0 || rest.radius != 0)
      found.leak_rounding =
          std::max(found.leak_rounding, 2 * rest.error_bound() / std::abs(excess));
  }
  return found;
}

excesses row_rules::find_excesses(const graph_data& graph,
                                  const std::function<double(double)>& total) const {
  excesses literal = scan(graph, printed_rounding::unheeded);
  const bool may_be_rounded =
      precision.printed && (allowed == signs::positive || precision.edges_look_rounded);
  if (!may_be_rounded || total(literal.short_row == none ? 0 : 1) == 0) return literal;
  row_scan rounded = scan(graph, printed_rounding::both_ways);
  constexpr double most_deviations = 4;  // by which a sum of roundings strays from zero
  const double sum = total(rounded.sum);
  if (sum <= most_deviations * std::sqrt(total(rounded.squares))) return std::move(rounded);
  if (allowed == signs::any) return literal;
  return scan(graph, printed_rounding::of_deficits);
}

void row_rules::refuse_deficit(const excesses& found) const {
  const index i = found.short_row;
  if (i == none || allowed == signs::any) return;
  const auto is_not_one = [](double entry) { return entry != 0 && std::abs(entry - 1) > 1e-4; };
  const bool is_normalized =
      diagonal[i] != 0 && std::none_of(diagonal.begin(), diagonal.end(), is_not_one);
  throw input_error(
      "row " + name(i) + " is not diagonally dominant: its diagonal entry is " +
          to_text(diagonal[i]) + ", but its other entries sum to " +
          to_text(-sign() * found.deficit - diagonal[i], 10) +
          (precision.printed ? ", which printed digits cannot explain" : "") +
          (is_normalized ? "; with ones on its diagonal, this looks like a normalised Laplacian"
                         : ""),
      is_normalized ? error_code::normalized_laplacian : error_code::not_a_laplacian);
}

detail::notes matrix_findings::notes() const {
  detail::notes all;
  if (is_negated)
    all.push_back({note_code::confirmed,
                   "the matrix is a negated Laplacian, so its right-hand sides are negated too"});
  if (wrong_signs > 0)
    all.push_back({note_code::rounded,
                   "took " + std::to_string(wrong_signs) +
                       " entries of the wrong sign, all at the level of rounding, for zero"});
  if (dirichlet_rows > 0)
    all.push_back(
        {note_code::confirmed,
         "took " + rows_text(dirichlet_rows) +
             " with only a diagonal entry as fixed, at the right-hand side over that entry"});
  if (largest_change > 1e-14)
    all.push_back(
        {note_code::rounded, "set the diagonal of " + rows_text(rounded_rows) +
                                 " to the sum of the row's weights, which it missed by rounding" +
                                 (is_single ? " in single precision," : "") + " of at most " +
                                 to_text(largest_change, 2) + " of itself"});
  if (leaks > 0)
    all.push_back({note_code::confirmed,
                   "took the diagonal excess of " + rows_text(leaks) + " as a leak to ground"});
  return all;
}

// Whole numbers and short fractions are floats too, but their sums are exact.
bool uses_single_digits(const assembled_matrix& matrix) {
  return std::any_of(matrix.rows.weights.begin(), matrix.rows.weights.end(), [](double x) {
    constexpr std::uint64_t last_forty_bits = (std::uint64_t{1} << 40) - 1;
    return (bits_of(x) & last_forty_bits) != 0 && x != std::floor(x);
  });
}

bool fits_singles(const assembled_matrix& matrix) {
  const auto is_single = [&printed = matrix.precision.printed](double x) {
    if (!(std::abs(x) <= FLT_MAX)) return false;
    const double miss = std::abs(x - static_cast<float>(x));
    return miss == 0 || (printed && miss <= printed(std::abs(x)) / 4);
  };
  return std::all_of(matrix.rows.weights.begin(), matrix.rows.weights.end(), is_single) &&
         std::all_of(matrix.diagonal.begin(), matrix.diagonal.end(),
                     [&](const auto& entry) { return is_single(entry.second); });
}

}  // namespace hypercircle::detail
