#include "io/formats/attributed_graph.hpp"

namespace hypercircle::detail {

bool attributed_graph::is_weight(const std::string& attribute) {
  const std::string name = lower_case(attribute);
  const std::string& wanted = builder_.options.weight_attribute;
  if (!builder_.wants_weights()) return false;
  if (wanted.empty() ? !is_one_of(name, {"weight", "value"}) : name != lower_case(wanted)) {
    if (other_attributes_.size() < 12) other_attributes_.insert(quote(attribute));
    return false;
  }
  if (!weight_name_.empty() && weight_name_ != name) {
    builder_.lines.fail_at(
        0, "edges have both a 'weight' and a 'value'; choose with --weight-attribute");
  }
  weight_name_ = name;
  return true;
}

index attributed_graph::mention(std::string_view id, std::size_t line) {
  if (id.empty())
    builder_.lines.fail_at(line, "a node's id, or an edge's source or target, is missing");
  if (id.size() > longest_label)
    builder_.lines.fail_at(line, "an id is longer than the limit of 65,536 bytes");
  const index number = ids_.insert(id);
  undeclared_at_.resize(ids_.size(), line);
  return number;
}

void attributed_graph::add_node(std::string_view id, const std::optional<std::string>& label,
                                std::size_t line) {
  const index number = mention(id, line);
  if (std::exchange(undeclared_at_[number], 0) == 0)
    builder_.lines.fail_at(line, "node " + quote(id) + " is declared twice");
  if (!label || label->empty()) return;
  labels_.resize(ids_.size());
  labels_[number] = label;
}

void attributed_graph::add_edge(std::string_view source, std::string_view target,
                                const std::optional<std::string>& weight, std::size_t line) {
  const std::string& wanted = builder_.options.weight_attribute;
  const index from = mention(source, line);
  const index to = mention(target, line);
  const auto value = weight ? parse_number(trim(*weight)) : 1.0;
  if (!value)
    builder_.lines.fail_at(line, "the edge's weight, " + quote(*weight) + ", is not a number");
  if (!weight && !wanted.empty() && builder_.wants_weights())
    builder_.lines.fail_at(line, "the edge has no attribute " + quote(wanted));
  unweighted_ += weight ? 0U : 1U;
  builder_.add(from, to, *value, line, [&](index id) { return ids_.text(id); });
}

graph_file attributed_graph::finish() {
  for (index id = 0; id < ids_.size(); ++id) {
    if (undeclared_at_[id] > 0)
      builder_.lines.fail_at(undeclared_at_[id],
                             "an edge ends at " + quote(ids_.text(id)) + ", which is not a node");
  }
  if (!weight_name_.empty() && unweighted_ > 0) {
    builder_.note("gave the weight 1 to " + counted(unweighted_, "edge") + " with no " +
                  quote(weight_name_));
  } else if (weight_name_.empty() && !other_attributes_.empty()) {
    std::string list;
    for (const std::string& name : other_attributes_) list += (list.empty() ? "" : ", ") + name;
    builder_.note(
        "found no attribute 'weight', so each edge has weight 1; --weight-attribute can choose "
        "among " +
        list);
  }
  label_table named;
  for (const auto& label : labels_) {
    if (label) named.insert(*label);
  }
  if (named.size() == ids_.size()) return builder_.finish(std::move(named));
  if (named.size() > 0)
    builder_.note("vertices go by their ids, since labels are missing or repeated");
  return builder_.finish(std::move(ids_));
}

}  // namespace hypercircle::detail
