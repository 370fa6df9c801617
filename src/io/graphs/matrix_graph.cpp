#include "io/graphs/matrix_graph.hpp"

namespace hypercircle::detail {

std::string matrix_graph::describe(const arc& entry) const {
  return "entry (" + std::to_string(entry.from + first_row) + ", " +
         std::to_string(entry.to + first_row) + ") is " + to_text(entry.weight);
}

bool matrix_graph::keeps(const arc& entry) {
  const bool is_resistance =
      builder_.options.weights == weight_meaning::resistance && entry.from != entry.to;
  if (!std::isfinite(entry.weight) && builder_.wants_weights() &&
      !(is_resistance && entry.weight > 0))
    builder_.lines.fail(describe(entry) + "; values must be finite");
  if (entry.weight == 0 && entry.from != entry.to && (is_dense_ || !is_resistance)) {
    builder_.dropped_zeros += is_dense_ ? 0 : 1;
    return false;
  }
  auto& first = entry.from == entry.to ? negative_diagonal_
                : entry.weight < 0     ? negative_
                                       : positive_;
  if (!first && (entry.from != entry.to || entry.weight < 0))
    first = first_entry{describe(entry), builder_.lines.line_number()};
  return true;
}

void matrix_graph::add(index row, index column, double value, std::string_view text) {
  interruptible::check();
  if (!keeps({row, column, value})) return;
  if (!is_pattern && std::isfinite(value)) precision_.observe(text, value, row == column);
  if (row == column) return void(matrix_.diagonal.emplace_back(row, value));
  entries_.push_back({row, column, value});
}

// The entries that stay move up in place. Those that are like the last one need no second look.
void matrix_graph::add_rows(adjacency rows) {
  vertex_values& diagonal = matrix_.diagonal;
  diagonal.reserve(rows.size());
  index* const columns = rows.targets.data();
  double* const entries = rows.weights.data();
  double last_sign = 0;
  index end = 0;
  for (index i = 0, a = rows.offsets[0]; i < rows.size(); rows.offsets[++i] = end) {
    for (const index last = rows.offsets[i + 1]; a < last; ++a) {
      const index j = columns[a];
      const double entry = entries[a];
      const double size = j == i ? entry : last_sign * entry;
      if (!(size > 0 && size < HUGE_VAL)) {
        if (!keeps({i, j, entry})) continue;
        if (j != i && entry != 0) last_sign = std::copysign(1.0, entry);
      }
      if (j == i) {
        diagonal.emplace_back(i, entry);
      } else {
        columns[end] = j;
        entries[end++] = entry;
      }
    }
  }
  rows.offsets[0] = 0;
  rows.targets.resize(end);
  rows.weights.resize(end);
  matrix_.rows = std::move(rows);
}

// In the file's order if that is asked for, and else by rows.
arc_list matrix_graph::take_entries() {
  const adjacency rows = std::move(matrix_.rows);
  if (!entries_.empty()) return std::move(entries_);
  arc_list entries;
  entries.reserve(rows.targets.size());
  for (index i = 0; i < rows.size(); ++i)
    rows.neighbours(i, [&](index j, double entry) { entries.push_back({i, j, entry}); });
  return entries;
}

arc_list matrix_graph::hand_over() {
  for (const auto& [i, entry] : std::exchange(matrix_.diagonal, {})) {
    has_handed_diagonal_ = has_handed_diagonal_ || entry != 0;
    entries_.push_back({i, i, entry});
  }
  return std::exchange(entries_, {});
}

bool matrix_graph::is_laplacian() const {
  if (!builder_.wants_weights() || is_pattern) return false;
  const auto& diagonal = matrix_.diagonal;
  const bool has_diagonal =
      has_handed_diagonal_ ||
      std::any_of(diagonal.begin(), diagonal.end(), [](const auto& e) { return e.second != 0; });
  if (builder_.allowed == signs::positive) {
    return negative_ || (!positive_ && has_diagonal) || negative_diagonal_;
  }
  // With weights of either sign, only a full diagonal tells. A row with no entry needs none there.
  const adjacency& rows = matrix_.rows;
  std::vector<char> is_listed(rows.size(), 0);
  for (const auto& entry : diagonal) is_listed[entry.first] = 1;
  bool is_full = has_diagonal;
  for (index i = 0; i < rows.size(); ++i)
    rows.neighbours(i, [&](index j, double /*entry*/) {
      is_full = is_full && is_listed[i] != 0 && is_listed[j] != 0;
    });
  return is_declared_laplacian || is_full;
}

void matrix_graph::refuse_signs(const std::string& otherwise) const {
  const std::optional<first_entry>& negative = negative_ ? negative_ : negative_diagonal_;
  if (!positive_ || !negative) builder_.lines.fail_at(0, otherwise, error_code::not_a_laplacian);
  builder_.lines.fail_at(std::max(positive_->line, negative->line),
                         "the signs are mixed: " + positive_->text + ", but " + negative->text +
                             "; that is neither an adjacency matrix nor a Laplacian",
                         error_code::not_a_laplacian);
}

graph_file matrix_graph::finish_adjacency(vertex_names names) {
  builder_.note(builder_.wants_weights() ? note_code::assumed : note_code::confirmed,
                builder_.wants_weights() ? "read as an adjacency matrix" : "read as a pattern");
  const auto loops = std::count_if(matrix_.diagonal.begin(), matrix_.diagonal.end(),
                                   [](const auto& e) { return e.second != 0; });
  if (loops > 0)
    builder_.note(note_code::dropped, "dropped " + counted(static_cast<std::size_t>(loops),
                                                           "diagonal entry", "diagonal entries"));
  builder_.is_whole_matrix = !is_symmetric;
  builder_.asymmetry = matrix_.precision.asymmetry();
  builder_.add_all(take_entries(), [&](index i) { return names[i]; });
  return builder_.finish(std::move(names), false);
}

graph_file matrix_graph::finish_laplacian(vertex_names names) {
  if (builder_.options.weights == weight_meaning::resistance)
    builder_.lines.fail_at(0, "a Laplacian holds conductances, and not resistances",
                           error_code::laplacian_of_resistances);
  builder_.note(note_code::confirmed,
                builder_.allowed == signs::any ? "read as a Laplacian whose weights may be negative"
                : matrix_.rows.targets.empty()
                    ? "read as a Laplacian with no edges, since it is diagonal"
                    : "read as a Laplacian, by its signs");
  graph_file file;
  for (const arc& e : std::exchange(entries_, {})) file.lines.push_back({e.from, e.to, e.weight});
  laplacian_reading found;
  try {
    found = graph_of_laplacian(std::move(matrix_), [&](index i) { return names[i]; });
  } catch (const mixed_signs& e) {
    refuse_signs(e.what());
  } catch (const opposite_arcs_disagree& e) {
    builder_.lines.fail_at(0, e.what(), error_code::asymmetric_matrix);
  } catch (const input_error& e) {
    const bool is_normalized = e.code() == error_code::normalized_laplacian;
    builder_.lines.fail_at(0, e.what(), is_normalized ? e.code() : error_code::not_a_laplacian);
  }
  for (weighted_edge& line : file.lines) line.weight *= found.conditions.is_negated ? 1 : -1;
  builder_.counts = found.counts;
  builder_.note_counts(
      builder_.options.opposite_arcs,
      found.counts.disagreeing == 0 && builder_.options.opposite_arcs != symmetrize::sum);
  for (const auto& [code, text] : found.notes) builder_.note(code, text);
  static_cast<grounded_graph&>(file) = std::move(static_cast<grounded_graph&>(found));
  file.names = std::move(names);
  file.notes = std::move(builder_.remarks);
  return file;
}

graph_file matrix_graph::finish(vertex_names names, const indices& vertex_of_row) {
  if (names.size() == 0) builder_.lines.fail_at(0, "the file holds no vertices");
  if (!vertex_of_row.empty()) {
    for (arc& e : entries_) e = {vertex_of_row[e.from], vertex_of_row[e.to], e.weight};
    for (auto& entry : matrix_.diagonal) entry.first = vertex_of_row[entry.first];
  }
  if (matrix_.rows.size() == 0)
    matrix_.rows = rows_of(names.size(), builder_.options.keep_lines ? arc_list(entries_)
                                                                     : std::exchange(entries_, {}));
  matrix_.is_symmetric = is_symmetric;
  matrix_.rule = builder_.options.opposite_arcs;
  matrix_.allowed = builder_.allowed;
  matrix_.precision = precision_.of_entries();
  matrix_.precision.is_single = precision_.may_show_singles() && holds_singles(matrix_);
  return is_laplacian() ? finish_laplacian(std::move(names)) : finish_adjacency(std::move(names));
}

}  // namespace hypercircle::detail
