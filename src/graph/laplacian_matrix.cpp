#include <hypercircle/graph/laplacian_matrix.hpp>

#include <optional>

#include "arithmetic/floating_point.hpp"
#include "graph/row_rules.hpp"

namespace hypercircle::detail {
namespace {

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
    findings_.wrong_signs = rules().turn_into_weights(m_.rows);
    const symmetrize rule =
        is_half_stored ? m_.rule
                       : rule_for_matrix(m_.rule, m_.rows, [&](index i) { return is_bare(i); });
    result_.graph = assemble(
        std::move(m_.rows), rule, name_, &result_.counts, m_.allowed, m_.precision.asymmetry(),
        is_half_stored || m_.rule != symmetrize::refuse ? values() : row_noise());
    find_dirichlet_rows(is_half_stored);
    find_leaks();
    findings_.is_single = m_.precision.is_single;
    result_.notes = findings_.notes();
    return std::move(result_);
  }

 private:
  row_rules rules() const {
    return {diagonal_, findings_.is_negated, m_.precision, m_.allowed, name_};
  }

  bool is_bare(index i) const { return has_entries_[i] == 0 && diagonal_[i] != 0; }

  // A Dirichlet row has none, since its column is all that tells of its edges.
  values row_noise() const {
    values noise(size_);
    for (index i = 0; i < size_; ++i) noise[i] = has_entries_[i] != 0 ? rules().noise(i) : 0;
    return noise;
  }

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
    findings_.is_negated = result_.conditions.is_negated;
  }

  void find_dirichlet_rows(bool is_half_stored) {
    const graph_data& graph = data_of(result_.graph);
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
      if (is_bare(i) && (graph.degree(i) > 0
                             ? has_rows
                             : rules().sign() * diagonal_[i] < 0 && m_.allowed == signs::positive))
        result_.conditions.dirichlet_rows.emplace_back(i,
                                                       std::exchange(diagonal_[i], std::nan("")));
    }
    findings_.dirichlet_rows = result_.conditions.dirichlet_rows.size();
  }

  void find_leaks() {
    const excesses found =
        rules().find_excesses(data_of(result_.graph), [](double x) { return x; });
    rules().refuse_deficit(found);
    findings_.rounded_rows = found.rounded_rows;
    findings_.largest_change = found.largest_change;
    findings_.leaks = found.leaks.size();
    result_.conditions.leaks.assign(found.leaks.begin(), found.leaks.end());
  }

  assembled_matrix m_;
  const vertex_namer& name_;
  index size_;
  values diagonal_;  // NaN in Dirichlet rows, once they are found
  std::vector<char> has_entries_;
  matrix_findings findings_;
  laplacian_reading result_;
};

}  // namespace

double entry_precision::asymmetry() const {
  // A kernel's exponential magnifies the rounding of its argument many hundred times.
  const double computed = is_single ? 8 * FLT_EPSILON : 1e-10;
  return printed && edges_look_rounded ? std::max(computed, std::min(printed(1), 2e-5)) : computed;
}

bool holds_singles(const assembled_matrix& matrix) {
  return uses_single_digits(matrix) && fits_singles(matrix);
}

laplacian_reading graph_of_laplacian(assembled_matrix matrix, const vertex_namer& name) {
  const default_rounding guard;
  return laplacian_reader(std::move(matrix), name).read();
}

grounded_graph graph_of_laplacian(std::size_t size, arc_list entries, signs allowed) {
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
