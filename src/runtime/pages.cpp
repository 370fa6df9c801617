// Memory for large arrays. Where the system has huge pages, first touches cost far less with them.

#include <sys/mman.h>
#include <unistd.h>

#include <hypercircle/detail/runtime/arrays.hpp>
#include <memory>

namespace hypercircle::detail {

constexpr std::align_val_t cache_line{64};

void* allocate_pages(std::size_t bytes) {
  char* const memory = static_cast<char*>(::operator new(bytes, cache_line));
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  constexpr std::size_t small_page = 4096;
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(memory) % small_page;
  if (bytes >= huge_page) madvise(memory - lead, bytes + lead, MADV_HUGEPAGE);
#endif
  return memory;
}

void free_pages(void* memory) noexcept {
  ::operator delete(memory, cache_line);
}

void release_pages(void* first, void* last) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  auto bytes = static_cast<std::size_t>(static_cast<char*>(last) - static_cast<char*>(first));
  if (std::align(page, page, first, bytes) != nullptr)
    madvise(first, bytes / page * page, MADV_DONTNEED);
}

}  // namespace hypercircle::detail
