// The values of one slice of rows, for one load or several, in vector registers. The compiler's
// vector types become AVX2, SSE or NEON, and every lane does the same arithmetic on each.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_SLAB_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_SLAB_HPP

#include <hypercircle/detail/graph/storage.hpp>

#include "multilevel/lanes.hpp"

namespace hypercircle::detail {

inline constexpr index slice_rows = 8;

/// In an array of these, load k of row r is number r * Count + k.
template <class Real, std::size_t Count>
class slab {
 public:
  using block = lanes<Real, Count>;

  static Real* numbers(slab* x) { return reinterpret_cast<Real*>(x); }
  static const Real* numbers(const slab* x) { return reinterpret_cast<const Real*>(x); }

  /// One value for each row, or for each load.
  static slab per_row(const Real* value) {
    if constexpr (Count == 1) return read([&](std::size_t e) { return value + e; });
    return from([&](std::size_t e) { return value[e / Count]; });
  }
  template <class Other>
  static slab per_load(const lanes<Other, Count>& value) {
    return from([&](std::size_t e) { return static_cast<Real>(value.at[e % Count]); });
  }

  /// The rows of x from `first` on, or those listed.
  static slab run(const slab* x, std::size_t first) {
    return read([&](std::size_t e) { return numbers(x) + first * Count + e; });
  }
  static slab gather(const slab* x, const index* rows) {
    const auto place = [&](std::size_t e) {
      return numbers(x) + rows[e / Count] * Count + e % Count;
    };
    if constexpr (Count == 1) return from([&](std::size_t e) { return *place(e); });
    return read(place);
  }

  [[gnu::always_inline]] static void prefetch(const slab* x, const index* rows) {
    for (std::size_t r = 0; r < slice_rows; ++r)
      __builtin_prefetch(numbers(x) + rows[r] * Count, 0, 2);
  }

  lanes<double, Count> sum_of_rows() const {
    lanes<double, Count> sum{};
    for (std::size_t e = 0; e < slice_rows * Count; ++e)
      sum.at[e % Count] += part_[e / width][e % width];
    return sum;
  }

  friend slab operator+(const slab& a, const slab& b) {
    return each([&](part& out, std::size_t p) { out = a.part_[p] + b.part_[p]; });
  }
  friend slab operator-(const slab& a, const slab& b) {
    return each([&](part& out, std::size_t p) { out = a.part_[p] - b.part_[p]; });
  }
  friend slab operator*(const slab& a, const slab& b) {
    return each([&](part& out, std::size_t p) { out = a.part_[p] * b.part_[p]; });
  }
  void operator+=(const slab& other) { *this = *this + other; }

 private:
  static constexpr std::size_t width = 32 / sizeof(Real);
  static constexpr std::size_t parts = slice_rows * Count / width;
  using part [[gnu::vector_size(32)]] = Real;

  template <class Set>
  static slab each(const Set& set) {
    slab result;
#pragma GCC unroll 16
    for (std::size_t p = 0; p < parts; ++p) set(result.part_[p], p);
    return result;
  }

  // From the address of each part's first number, or from each number.
  template <class Place>
  static slab read(const Place& place) {
    using unaligned [[gnu::vector_size(32), gnu::aligned(sizeof(Real))]] = Real;
    return each([&](part& out, std::size_t p) {
      out = *reinterpret_cast<const unaligned*>(place(p * width));
    });
  }
  template <class Number>
  static slab from(const Number& number) {
    return each([&](part& out, std::size_t p) {
      const auto at = [&](std::size_t k) { return number(p * width + k); };
      if constexpr (width == 4) {
        out = part{at(0), at(1), at(2), at(3)};
      } else {
        out = part{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
      }
    });
  }

  alignas(32)
      part part_[parts];  // NOLINT(modernize-avoid-c-arrays): a template would drop the attribute
};

}  // namespace hypercircle::detail

#endif
