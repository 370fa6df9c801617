#include "linear/dissection.hpp"

#include <algorithm>
#include <cmath>
#include <hypercircle/detail/graph/components.hpp>

namespace hypercircle::detail {
namespace {

// Minimum degree does as well on parts this small.
constexpr index smallest_part = 400;
constexpr index most_depth = 40;
constexpr int searches_for_each_part = 4;

class dissector {
 public:
  explicit dissector(const adjacency& rows)
      : rows_(rows), depth_(rows.size(), none), level_(rows.size(), none) {}

  indices stages() && {
    index deepest = 0;
    for (bool has_cut = true; has_cut && deepest < most_depth; deepest += has_cut ? 1 : 0) {
      has_cut = false;
      const partition parts = connected_parts(
          rows_, [&](index i, index j) { return depth_[i] == none && depth_[j] == none; });
      const member_lists members(parts);
      for (index p = 0; p < parts.count; ++p) {
        if (members.size(p) > smallest_part)
          has_cut = separate(members.vertices[members.offsets[p]], deepest) || has_cut;
      }
    }
    for (index& depth : depth_) depth = depth == none ? 0 : deepest - depth;
    return std::move(depth_);
  }

 private:
  // The vertices of the start's part, by level.
  std::vector<index> search(index start) {
    std::vector<index> order{start};
    level_[start] = 0;
    for (std::size_t k = 0; k < order.size(); ++k) {
      rows_.neighbours(order[k], [&, next = level_[order[k]] + 1](index j, double /*weight*/) {
        if (depth_[j] != none || level_[j] != none) return;
        level_[j] = next;
        order.push_back(j);
      });
    }
    return order;
  }

  // The level that is smallest for the sizes of its sides. Each search starts far from the last.
  bool separate(index start, index depth) {
    std::vector<index> best;
    double least = HUGE_VAL;
    for (int attempt = 0; attempt < searches_for_each_part; ++attempt) {
      const std::vector<index> order = search(start);
      for (auto first = order.begin(), last = first; first != order.end(); first = last) {
        last =
            std::find_if(first, order.end(), [&](index v) { return level_[v] != level_[*first]; });
        const double cost =
            static_cast<double>(last - first) /
            (static_cast<double>(first - order.begin()) * static_cast<double>(order.end() - last));
        if (cost < least) best.assign(first, last);
        least = std::min(least, cost);
      }
      for (const index v : order) level_[v] = none;
      start = attempt == 1 && !best.empty() ? best.back() : order.back();
    }
    for (const index v : best) depth_[v] = depth;
    return !best.empty();
  }

  const adjacency& rows_;
  indices depth_;  // at which a vertex joined a separator
  indices level_;
};

}  // namespace

indices dissection_stages(const adjacency& rows) {
  return dissector(rows).stages();
}

}  // namespace hypercircle::detail
