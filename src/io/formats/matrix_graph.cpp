#include "io/formats/matrix_graph.hpp"

namespace hypercircle::detail {
namespace {

constexpr const char* other_readings =
    " (--signed accepts negative weights, and --weights unit reads only the pattern)";

}  // namespace

std::string matrix_graph::describe(const arc& entry) const {
  return "entry (" + std::to_string(entry.from + first_row) + ", " +
         std::to_string(entry.to + first_row) + ") is " + to_text(entry.weight);
}

void matrix_graph::add_unusual(const arc& entry) {
  const bool is_resistance =
      builder_.options.weights == weight_meaning::resistance && entry.from != entry.to;
  if (!std::isfinite(entry.weight) && builder_.wants_weights() &&
      !(is_resistance && entry.weight > 0))
    builder_.lines.fail(describe(entry) + "; values must be finite");
  if (entry.weight == 0 && entry.from != entry.to && (is_dense_ || !is_resistance)) {
    builder_.dropped_zeros += is_dense_ ? 0 : 1;
    return;
  }
  keep(entry);
}

void matrix_graph::remember(std::optional<first_entry>& first, const arc& entry) {
  first = first_entry{describe(entry), builder_.lines.line_number()};
}

bool matrix_graph::is_laplacian(std::size_t size) const {
  if (!builder_.wants_weights() || is_pattern) return false;
  const auto& diagonal = matrix_.diagonal;
  const bool has_diagonal =
      std::any_of(diagonal.begin(), diagonal.end(), [](const auto& e) { return e.second != 0; });
  if (builder_.allowed == signs::positive) {
    return negative_ || (!positive_ && has_diagonal) || negative_diagonal_;
  }
  // With weights of either sign, only a full diagonal tells. A row with no entry needs none there.
  std::vector<char> is_listed(size, 0);
  for (const auto& entry : diagonal) is_listed[entry.first] = 1;
  return is_declared_laplacian ||
         (has_diagonal &&
          std::all_of(matrix_.entries.begin(), matrix_.entries.end(), [&](const arc& e) {
            return is_listed[e.from] != 0 && is_listed[e.to] != 0;
          }));
}

void matrix_graph::refuse_signs(const std::string& otherwise) const {
  const std::optional<first_entry>& negative = negative_ ? negative_ : negative_diagonal_;
  if (!positive_ || !negative) builder_.lines.fail_at(0, otherwise + other_readings);
  builder_.lines.fail_at(std::max(positive_->line, negative->line),
                         "the signs are mixed: " + positive_->text + ", but " + negative->text +
                             "; that is neither an adjacency matrix nor a Laplacian" +
                             other_readings);
}

graph_file matrix_graph::finish_adjacency(vertex_names names) {
  builder_.note(builder_.wants_weights() ? "read as an adjacency matrix" : "read as a pattern");
  const auto loops = std::count_if(matrix_.diagonal.begin(), matrix_.diagonal.end(),
                                   [](const auto& e) { return e.second != 0; });
  if (loops > 0)
    builder_.note("dropped " +
                  counted(static_cast<std::size_t>(loops), "diagonal entry", "diagonal entries"));
  builder_.asymmetry = matrix_.precision.asymmetry();
  builder_.add_all(std::move(matrix_.entries), [&](index i) { return names[i]; });
  return builder_.finish(std::move(names), false);
}

graph_file matrix_graph::finish_laplacian(vertex_names names) {
  if (builder_.options.weights == weight_meaning::resistance)
    builder_.lines.fail_at(0,
                           "a Laplacian holds conductances, so --weights resistance does not apply "
                           "(--signed reads negative resistances)");
  builder_.note(builder_.allowed == signs::any ? "read as a Laplacian whose weights may be negative"
                : matrix_.entries.empty()
                    ? "read as a Laplacian with no edges, since it is diagonal"
                    : "read as a Laplacian, by its signs");
  graph_file file;
  for (std::size_t k = 0; builder_.options.keep_lines && k < matrix_.entries.size(); ++k)
    file.lines.push_back(
        {matrix_.entries[k].from, matrix_.entries[k].to, matrix_.entries[k].weight});
  laplacian_reading found;
  try {
    found = graph_of_laplacian(std::move(matrix_), [&](index i) { return names[i]; });
  } catch (const mixed_signs& e) {
    refuse_signs(e.what());
  } catch (const opposite_arcs_disagree& e) {
    builder_.lines.fail_at(
        0, e.what() + std::string("; --symmetrize mean, max or sum makes it symmetric"));
  } catch (const input_error& e) {
    builder_.lines.fail_at(0, e.what() + std::string(other_readings));
  }
  for (weighted_edge& line : file.lines) line.weight *= found.conditions.is_negated ? 1 : -1;
  builder_.counts = found.counts;
  builder_.note_counts(
      builder_.options.opposite_arcs,
      found.counts.disagreeing == 0 && builder_.options.opposite_arcs != symmetrize::sum);
  for (const std::string& note : found.notes) builder_.note(note);
  static_cast<grounded_graph&>(file) = std::move(static_cast<grounded_graph&>(found));
  file.names = std::move(names);
  file.notes = std::move(builder_.remarks);
  return file;
}

graph_file matrix_graph::finish(vertex_names names, const indices& vertex_of_row) {
  if (names.size() == 0) builder_.lines.fail_at(0, "the file holds no vertices");
  if (!vertex_of_row.empty()) {
    for (arc& e : matrix_.entries) e = {vertex_of_row[e.from], vertex_of_row[e.to], e.weight};
    for (auto& entry : matrix_.diagonal) entry.first = vertex_of_row[entry.first];
  }
  matrix_.size = names.size();
  matrix_.is_symmetric = is_symmetric;
  matrix_.rule = builder_.options.opposite_arcs;
  matrix_.allowed = builder_.allowed;
  entry_precision& precision = matrix_.precision;
  if (precision_.most_digits() > 0)
    precision = {precision_.uncertainty(), precision_.edges_look_rounded()};
  // Any number of up to seven digits could be a float, so only longer ones show that they are.
  const bool is_long = precision_.most_digits() == 0 ||
                       (precision_.most_digits() > 7 && precision.edges_look_rounded);
  precision.is_single =
      is_long && holds_singles(matrix_.entries, matrix_.diagonal, precision.printed);
  return is_laplacian(names.size()) ? finish_laplacian(std::move(names))
                                    : finish_adjacency(std::move(names));
}

}  // namespace hypercircle::detail
