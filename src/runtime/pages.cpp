// Memory for large arrays.

#include <array>
#include <atomic>
#include <hypercircle/detail/runtime/arrays.hpp>
#include <mutex>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hypercircle::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::align_val_t cache_line{64};

std::atomic<int> pool_users{0};

#ifdef __linux__
constexpr std::size_t mapped_from = huge_page / 2;

std::size_t whole_pages(std::size_t bytes) {
  return (bytes + huge_page - 1) / huge_page * huge_page;
}

// Arrays that all start on a huge page would compete for the same cache sets.
std::size_t stagger(const char* pages) {
  return reinterpret_cast<std::uintptr_t>(pages) / huge_page * 37 % 256 * 192;
}
constexpr std::size_t most_stagger = std::size_t{256} * 192;

// Holds huge pages that are in memory, and moves them to where they are needed. No thread waits for
// it, so it is safe after a fork too.
class page_pool {
 public:
  // Takes over the start of a mapping, as far as it has been touched, and returns that length.
  std::size_t keep(char* pages, std::size_t length) {
    const std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
    if (!lock || count_ == pieces_.size() || pool_users == 0) return 0;
    std::size_t touched = 0;
    for (unsigned char state = 0; touched < length; touched += huge_page) {
      if (mincore(pages + touched + huge_page / 2, 1, &state) != 0 || (state & 1) == 0) break;
    }
    if (touched > 0) pieces_[count_++] = {pages, touched};
    return touched;
  }

  // An array that is too large to fill must at least not come on top of the idle pages.
  void fill(char* pages, std::size_t length) {
    if (length > largest_filled) return void(release());
    const std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
    while (lock && count_ > 0 && length > 0) {
      auto& [start, size] = pieces_[count_ - 1];
      // A piece may span several mappings, and only one can move at a time.
      if (mremap(start, huge_page, huge_page, MREMAP_MAYMOVE | MREMAP_FIXED, pages) == MAP_FAILED)
        return;
      start += huge_page;
      size -= huge_page;
      pages += huge_page;
      length -= huge_page;
      count_ -= size == 0 ? 1 : 0;
    }
  }

  // Returns whether there was anything to give back to the system.
  bool release() {
    const std::unique_lock<std::mutex> lock(mutex_, std::try_to_lock);
    if (!lock || count_ == 0) return false;
    for (; count_ > 0; --count_) munmap(pieces_[count_ - 1].first, pieces_[count_ - 1].second);
    return true;
  }

 private:
  // Each page that moves may become a mapping of its own, and the system limits their number.
  static constexpr std::size_t largest_filled = 256 * huge_page;

  std::mutex mutex_;
  std::array<std::pair<char*, std::size_t>, 64> pieces_{};
  std::size_t count_ = 0;
};
page_pool pool;

void* map_pages(std::size_t bytes) {
  const std::size_t length = whole_pages(bytes + most_stagger);
  void* mapped =
      mmap(nullptr, length + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED && pool.release()) return map_pages(bytes);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(mapped) % huge_page;
  char* pages = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(pages + length, huge_page - lead);
  madvise(pages, length, MADV_HUGEPAGE);
  pool.fill(pages, length);
  return pages + stagger(pages);
}
#endif

}  // namespace

void* allocate_pages(std::size_t bytes) {
#ifdef __linux__
  if (bytes >= mapped_from) return map_pages(bytes);
#endif
  return ::operator new(bytes, cache_line);
}

void release_pages(void* memory, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef __linux__
  if (bytes >= mapped_from) {
    char* const pages =
        static_cast<char*>(memory) - reinterpret_cast<std::uintptr_t>(memory) % huge_page;
    const std::size_t length = whole_pages(bytes + most_stagger);
    if (const std::size_t kept = pool.keep(pages, length); kept < length)
      munmap(pages + kept, length - kept);
    return;
  }
#endif
  ::operator delete(memory, cache_line);
}

page_reuse::page_reuse() {
  ++pool_users;
}

page_reuse::~page_reuse() {
  --pool_users;
#ifdef __linux__
  if (pool_users == 0) pool.release();
#endif
}

}  // namespace hypercircle::detail
