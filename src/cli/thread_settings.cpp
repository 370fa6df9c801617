// OpenBLAS starts a thread for each processor as it loads, before main. They ignore --threads,
// spin, and under a limit on memory wait for ever for their buffers. OpenMP's threads spin for
// milliseconds at each barrier, which makes a solve 30 times slower if another program has one of
// the cores. Only the environment can prevent either, and only before any library starts, so the
// program starts itself again with the variables set.

#include <unistd.h>

#if defined(__linux__) && defined(__GLIBC__)

#include <sys/auxv.h>

#include <array>
#include <cstddef>

namespace {

// The C++ library is not ready yet. The name is the part of `setting` up to its equals sign.
[[gnu::no_sanitize_address]] bool is_in_environment(const char* setting, char** environment) {
  for (; *environment != nullptr; ++environment) {
    for (std::size_t k = 0; (*environment)[k] == setting[k]; ++k) {
      if (setting[k] == '=') return true;
    }
  }
  return false;
}

[[gnu::no_sanitize_address]] void restart_with_settings(int /*count*/, char** arguments,
                                                        char** environment) {
  static char blas[] = "OPENBLAS_NUM_THREADS=1";
  static char spin[] = "GOMP_SPINCOUNT=1000";
  static std::array<char*, 4096> extended{};
  std::size_t count = 0;
  if (!is_in_environment(blas, environment)) extended[count++] = blas;
  if (!is_in_environment(spin, environment) && !is_in_environment("OMP_WAIT_POLICY=", environment))
    extended[count++] = spin;
  if (count == 0) return;
  for (; *environment != nullptr; ++environment) {
    if (count + 1 == extended.size()) return;
    extended[count++] = *environment;
  }
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the path as a number
  const auto* const path = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  const bool was_started_by_kernel = getauxval(AT_BASE) != 0;
  if (path != nullptr && was_started_by_kernel) execve(path, arguments, extended.data());
}

[[gnu::used,
  gnu::section(".preinit_array")]] void (*const before_libraries)(int, char**,
                                                                  char**) = restart_with_settings;

}  // namespace

#endif
