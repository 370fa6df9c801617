// The names that vertices have in files.

#ifndef HYPERCIRCLE_IO_VERTEX_NAMES_HPP
#define HYPERCIRCLE_IO_VERTEX_NAMES_HPP

#include <functional>
#include <hypercircle/graph/raster.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace hypercircle {
namespace detail {
class ordered_labels;
}

class vertex_names {
 public:
  vertex_names() = default;

  /// The names 1 to count.
  explicit vertex_names(std::size_t count) : count_(count) {}
  explicit vertex_names(std::shared_ptr<const detail::ordered_labels> labels);

  /// Names for messages and pictures, from a function of the vertex. `find` tries each in turn.
  vertex_names(std::size_t count, std::function<std::string(std::size_t)> name)
      : count_(count), name_(std::move(name)) {}

  /// Each vertex goes by the number of its cell, counted from 1.
  explicit vertex_names(const cell_map& cells)
      : count_(cells.vertex_count()), cells_(std::make_shared<const cell_map>(cells)) {}

  /// Null unless the vertices are cells. If they are, their values may be read from rasters,
  /// written to them, and drawn as a map.
  const cell_map* cells() const { return cells_.get(); }

  /// Whether the source named its vertices, and did not only count them.
  bool has_labels() const { return labels_ != nullptr; }

  const detail::ordered_labels* labels() const { return labels_.get(); }

  std::size_t size() const { return count_; }
  std::string operator[](std::size_t vertex) const;

  /// The vertex of that name. An integer may also be written as 7.0 or 7.000e+00.
  std::optional<std::size_t> find(std::string_view name) const;

 private:
  std::size_t count_ = 0;
  std::shared_ptr<const detail::ordered_labels> labels_;
  std::shared_ptr<const cell_map> cells_;
  std::function<std::string(std::size_t)> name_;
};

}  // namespace hypercircle

#endif
