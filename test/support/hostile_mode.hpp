// The floating-point mode of a careless caller.

#ifndef HYPERCIRCLE_TEST_SUPPORT_HOSTILE_MODE_HPP
#define HYPERCIRCLE_TEST_SUPPORT_HOSTILE_MODE_HPP

#include <cfenv>
#include <cstdint>
#include <cstdlib>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace support {

/// Rounds one way, and flushes subnormal numbers to zero as a program linked with -ffast-math does.
inline void set_hostile_mode(int rounding) {
  std::fesetround(rounding);
#if defined(__SSE2__)
  _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
  std::uint64_t control = 0;
  __asm__ volatile("mrs %0, fpcr" : "=r"(control));
  __asm__ volatile("msr fpcr, %0" : : "r"(control | 1U << 24));
#endif
}

/// Returns action(), which runs in that mode if `is_hostile`, and must leave the mode as it was.
template <class Action>
auto in_mode(bool is_hostile, int rounding, const Action& action) {
  struct restore {
    int expected;
    ~restore() {
      if (std::fegetround() != expected) std::abort();
      std::fesetenv(FE_DFL_ENV);
    }
  };
  if (is_hostile) set_hostile_mode(rounding);
  const restore guard{std::fegetround()};
  return action();
}

}  // namespace support

#endif
