// The definite systems that the multilevel solver works on.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_GROUNDED_ROWS_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_GROUNDED_ROWS_HPP

#include <cmath>
#include <hypercircle/graph/storage.hpp>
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
/// Whether a target is new cannot be predicted, so no branch depends on it.
class row_merger {
 public:
  /// The target `size` may be used, if it is set aside in every row.
  row_merger(index size, std::size_t most_arcs) : sum_(std::size_t{size} + 1, unlisted) {
    rows_.offsets.reserve(std::size_t{size} + 1);
    rows_.targets.resize(most_arcs + 1);
    rows_.weights.resize(most_arcs);
  }

  /// Arcs to this target stay out of the row, until take returns their sum.
  void set_aside(index target) { sum_[target] = 0; }
  double take(index target) { return std::exchange(sum_[target], unlisted); }

  void add(index target, double weight) {
    rows_.targets[end_] = target;
    end_ += std::signbit(sum_[target]) ? 1U : 0U;
    sum_[target] += weight;
  }

  /// Returns the sum of the row's weights.
  double end_row() {
    double total = 0;
    for (std::size_t a = rows_.offsets.back(); a < end_; ++a)
      total += rows_.weights[a] = take(rows_.targets[a]);
    rows_.offsets.push_back(static_cast<index>(end_));
    return total;
  }

  std::shared_ptr<adjacency> finish() {
    rows_.targets.resize(end_);
    rows_.weights.resize(end_);
    return std::make_shared<adjacency>(std::move(rows_));
  }

 private:
  static constexpr double unlisted = -0.0;

  adjacency rows_;
  values sum_;
  std::size_t end_ = 0;
};

}  // namespace hypercircle::detail

#endif
