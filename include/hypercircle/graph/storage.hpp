// The arrays behind graphs and vectors.

#ifndef HYPERCIRCLE_GRAPH_STORAGE_HPP
#define HYPERCIRCLE_GRAPH_STORAGE_HPP

#include <cstddef>
#include <cstdint>
#include <limits>
#include <new>
#include <utility>
#include <vector>

namespace hypercircle::detail {

/// Numbers vertices, arcs and aggregates. Half the size of std::size_t, and so half its traffic.
using index = std::uint32_t;
inline constexpr index none = std::numeric_limits<index>::max();

void* allocate_pages(std::size_t bytes);
void release_pages(void* memory, std::size_t bytes) noexcept;

/// The system clears every page that it hands out, which can take a fifth of a solve. While one of
/// these exists, the pages of large arrays that are freed go to the next ones instead.
class page_reuse {
 public:
  page_reuse();
  ~page_reuse();
  page_reuse(const page_reuse&) = delete;
  page_reuse& operator=(const page_reuse&) = delete;
};

/// Asks for huge pages and does not zero new elements: first touches are much of a set-up's time.
template <class T>
struct page_allocator {
  using value_type = T;

  page_allocator() = default;
  template <class U>
  explicit page_allocator(const page_allocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_pages(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { release_pages(memory, count * sizeof(T)); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  friend bool operator==(page_allocator /*a*/, page_allocator /*b*/) { return true; }
  friend bool operator!=(page_allocator /*a*/, page_allocator /*b*/) { return false; }
};

/// array<T>(n) holds indeterminate numbers; write array<T>(n, 0) for zeros.
template <class T>
using array = std::vector<T, page_allocator<T>>;
using values = array<double>;
using indices = array<index>;

template <class Container>
index count_of(const Container& container) {
  return static_cast<index>(container.size());
}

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

/// Every vertex in a part of its own.
partition singletons(index size);

}  // namespace hypercircle::detail

#endif
