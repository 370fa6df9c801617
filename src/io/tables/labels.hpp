// The labels met in a file, numbered as they appear and then put in their final order.

#ifndef HYPERCIRCLE_SRC_IO_TABLES_LABELS_HPP
#define HYPERCIRCLE_SRC_IO_TABLES_LABELS_HPP

#include <deque>
#include <hypercircle/detail/graph/storage.hpp>
#include <hypercircle/io/vertex_names.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

namespace hypercircle::detail {

class label_table {
 public:
  label_table() = default;
  label_table(label_table&&) = default;  // A copy's keys would point into the original.
  label_table& operator=(label_table&&) = default;

  /// The label's number, which is new if the label is.
  index insert(std::string_view label);
  index find(std::string_view label) const;
  std::string text(index id) const;
  index size() const { return count_of(value_); }

  /// The numbers in the order of their labels if all are integers, else as they appeared.
  indices order() const;

  /// Says so if two labels differ only in case or in a last full stop, as slips of typing do.
  std::optional<std::string> lookalikes() const;

 private:
  friend class ordered_labels;
  struct slot {
    std::int64_t key;
    index id;
  };
  std::size_t slot_of(std::int64_t key) const;
  index& id_of(std::int64_t key);
  void grow();

  // Integers are most labels of most large files. Small ones index an array, which is a fraction of
  // the size of a hash table and so stays in the cache; the others have an open table.
  indices by_small_value_;
  std::size_t used_slots_ = 0;
  array<slot> slots_ = array<slot>(16, slot{0, none});
  std::unordered_map<std::string_view, index> by_text_;
  std::deque<std::string> texts_;
  array<std::int64_t> value_;  // the integer, or the place in texts_
  std::vector<bool> is_text_;
};

/// Labels as plain data, by vertex. There is an alias for each vertex, or none.
struct label_list {
  std::vector<std::string> labels;
  std::vector<std::string> aliases = {};
  bool shows_aliases = false;
  bool ignores_case = false;
};

/// Nothing if the names only count the vertices.
std::optional<label_list> labels_of(const vertex_names& names);

/// The labels of the vertices, in their final order.
class ordered_labels {
 public:
  /// Leaves in `vertex_of_id` the vertex for each of the table's numbers.
  ordered_labels(label_table labels, indices& vertex_of_id);

  /// Keeps their order. Throws input_error if two are the same.
  explicit ordered_labels(const label_list& list);
  label_list list() const;

  /// Gives each vertex a second name, which finds it too. With `is_shown` it is the one in outputs.
  void add_aliases(label_table aliases, const indices& vertex_of_alias, bool is_shown);

  /// For labels that are all in lower case: any case then finds them.
  void ignore_case() { ignores_case_ = true; }

  index size() const { return count_of(integers_) + count_of(id_); }
  index find(std::string_view label) const;
  std::string text(std::size_t vertex) const;

 private:
  index find_label(std::string_view label) const;

  array<std::int64_t> integers_;  // Ascending. If all labels are such, the rest is empty.
  label_table table_;
  indices id_;
  indices vertex_;
  label_table aliases_;
  indices vertex_of_alias_;
  indices shown_alias_;
  bool ignores_case_ = false;
};

}  // namespace hypercircle::detail

#endif
