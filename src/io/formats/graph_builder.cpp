#include "io/formats/graph_builder.hpp"

#include <set>

namespace hypercircle::detail {

void graph_builder::refuse(std::size_t line, const std::string& from, const std::string& to,
                           double weight) const {
  const bool is_length = options.weights == weight_meaning::resistance;
  lines.fail_at(line, "the edge between " + from + " and " + to +
                          (is_length ? " has resistance " : " has weight ") + to_text(weight) +
                          (weight < 0 && std::isfinite(weight) && allowed == signs::positive
                               ? "; it must be finite and not negative, unless --signed is given"
                           : is_length ? "; its inverse must be finite, or it must be 0 for a short"
                                       : "; it must be finite and not negative") +
                          " (--weights unit ignores weights)");
}

void graph_builder::refuse_vertex(std::string_view word, std::size_t count) const {
  lines.fail(word.empty() ? "an index is missing"
                          : quote(word) + " is not an index from 1 to " + std::to_string(count));
}

std::size_t graph_builder::declared_count(std::string_view word, const std::string& what) const {
  const auto count = parse_digits(word);
  if (word.empty() || !std::all_of(word.begin(), word.end(), is_digit))
    lines.fail("expected the number of " + what + ", but found " + quote(word));
  if (!count || static_cast<std::size_t>(*count) > most_edges)
    lines.fail("the header promises " + quote(word) + " " + what + ", past the limit of 2 billion");
  return static_cast<std::size_t>(*count);
}

graph_file graph_builder::finish(std::size_t vertex_count, bool expect_both,
                                 std::size_t other_entries) {
  if (vertex_count > 2 * arcs_.size() + other_entries + most_unlisted_vertices) {
    lines.fail_at(0, "the header promises " + std::to_string(vertex_count) +
                         " vertices, but the file has only " + counted(arcs_.size(), "edge") +
                         "; the limit is 10 million vertices that no line mentions");
  }
  return assemble_named(vertex_names(vertex_count), expect_both);
}

graph_file graph_builder::finish(label_table labels) {
  indices vertex;
  const auto ordered = std::make_shared<const ordered_labels>(std::move(labels), vertex);
  for (arc& a : arcs_) a = {vertex[a.from], vertex[a.to], a.weight};
  return assemble_named(vertex_names(ordered), false);
}

// Like any edge, a short that is listed once in each direction is one short.
void graph_builder::take_shorts(graph_file& file) {
  const auto is_short = [](const arc& a) { return a.weight == HUGE_VAL; };
  std::multiset<std::pair<index, index>> unpaired;
  for (const arc& a : arcs_) {
    if (!is_short(a)) continue;
    const auto opposite = unpaired.find({a.to, a.from});
    if (opposite != unpaired.end() && options.opposite_arcs != symmetrize::sum) {
      unpaired.erase(opposite);
    } else {
      unpaired.emplace(a.from, a.to);
      file.conditions.merged.emplace_back(a.from, a.to);
    }
  }
  if (file.conditions.merged.empty()) return;
  arcs_.erase(std::remove_if(arcs_.begin(), arcs_.end(), is_short), arcs_.end());
  note("merged the ends of " + counted(file.conditions.merged.size(), "short") +
       ", of resistance 0");
}

graph_file graph_builder::assemble_named(vertex_names names, bool expect_both) {
  if (names.size() == 0) lines.fail_at(0, "the file holds no vertices");
  const symmetrize rule = !wants_weights() ? symmetrize::max
                          : expect_both    ? symmetrize::refuse
                                           : options.opposite_arcs;
  graph_file file;
  for (std::size_t k = 0; options.keep_lines && k < arcs_.size(); ++k)
    file.lines.push_back({arcs_[k].from, arcs_[k].to, arcs_[k].weight});
  if (options.weights == weight_meaning::resistance) take_shorts(file);
  try {
    file.graph = assemble(
        rows_of(names.size(), std::move(arcs_)), rule, [&](index i) { return names[i]; }, &counts,
        allowed);
  } catch (const opposite_arcs_disagree& e) {
    lines.fail_at(
        0, e.what() +
               std::string(expect_both
                               ? ""
                               : "; say how to combine them with --symmetrize sum, mean or max"));
  } catch (const input_error& e) {
    lines.fail_at(0, e.what());
  }
  if (!wants_weights() && counts.repeats > 0)
    file.graph = reweighted(file.graph, values(num_edges(file.graph), 1.0));

  counts.zeros += dropped_zeros;
  if (counts.loops > 0) note("dropped " + counted(counts.loops, "loop"));
  if (counts.zeros > 0)
    note("dropped " + counted(counts.zeros, "edge") +
         (options.weights == weight_meaning::resistance ? " of infinite resistance"
                                                        : " of weight zero"));
  if (counts.repeats > 0)
    note((wants_weights() ? "added " : "merged ") + counted(counts.repeats, "repeated edge") +
         " into the first of each");
  if (counts.two_way > 0 && !expect_both) {
    const std::string how = rule == symmetrize::sum    ? "sum"
                            : rule == symmetrize::mean ? "mean"
                                                       : "larger";
    const std::size_t combined = !wants_weights()          ? 0
                                 : rule == symmetrize::sum ? counts.two_way
                                                           : counts.disagreeing;
    note("made one edge of each of " + counted(counts.two_way, "pair") +
         " listed in both directions" +
         (combined > 0 ? ", taking the " + how + " of two weights for " + std::to_string(combined)
                       : ""));
  }
  file.names = std::move(names);
  file.notes = std::move(remarks);
  return file;
}

}  // namespace hypercircle::detail
