// Large arrays, and the pages that hold them.

#ifndef HYPERCIRCLE_DETAIL_RUNTIME_ARRAYS_HPP
#define HYPERCIRCLE_DETAIL_RUNTIME_ARRAYS_HPP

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
void free_pages(void* memory) noexcept;

/// Gives the whole pages in this range back to the system. What they held is lost.
void release_pages(void* first, void* last);

/// Asks for huge pages and does not zero new elements: first touches are much of a set-up's time.
template <class T>
struct page_allocator {
  using value_type = T;

  page_allocator() = default;
  template <class U>
  explicit page_allocator(const page_allocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_pages(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) { free_pages(memory); }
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

}  // namespace hypercircle::detail

#endif
