// OpenBLAS starts a thread for each processor as it loads, before main. They ignore --threads,
// spin, and under a limit on memory wait for ever for their buffers. Only the environment can
// prevent that, and only before any library starts, so the program starts itself again with the
// variable set.

#include <unistd.h>

#if defined(__linux__) && defined(__GLIBC__)

#include <sys/auxv.h>

#include <array>
#include <cstddef>

namespace {

// The C++ library is not ready yet.
[[gnu::no_sanitize_address]] void restart_with_one_blas_thread(int /*count*/, char** arguments,
                                                               char** environment) {
  static char setting[] = "OPENBLAS_NUM_THREADS=1";
  static std::array<char*, 4096> extended{setting};
  for (std::size_t k = 0; environment[k] != nullptr; ++k) {
    std::size_t same = 0;
    while (setting[same] != '1' && environment[k][same] == setting[same]) ++same;
    if (setting[same] == '1' || k + 2 == extended.size()) return;
    extended[k + 1] = environment[k];
  }
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the path as a number
  const auto* const path = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  const bool was_started_by_kernel = getauxval(AT_BASE) != 0;
  if (path != nullptr && was_started_by_kernel) execve(path, arguments, extended.data());
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)(int, char**, char**) =
    restart_with_one_blas_thread;

}  // namespace

#endif
