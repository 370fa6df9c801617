// The definite systems that the multilevel solver works on.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_GROUNDED_ROWS_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_GROUNDED_ROWS_HPP

#include <hypercircle/detail/graph/storage.hpp>
#include <memory>

namespace hypercircle::detail {

/// A Laplacian plus a diagonal of leaks, with a leak somewhere on every component.
struct grounded_rows {
  std::shared_ptr<const adjacency> rows;
  values leak;

  index size() const { return rows->size(); }
  values diagonal() const {
    values sums = leak;
    for (index i = 0; i < size(); ++i) {
      rows->neighbours(i, [&](index /*j*/, double weight) { sums[i] += weight; });
    }
    return sums;
  }
};

/// Writes rows in which arcs to one target add up. A row's targets stay in order of appearance.
class row_merger {
 public:
  row_merger(index size, std::size_t most_arcs) : place_(size, 0) {
    rows_.offsets.reserve(std::size_t{size} + 1);
    rows_.targets.resize(most_arcs);
    rows_.weights.resize(most_arcs);
  }

  void add(index target, double weight) {
    if (place_[target] > row_begin_) {
      rows_.weights[place_[target] - 1] += weight;
    } else {
      rows_.targets[end_] = target;
      rows_.weights[end_] = weight;
      place_[target] = ++end_;
    }
  }
  void end_row() { rows_.offsets.push_back(row_begin_ = end_); }

  std::shared_ptr<adjacency> finish() {
    rows_.targets.resize(end_);
    rows_.weights.resize(end_);
    return std::make_shared<adjacency>(std::move(rows_));
  }

 private:
  adjacency rows_;
  indices place_;  // one past the latest arc to each target
  index row_begin_ = 0;
  index end_ = 0;
};

}  // namespace hypercircle::detail

#endif
