// Compressed rows and partitions: the arrays behind graphs and aggregates.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_STORAGE_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_STORAGE_HPP

#include <hypercircle/detail/runtime/arrays.hpp>

namespace hypercircle::detail {

/// Hides a loop's counter from the vectoriser. Rows are short, and its prologues halve their speed.
template <class Counter>
void keep_scalar([[maybe_unused]] Counter& counter) {
#ifdef __GNUC__
  __asm__("" : "+r"(counter));
#endif
}

/// Compressed rows: the arcs out of vertex i are offsets[i] to offsets[i + 1].
struct adjacency {
  indices offsets = indices(1, 0);
  indices targets;
  values weights;

  index size() const { return count_of(offsets) - 1; }
  index degree(index i) const { return offsets[i + 1] - offsets[i]; }

  void add_arc(index target, double weight) {
    targets.push_back(target);
    weights.push_back(weight);
  }
  void end_row() { offsets.push_back(count_of(targets)); }

  /// For a walk in an irregular order that will reach `soon` and then `later`. Either may be none.
  [[gnu::always_inline]] void prefetch(index later, index soon) const {
    if (later != none) __builtin_prefetch(offsets.data() + later);
    if (soon == none) return;
    __builtin_prefetch(targets.data() + offsets[soon]);
    __builtin_prefetch(weights.data() + offsets[soon]);
    __builtin_prefetch(weights.data() + offsets[soon + 1]);
  }

  /// Calls visit(j, weight) for each arc out of i.
  template <class Visit>
  void neighbours(index i, Visit&& visit) const {
    const index* const target = targets.data();
    const double* const weight = weights.data();
    for (std::size_t a = offsets[i], end = offsets[std::size_t{i} + 1]; a < end; ++a) {
      keep_scalar(a);
      visit(target[a], weight[a]);
    }
  }
};

/// A label from 0 to count - 1 for every vertex.
struct partition {
  indices of;
  index count = 0;
};

/// The vertices of each part, ascending: those of part p are offsets[p] to offsets[p + 1].
/// Vertices with the label `count`, if any, come last.
struct member_lists {
  explicit member_lists(const partition& parts);
  index size(index part) const { return offsets[part + 1] - offsets[part]; }

  indices offsets;
  indices vertices;
};

/// Renumbers any labels from 0, keeping their order.
partition compress_labels(const std::vector<std::size_t>& labels);

/// Renumbers the parts in the order of their first members. Parts that are near in the graph then
/// mostly are so in memory.
partition by_first_members(partition parts);

/// Every vertex in a part of its own.
partition singletons(index size);

}  // namespace hypercircle::detail

#endif
