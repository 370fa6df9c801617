#include "io/graphs/weight_attribute.hpp"

#include "io/tables/column_names.hpp"

namespace hypercircle::detail {

bool weight_attribute::is(std::string_view attribute) {
  if (!builder_.wants_weights() || others_.count(attribute) > 0) return false;
  if (attribute == name_ && !name_.empty()) return true;
  const std::string name = lower_case(attribute);
  const std::string& wanted = builder_.options.weight_attribute;
  if (wanted.empty() ? !heads_weights(name) && name != "value" : name != lower_case(wanted)) {
    if (others_.size() < 12 || (others_.size() < 24 && heads_lengths(name)))
      others_.emplace(attribute);
    return false;
  }
  if (!name_.empty() && name_ != name)
    builder_.lines.fail_at(0, "edges have both a " + quote(name_) + " and a " + quote(name),
                           error_code::ambiguous_weights);
  if (name_.empty() && heads_resistances(name) && !builder_.options.overrides_names)
    builder_.note(note_code::assumed, "took the attribute " + quote(attribute) + " as resistances");
  builder_.take_weights_from(name_ = name);
  return true;
}

double weight_attribute::value(const std::optional<std::string_view>& text, std::size_t line) {
  const std::string& wanted = builder_.options.weight_attribute;
  if (!text && !wanted.empty() && builder_.wants_weights())
    builder_.lines.fail_at(line, "the edge has no attribute " + quote(wanted));
  unweighted_ += text ? 0U : 1U;
  const auto number = text ? parse_number(trim(*text)) : 1.0;
  if (!number)
    builder_.lines.fail_at(line, "the edge's weight, " + quote(*text) + ", is not a number");
  return *number;
}

void weight_attribute::finish() {
  if (!name_.empty() && unweighted_ > 0) {
    builder_.note(note_code::assumed, "gave the weight 1 to " + counted(unweighted_, "edge") +
                                          " with no " + quote(name_));
  } else if (name_.empty() && !others_.empty()) {
    const auto lengths = std::find_if(others_.begin(), others_.end(), heads_lengths);
    if (lengths != others_.end())
      builder_.lines.fail_at(0, "the edges have no 'weight', but they have a " + quote(*lengths),
                             error_code::ambiguous_weights);
    std::string list;
    for (const std::string& name : others_) list += (list.empty() ? "" : ", ") + quote(name);
    builder_.note(note_code::other_attributes,
                  "found no attribute 'weight', so each edge has weight 1; edges do have " + list);
  }
}

}  // namespace hypercircle::detail
