#include "io/tables/labels.hpp"

#include <hypercircle/io/vertex_names.hpp>
#include <numeric>

#include <hypercircle/graph/error.hpp>

#include "io/text/tokens.hpp"

namespace hypercircle {
namespace detail {
namespace {

// A leading zero belongs to the name, as in a postal code.
std::optional<std::int64_t> integer_label(std::string_view label) {
  const std::size_t first = starts_with(label, "-") ? 1 : 0;
  if (label.size() > first + 1 && label[first] == '0' && is_digit(label[first + 1])) return {};
  return parse_integer(label);
}

bool is_small(std::int64_t key) {
  return key >= 0 && key < 1 << 22;
}

// Orders integers of any length.
bool is_smaller_integer(std::string_view a, std::string_view b) {
  if ((a[0] == '-') != (b[0] == '-')) return a[0] == '-';
  if (a[0] == '-') std::swap(a, b);
  a.remove_prefix(std::min(a.find_first_not_of("-0"), a.size()));
  b.remove_prefix(std::min(b.find_first_not_of("-0"), b.size()));
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

}  // namespace

// Runs of 16 consecutive labels stay together, which keeps the locality that a file has.
std::size_t label_table::slot_of(std::int64_t key) const {
  const auto bits = static_cast<std::uint64_t>(key);
  const std::uint64_t mixed = (bits >> 4) * 0x9e3779b97f4a7c15U;
  const std::size_t mask = slots_.size() - 1;
  std::size_t k = ((mixed >> 28) ^ (bits & 15)) & mask;
  while (slots_[k].id != none && slots_[k].key != key) k = (k + 17) & mask;
  return k;
}

void label_table::grow() {
  const array<slot> old = std::exchange(slots_, array<slot>(2 * slots_.size(), slot{0, none}));
  for (const slot& s : old) {
    if (s.id != none) slots_[slot_of(s.key)] = s;
  }
}

// Makes room for the key if it is new. Its id is then none, and the caller must set it.
index& label_table::id_of(std::int64_t key) {
  if (is_small(key)) {
    const auto place = static_cast<std::size_t>(key);
    if (place >= by_small_value_.size()) by_small_value_.resize(place + 1, none);
    return by_small_value_[place];
  }
  if (3 * used_slots_ > 2 * slots_.size()) grow();
  slot& s = slots_[slot_of(key)];
  if (s.id == none) ++used_slots_;
  s.key = key;
  return s.id;
}

index label_table::insert(std::string_view label) {
  if (const auto key = integer_label(label)) {
    index& id = id_of(*key);
    if (id != none) return id;
    id = size();
    value_.push_back(*key);
    is_text_.push_back(false);
  } else {
    if (const auto found = by_text_.find(label); found != by_text_.end()) return found->second;
    value_.push_back(static_cast<std::int64_t>(texts_.size()));
    is_text_.push_back(true);
    by_text_.emplace(texts_.emplace_back(label), size() - 1);
  }
  return size() - 1;
}

index label_table::find(std::string_view label) const {
  if (const auto key = integer_label(label)) {
    if (!is_small(*key)) return slots_[slot_of(*key)].id;
    const auto place = static_cast<std::size_t>(*key);
    return place < by_small_value_.size() ? by_small_value_[place] : none;
  }
  const auto found = by_text_.find(label);
  return found == by_text_.end() ? none : found->second;
}

std::string label_table::text(index id) const {
  return is_text_[id] ? texts_[static_cast<std::size_t>(value_[id])] : std::to_string(value_[id]);
}

std::optional<std::string> label_table::lookalikes() const {
  for (const std::string& label : texts_) {
    const bool has_stop = label.size() > 1 && label.back() == '.';
    const std::string lower = lower_case(label);
    std::string capitalised = lower;
    capitalised[0] = label[0];
    for (const std::string& other :
         {has_stop ? label.substr(0, label.size() - 1) : label, lower, capitalised}) {
      if (label.size() > 1 && other != label && by_text_.count(other) > 0)
        return "the labels " + quote(other) + " and " + quote(label) +
               " look alike, but were kept apart";
    }
  }
  return {};
}

indices label_table::order() const {
  indices ids = singletons(size()).of;
  const auto is_integer = [](std::string_view text) {
    if (starts_with(text, "-")) text.remove_prefix(1);
    return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
  };
  if (!std::all_of(texts_.begin(), texts_.end(), is_integer)) return ids;
  if (!texts_.empty()) {
    std::stable_sort(ids.begin(), ids.end(),
                     [&](index a, index b) { return is_smaller_integer(text(a), text(b)); });
    return ids;
  }
  if (ids.empty()) return ids;
  const auto [low, high] = std::minmax_element(value_.begin(), value_.end());
  const auto offset = [least = static_cast<std::uint64_t>(*low)](std::int64_t x) {
    return static_cast<std::uint64_t>(x) - least;
  };
  if (offset(*high) / 4 > ids.size()) {
    std::sort(ids.begin(), ids.end(), [&](index a, index b) { return value_[a] < value_[b]; });
    return ids;
  }
  ids.assign(offset(*high) + 1, none);  // Labels with few gaps are sorted by placing them.
  for (index id = 0; id < size(); ++id) ids[offset(value_[id])] = id;
  ids.erase(std::remove(ids.begin(), ids.end(), none), ids.end());
  return ids;
}

ordered_labels::ordered_labels(label_table labels, indices& vertex_of_id) {
  indices ids = labels.order();
  vertex_of_id.resize(ids.size());
  for (index v = 0; v < count_of(ids); ++v) vertex_of_id[ids[v]] = v;
  if (labels.texts_.empty()) {
    integers_.reserve(ids.size());
    for (const index id : ids) integers_.push_back(labels.value_[id]);
  } else {
    table_ = std::move(labels);
    id_ = std::move(ids);
    vertex_ = vertex_of_id;
  }
}

ordered_labels::ordered_labels(const label_list& list) : ignores_case_(list.ignores_case) {
  const auto numbered = [&](const std::vector<std::string>& names) {
    label_table table;
    for (const std::string& name : names) {
      if (const index before = table.size(); table.insert(name) != before)
        throw input_error("two vertices are named " + quote(name));
    }
    if (table.size() != list.labels.size()) throw input_error("each vertex needs one alias");
    return table;
  };
  table_ = numbered(list.labels);
  id_ = vertex_ = singletons(table_.size()).of;
  if (!list.aliases.empty()) add_aliases(numbered(list.aliases), id_, list.shows_aliases);
}

label_list ordered_labels::list() const {
  label_list all{{}, {}, !shown_alias_.empty(), ignores_case_};
  for (index v = 0; v < size(); ++v)
    all.labels.push_back(integers_.empty() ? table_.text(id_[v]) : std::to_string(integers_[v]));
  if (aliases_.size() != size()) return all;
  all.aliases.resize(size());
  for (index id = 0; id < size(); ++id) all.aliases[vertex_of_alias_[id]] = aliases_.text(id);
  return all;
}

std::optional<label_list> labels_of(const vertex_names& names) {
  if (names.has_labels()) return names.labels()->list();
  label_list all;
  bool only_counts = true;
  for (std::size_t v = 0; v < names.size() && only_counts; ++v)
    only_counts = names[v] == std::to_string(v + 1);
  if (only_counts) return {};
  for (std::size_t v = 0; v < names.size(); ++v) all.labels.push_back(names[v]);
  return ordered_labels(all).list();
}

void ordered_labels::add_aliases(label_table aliases, const indices& vertex_of_alias,
                                 bool is_shown) {
  aliases_ = std::move(aliases);
  vertex_of_alias_ = vertex_of_alias;
  shown_alias_.resize(is_shown ? size() : 0);
  for (index id = 0; id < count_of(shown_alias_); ++id) shown_alias_[vertex_of_alias[id]] = id;
}

index ordered_labels::find(std::string_view label) const {
  const index vertex = ignores_case_ ? find_label(lower_case(label)) : find_label(label);
  const index alias = vertex == none ? aliases_.find(label) : none;
  return alias == none ? vertex : vertex_of_alias_[alias];
}

index ordered_labels::find_label(std::string_view label) const {
  if (integers_.empty()) {
    const index id = table_.find(label);
    return id == none ? none : vertex_[id];
  }
  const auto key = integer_label(label);
  if (!key) return none;
  const auto found = std::lower_bound(integers_.begin(), integers_.end(), *key);
  return found != integers_.end() && *found == *key ? static_cast<index>(found - integers_.begin())
                                                    : none;
}

std::string ordered_labels::text(std::size_t vertex) const {
  if (!shown_alias_.empty()) return aliases_.text(shown_alias_.at(vertex));
  return integers_.empty() ? table_.text(id_.at(vertex)) : std::to_string(integers_.at(vertex));
}

}  // namespace detail

vertex_names::vertex_names(std::shared_ptr<const detail::ordered_labels> labels)
    : count_(labels->size()), labels_(std::move(labels)) {}

std::string vertex_names::operator[](std::size_t vertex) const {
  if (labels_) return labels_->text(vertex);
  if (name_) return name_(vertex);
  return std::to_string((cells_ ? cells_->cell_of(vertex) : vertex) + 1);
}

std::optional<std::size_t> vertex_names::find(std::string_view name) const {
  if (labels_) {
    const detail::index vertex = labels_->find(name);
    if (vertex == detail::none) return {};
    return vertex;
  }
  for (std::size_t vertex = 0; name_ && vertex < count_; ++vertex) {
    if (name_(vertex) == name) return vertex;
  }
  const auto number = detail::parse_integer(name);
  if (name_ || !number || *number < 1) return {};
  const auto place = static_cast<std::size_t>(*number - 1);
  if (cells_) return cells_->vertex_at(place);
  if (place >= count_) return {};
  return place;
}

}  // namespace hypercircle
