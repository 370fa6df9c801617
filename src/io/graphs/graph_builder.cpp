#include "io/graphs/graph_builder.hpp"

#include <set>

#include "io/tables/column_names.hpp"

namespace hypercircle::detail {

void graph_builder::refuse(std::size_t line, const std::string& from, const std::string& to,
                           double weight) const {
  const bool is_length = options.weights == weight_meaning::resistance;
  const bool is_negative = weight < 0 && std::isfinite(weight) && allowed == signs::positive;
  lines.fail_at(
      line,
      "the edge between " + from + " and " + to +
          (is_length ? " has resistance " : " has weight ") + to_text(weight) +
          (is_length && !is_negative ? "; its inverse must be finite, or it must be 0 for a short"
                                     : "; it must be finite and not negative"),
      is_negative ? error_code::negative_weight : error_code::bad_weight);
}

void refuse_slack(const read_options& options, const std::string& source) {
  if (!options.slack.empty()) throw input_error(source + ": only a MATPOWER case has a slack bus");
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

void graph_builder::take_weights_from(std::string_view name) {
  if (knows_meaning()) return;
  if (heads_resistances(name)) {
    options.weights = weight_meaning::resistance;
  } else if (heads_lengths(name) && !heads_weights(name)) {
    lines.fail_at(
        0, "by its name, " + quote(name) + " holds no conductances, but it may hold resistances",
        error_code::ambiguous_meaning);
  }
}

void graph_builder::check_vertex_count(std::size_t vertex_count, std::size_t mentions) const {
  if (vertex_count <= mentions + most_unlisted_vertices) return;
  lines.fail_at(0, "the header promises " + std::to_string(vertex_count) +
                       " vertices, but the file mentions at most " + std::to_string(mentions) +
                       "; the limit is 10 million vertices that no line mentions");
}

graph_file graph_builder::finish(std::size_t vertex_count, bool expect_both) {
  check_vertex_count(vertex_count, 2 * arcs_.size());
  return finish(vertex_names(vertex_count), expect_both);
}

graph_file graph_builder::finish(label_table labels, label_table aliases, bool shows_aliases) {
  if (const auto told = labels.lookalikes()) note(note_code::assumed, *told);
  indices vertex;
  const auto ordered = std::make_shared<ordered_labels>(std::move(labels), vertex);
  if (aliases.size() > 0) ordered->add_aliases(std::move(aliases), vertex, shows_aliases);
  for (arc& a : arcs_) a = {vertex[a.from], vertex[a.to], a.weight};
  return finish(vertex_names(ordered), false);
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
  note(note_code::merged, "merged the ends of " + counted(file.conditions.merged.size(), "short") +
                              ", of resistance 0");
}

graph_file graph_builder::finish(vertex_names names, bool expect_both) {
  if (names.size() == 0) lines.fail_at(0, "the file holds no vertices");
  if (two_way == two_way_pairs::parallel && options.opposite_arcs == symmetrize::refuse)
    options.opposite_arcs = symmetrize::sum;
  const symmetrize rule = !wants_weights() ? symmetrize::max
                          : expect_both    ? symmetrize::refuse
                                           : options.opposite_arcs;
  graph_file file;
  for (std::size_t k = 0; options.keep_lines && k < arcs_.size(); ++k)
    file.lines.push_back({arcs_[k].from, arcs_[k].to, arcs_[k].weight});
  if (options.weights == weight_meaning::resistance) take_shorts(file);
  try {
    adjacency rows = rows_of(names.size(), std::move(arcs_));
    const symmetrize on_rows = is_whole_matrix ? rule_for_matrix(rule, rows) : rule;
    file.graph = assemble(
        std::move(rows), on_rows, [&](index i) { return names[i]; }, &counts, allowed, asymmetry);
  } catch (const opposite_arcs_disagree& e) {
    lines.fail_at(0, e.what(), expect_both ? error_code::malformed_file : e.code());
  } catch (const input_error& e) {
    lines.fail_at(0, e.what(), e.code());
  }
  if (!wants_weights() && counts.repeats > 0)
    file.graph = reweighted(file.graph, values(num_edges(file.graph), 1.0));

  if (two_way == two_way_pairs::ambiguous && rule == symmetrize::refuse && counts.two_way > 0) {
    lines.fail_at(0,
                  counted(counts.two_way, "pair is", "pairs are") +
                      " listed in both directions, and may be one edge or two parallel ones",
                  error_code::ambiguous_parallel_edges);
  }
  note_counts(rule, expect_both);
  file.names = std::move(names);
  file.notes = std::move(remarks);
  return file;
}

void graph_builder::note_counts(symmetrize rule, bool expect_both) {
  counts.zeros += dropped_zeros;
  counts.zeros -= std::min(counts.zeros, out_of_service_);
  if (out_of_service_ > 0)
    note(note_code::dropped, "left out " + counted(out_of_service_, "edge") + " out of service");
  if (counts.loops > 0) note(note_code::dropped, "dropped " + counted(counts.loops, "loop"));
  if (counts.zeros > 0)
    note(note_code::dropped,
         "dropped " + counted(counts.zeros, "edge") +
             (options.weights == weight_meaning::resistance ? " of infinite resistance"
                                                            : " of weight zero"));
  if (counts.repeats > 0)
    note(note_code::merged, (wants_weights() ? "added " : "merged ") +
                                counted(counts.repeats, "repeated edge") +
                                " into the first of each");
  if (counts.two_way > 0 && !expect_both) {
    const std::string how = rule == symmetrize::sum   ? "sum"
                            : rule == symmetrize::max ? "larger"
                                                      : "mean";
    const std::size_t combined = !wants_weights()          ? 0
                                 : rule == symmetrize::sum ? counts.two_way
                                                           : counts.disagreeing;
    note(combined > 0 ? note_code::merged : note_code::confirmed,
         "made one edge of each of " + counted(counts.two_way, "pair") +
             " listed in both directions" +
             (combined > 0
                  ? ", taking the " + how + " of two weights for " + std::to_string(combined)
                  : ""));
  }
}

}  // namespace hypercircle::detail
