#include <hypercircle/graph/laplacian_matrix.hpp>

#include <optional>

#include "graph/sums.hpp"

namespace hypercircle::detail {
namespace {

std::string rows_text(std::size_t count) {
  return std::to_string(count) + (count == 1 ? " row" : " rows");
}

class short_row : public input_error {
 public:
  using input_error::input_error;
};

class laplacian_reader {
 public:
  laplacian_reader(assembled_matrix matrix, const vertex_namer& name)
      : m_(std::move(matrix)),
        name_(name),
        size_(m_.rows.size()),
        diagonal_(size_, 0.0),
        has_entries_(size_, 0) {
    for (const auto& [i, value] : m_.diagonal) diagonal_[i] += value;
    m_.diagonal = {};
    for (index i = 0; i < size_; ++i) {
      if (!std::isfinite(diagonal_[i]))
        throw input_error("the diagonal entry of row " + name(i) + " is " + to_text(diagonal_[i]));
    }
  }

  laplacian_reading read() {
    bool has_upper = false;
    bool has_lower = false;
    for (index i = 0; i < size_; ++i) {
      has_entries_[i] = m_.rows.degree(i) > 0 ? 1 : 0;
      if (has_upper && has_lower) continue;
      m_.rows.neighbours(
          i, [&](index j, double /*entry*/) { (i < j ? has_upper : has_lower) = true; });
    }
    const bool is_half_stored = m_.is_symmetric || !has_upper || !has_lower;
    choose_sign();
    turn_entries_into_weights();
    result_.graph = assemble(std::move(m_.rows), m_.rule, name_, &result_.counts, m_.allowed,
                             m_.precision.asymmetry());
    find_dirichlet_rows(is_half_stored);
    find_leaks();
    return std::move(result_);
  }

 private:
  double sign() const { return result_.conditions.is_negated ? -1 : 1; }

  // Rows with no other entry may have a diagonal of any sign, so they count only if all are such.
  void choose_sign() {
    const values& entries = m_.rows.weights;
    bool has_negative = false;
    bool has_positive = false;
    for (index i = 0; i < size_; ++i) {
      if (has_entries_[i] == 0 && !entries.empty()) continue;
      has_negative = has_negative || diagonal_[i] < 0;
      has_positive = has_positive || diagonal_[i] > 0;
    }
    const auto is_negative = [](double entry) { return entry < 0; };
    result_.conditions.is_negated = has_negative && !has_positive &&
                                    (m_.allowed == signs::positive ||
                                     std::none_of(entries.begin(), entries.end(), is_negative));
    if (result_.conditions.is_negated)
      result_.notes.emplace_back(
          "the matrix is a negated Laplacian, so its right-hand sides are negated too");
  }

  // An entry that should be zero often comes out of an assembly as a few roundoffs of either sign.
  void turn_entries_into_weights() {
    const double roundoff = 16 * (m_.precision.is_single ? FLT_EPSILON : DBL_EPSILON);
    std::size_t dropped = 0;
    values& weights = m_.rows.weights;
    const double factor = -sign();
    std::uint64_t bits = 0;
    for (double& weight : weights) bits |= bits_of(weight *= factor);
    if (bits >> 63 == 0 || m_.allowed == signs::any) return;
    for (index i = 0; i < size_; ++i) {
      for (index a = m_.rows.offsets[i]; a < m_.rows.offsets[i + 1]; ++a) {
        if (!(weights[a] < 0)) continue;
        const index j = m_.rows.targets[a];
        if (-weights[a] > roundoff * std::min(std::abs(diagonal_[i]), std::abs(diagonal_[j]))) {
          throw mixed_signs("the entry in row " + name_(i) + ", column " + name_(j) + " is " +
                            (sign() > 0 ? "positive" : "negative") +
                            ", which no Laplacian of this sign has off its diagonal");
        }
        weights[a] = 0;
        ++dropped;
      }
    }
    if (dropped > 0)
      result_.notes.push_back("took " + std::to_string(dropped) +
                              " entries of the wrong sign, all at the level of rounding, for zero");
  }

  void find_dirichlet_rows(bool is_half_stored) {
    const graph_data& graph = data_of(result_.graph);
    const auto is_bare = [&](index i) { return has_entries_[i] == 0 && diagonal_[i] != 0; };
    std::size_t one_way = graph.edge_count() - result_.counts.two_way;
    for (index i = 0; i < size_; ++i) one_way -= is_bare(i) ? graph.degree(i) : 0;
    if (!is_half_stored && one_way > 0 && result_.counts.two_way > 0 &&
        m_.rule == symmetrize::refuse) {
      throw opposite_arcs_disagree(
          "the matrix is not symmetric: " + std::to_string(one_way) +
          " of its entries have no mirror image, and not because of Dirichlet rows");
    }
    const bool has_rows = !is_half_stored && (one_way == 0 || result_.counts.two_way > 0);
    for (index i = 0; i < size_; ++i) {
      if (is_bare(i) &&
          (graph.degree(i) > 0 ? has_rows
                               : sign() * diagonal_[i] < 0 && m_.allowed == signs::positive))
        result_.conditions.dirichlet_rows.emplace_back(i,
                                                       std::exchange(diagonal_[i], std::nan("")));
    }
    if (!result_.conditions.dirichlet_rows.empty()) {
      result_.notes.push_back(
          "took " + rows_text(result_.conditions.dirichlet_rows.size()) +
          " with only a diagonal entry as fixed, at the right-hand side over that entry");
    }
  }

  struct excesses {
    vertex_values leaks;
    std::size_t rounded_rows = 0;  // whose excess or deficit was taken for rounding, and dropped
    double largest_change = 0;     // relative to the diagonal
  };

  excesses find_excesses(bool uses_printed) const {
    const graph_data& graph = data_of(result_.graph);
    const double roundoff = m_.precision.is_single ? FLT_EPSILON : DBL_EPSILON;
    excesses found;
    for (index i = 0; i < graph.size(); ++i) {
      const double diagonal = sign() * diagonal_[i];
      ball rest{diagonal, 0, 0};
      double size = 0;
      graph.neighbours(i, [&](index /*j*/, double weight) {
        rest.add({-weight, 0, 0});
        size += std::abs(weight);
      });
      const double excess = rest.centre();
      if (excess == 0 || std::isnan(diagonal)) continue;
      size = std::max(size, std::abs(diagonal));
      double slack = (graph.degree(i) + 1) * roundoff * size;
      if (uses_printed && graph.degree(i) > 0 && std::abs(excess) > slack) {
        slack += m_.precision.printed(std::abs(diagonal));
        graph.neighbours(i, [&](index /*j*/, double weight) {
          slack += m_.precision.printed(std::abs(weight));
        });
      }
      if (std::abs(excess) <= slack) {
        ++found.rounded_rows;
        found.largest_change = std::max(found.largest_change, std::abs(excess) / size);
      } else if (excess > 0 || m_.allowed == signs::any) {
        found.leaks.emplace_back(i, excess);
      } else {
        throw short_row("row " + name_(i) + " is not diagonally dominant: its diagonal entry is " +
                        to_text(diagonal_[i]) + ", but its other entries sum to " +
                        to_text(sign() * (excess - diagonal), 10) +
                        (uses_printed ? ", which printed digits cannot explain" : ""));
      }
    }
    return found;
  }

  void find_leaks() {
    std::optional<excesses> found;
    try {
      found = find_excesses(m_.precision.printed && m_.precision.edges_look_rounded);
    } catch (const short_row&) {
      if (!m_.precision.printed) throw;
      found = find_excesses(true);  // A deficit shows that there was rounding after all.
    }
    if (found->largest_change > 1e-14) {
      result_.notes.push_back("set the diagonal of " + rows_text(found->rounded_rows) +
                              " to the sum of the row's weights, which it missed by rounding" +
                              (m_.precision.is_single ? " in single precision," : "") +
                              " of at most " + to_text(found->largest_change, 2) + " of itself");
    }
    if (!found->leaks.empty())
      result_.notes.push_back("took the diagonal excess of " + rows_text(found->leaks.size()) +
                              " as a leak to ground");
    result_.conditions.leaks.assign(found->leaks.begin(), found->leaks.end());
  }

  assembled_matrix m_;
  const vertex_namer& name_;
  index size_;
  values diagonal_;  // NaN in Dirichlet rows, once they are found
  std::vector<char> has_entries_;
  laplacian_reading result_;
};

}  // namespace

double entry_precision::asymmetry() const {
  const double computed = is_single ? 8 * FLT_EPSILON : 256 * DBL_EPSILON;
  return printed && edges_look_rounded ? std::max(computed, std::min(printed(1), 2e-5)) : computed;
}

bool holds_singles(const assembled_matrix& matrix) {
  const std::function<double(double)>& printed = matrix.precision.printed;
  const auto is_single = [&](double x) {
    if (!(std::abs(x) <= FLT_MAX)) return false;
    const double miss = std::abs(x - static_cast<float>(x));
    return miss == 0 || (printed && miss <= printed(std::abs(x)) / 4);
  };
  // Whole numbers and short fractions are floats too, but their sums are exact.
  const auto uses_digits = [](double x) {
    constexpr std::uint64_t last_forty_bits = (std::uint64_t{1} << 40) - 1;
    return (bits_of(x) & last_forty_bits) != 0 && x != std::floor(x);
  };
  const values& entries = matrix.rows.weights;
  return std::any_of(entries.begin(), entries.end(), uses_digits) &&
         std::all_of(entries.begin(), entries.end(), is_single) &&
         std::all_of(matrix.diagonal.begin(), matrix.diagonal.end(),
                     [&](const auto& entry) { return is_single(entry.second); });
}

laplacian_reading graph_of_laplacian(assembled_matrix matrix, const vertex_namer& name) {
  const default_rounding guard;
  return laplacian_reader(std::move(matrix), name).read();
}

grounded_graph graph_of_laplacian(std::size_t size, array<arc> entries, signs allowed) {
  const default_rounding guard;
  assembled_matrix matrix;
  matrix.allowed = allowed;
  for (const arc& e : entries) {
    if (e.from == e.to) matrix.diagonal.emplace_back(e.from, e.weight);
  }
  entries.erase(std::remove_if(entries.begin(), entries.end(),
                               [](const arc& e) { return e.from == e.to || e.weight == 0; }),
                entries.end());
  matrix.rows = rows_of(size, std::move(entries));
  matrix.precision.is_single = holds_singles(matrix);
  return static_cast<grounded_graph>(graph_of_laplacian(std::move(matrix), name_by_number));
}

}  // namespace hypercircle::detail
