// Memory for large arrays. Where the system has huge pages, first touches cost far less with them.

#include <sys/mman.h>

#include <hypercircle/detail/runtime/arrays.hpp>

namespace hypercircle::detail {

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

}  // namespace hypercircle::detail
