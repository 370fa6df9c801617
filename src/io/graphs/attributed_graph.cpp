#include "io/graphs/attributed_graph.hpp"

namespace hypercircle::detail {

index attributed_graph::mention(std::string_view id, std::size_t line) {
  if (id.empty())
    builder_.lines.fail_at(line, "a node's id, or an edge's source or target, is missing");
  if (id.size() > longest_label)
    builder_.lines.fail_at(line, "an id is longer than the limit of 65,536 bytes");
  builder_.lines.check_label(id, line);
  const index number = ids_.insert(id);
  undeclared_at_.resize(ids_.size(), line);
  return number;
}

void attributed_graph::add_node(const declared_node& node) {
  const index number = mention(node.id, node.line);
  if (std::exchange(undeclared_at_[number], 0) == 0)
    builder_.lines.fail_at(node.line, "node " + quote(node.id) + " is declared twice");
  for (const auto& [text, list] : {std::pair{&node.label, &labels_}, {&node.name, &names_}}) {
    if (!*text || (*text)->empty()) continue;
    builder_.lines.check_label(**text, node.line);
    list->resize(ids_.size());
    (*list)[number] = *text;
  }
  if (!node.leak) return;
  const double leak = parse_number(trim(*node.leak)).value_or(std::nan(""));
  if (!is_usable_weight(leak, builder_.allowed))
    builder_.lines.fail_at(node.line,
                           "the node's leak, " + quote(*node.leak) + ", is no usable conductance");
  leaks_.emplace_back(node.id, leak);
}

void attributed_graph::add_edge(const declared_edge& edge) {
  const index from = mention(edge.source, edge.line);
  const index to = mention(edge.target, edge.line);
  if (edge.status && !status_.is_in_service(*edge.status, edge.line))
    return builder_.add_out_of_service(from, to);
  builder_.add(from, to, weight_.value(edge.weight, edge.line), edge.line,
               [&](index id) { return ids_.text(id); });
}

label_table attributed_graph::distinct(const std::vector<std::optional<std::string>>& texts,
                                       const std::string& kind) {
  label_table table;
  for (const auto& text : texts) {
    if (text) table.insert(*text);
  }
  if (table.size() == ids_.size() || table.size() == 0) return table;
  builder_.note(note_code::assumed,
                "vertices go by their ids, since " + kind + " are missing or repeated");
  return {};
}

graph_file attributed_graph::finish() {
  for (index id = 0; id < ids_.size(); ++id) {
    if (undeclared_at_[id] > 0)
      builder_.lines.fail_at(undeclared_at_[id],
                             "an edge ends at " + quote(ids_.text(id)) + ", which is not a node");
  }
  weight_.finish();
  if (label_table labels = distinct(labels_, "labels"); labels.size() > 0)
    return builder_.finish(std::move(labels));

  // Names are shown in place of ids that only count the nodes, as igraph's do.
  label_table names = distinct(names_, "names");
  const auto ids_count = [&](const std::string& prefix) {
    for (index k = 0; k < names.size(); ++k) {
      if (ids_.text(k) != prefix + std::to_string(k)) return false;
    }
    return true;
  };
  const bool shows_names = ids_count("n");
  for (index k = 0; k < names.size(); ++k) {
    if (const index other = ids_.find(names.text(k)); other == none || other == k) continue;
    const bool names_win = leaks_.empty() && (shows_names || ids_count(""));
    builder_.note(note_code::assumed, std::string("vertices go only by their ") +
                                          (names_win ? "names" : "ids") + ", since the name " +
                                          quote(names.text(k)) + " is the id of another node");
    if (names_win) return builder_.finish(std::move(names));
    names = {};
  }
  graph_file file = builder_.finish(std::move(ids_), std::move(names), shows_names);
  for (const auto& [id, leak] : leaks_)
    file.conditions.leaks.emplace_back(file.names.find(id).value(), leak);
  return file;
}

}  // namespace hypercircle::detail
