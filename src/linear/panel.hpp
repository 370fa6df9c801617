// Sixteen vectors side by side, so that one pass over a graph or a factor serves them all. Each
// lane gets the same bits as it would alone, whatever instructions the machine has.

#ifndef HYPERCIRCLE_SRC_LINEAR_PANEL_HPP
#define HYPERCIRCLE_SRC_LINEAR_PANEL_HPP

#include <array>
#include <cstring>

#include "runtime/parallel.hpp"

namespace hypercircle::detail {

inline constexpr std::size_t panel_lanes = 16;

template <std::size_t Width>
struct double_vector;
template <>
struct double_vector<4> {
  using type = double __attribute__((vector_size(32)));
  using bits = std::int64_t __attribute__((vector_size(32)));
};
template <>
struct double_vector<8> {
  using type = double __attribute__((vector_size(64)));
  using bits = std::int64_t __attribute__((vector_size(64)));
};

/// The entries of all the vectors at one vertex, in registers of this width. `{}` is zero.
template <std::size_t Width>
struct alignas(64) lane_row {
  using piece = typename double_vector<Width>::type;
  std::array<piece, panel_lanes / Width> part;

  double operator[](std::size_t lane) const { return part[lane / Width][lane % Width]; }
  void set(std::size_t lane, double value) { part[lane / Width][lane % Width] = value; }

  /// In the same order for both widths.
  double sum() const {
    typename double_vector<4>::type all;
    if constexpr (Width == 4) {
      all = (part[0] + part[2]) + (part[1] + part[3]);
    } else {
      const piece both = part[0] + part[1];
      all = decltype(all){both[0], both[1], both[2], both[3]} +
            decltype(all){both[4], both[5], both[6], both[7]};
    }
    return (all[0] + all[2]) + (all[1] + all[3]);
  }

  template <class Operation>
  [[gnu::always_inline]] static lane_row each(const Operation& operation) {
    lane_row result;
    operation(result.part[0], 0);
    operation(result.part[1], 1);
    if constexpr (Width == 4) {
      operation(result.part[2], 2);
      operation(result.part[3], 3);
    }
    return result;
  }

  friend lane_row operator+(const lane_row& a, const lane_row& b) {
    return each([&](piece& x, std::size_t k) { x = a.part[k] + b.part[k]; });
  }
  friend lane_row operator-(const lane_row& a, const lane_row& b) {
    return each([&](piece& x, std::size_t k) { x = a.part[k] - b.part[k]; });
  }
  friend lane_row operator*(const lane_row& a, const lane_row& b) {
    return each([&](piece& x, std::size_t k) { x = a.part[k] * b.part[k]; });
  }
  friend lane_row operator*(double a, const lane_row& b) {
    return each([&](piece& x, std::size_t k) { x = a * b.part[k]; });
  }
  friend lane_row operator+(const lane_row& a, double b) {
    return each([&](piece& x, std::size_t k) { x = a.part[k] + b; });
  }
  void operator+=(const lane_row& other) { *this = *this + other; }
  void operator-=(const lane_row& other) { *this = *this - other; }

  friend lane_row magnitude(const lane_row& a) {
    using bits = typename double_vector<Width>::bits;
    return each([&](piece& x, std::size_t k) {
      x = reinterpret_cast<piece>(reinterpret_cast<bits>(a.part[k]) & INT64_MAX);
    });
  }
  friend lane_row larger(const lane_row& a, const lane_row& b) {
    return each(
        [&](piece& x, std::size_t k) { x = a.part[k] > b.part[k] ? a.part[k] : b.part[k]; });
  }
  /// The lanes of a whose size exceeds that of b, and zeros.
  friend lane_row where_larger(const lane_row& a, const lane_row& b) {
    const lane_row size = magnitude(a);
    return each(
        [&](piece& x, std::size_t k) { x = size.part[k] > b.part[k] ? a.part[k] : piece{}; });
  }
  friend bool is_zero(const lane_row& x) { return magnitude(x).sum() == 0; }
  friend double lane(const lane_row& x, std::size_t k) { return x[k]; }
};

using panel_row = lane_row<4>;
using panel = array<panel_row>;

/// Code that is written for a Row serves both widths, and a plain double for one vector.
template <class Row>
inline constexpr std::size_t lanes_in = sizeof(Row) / sizeof(double);

inline double lane(double x, std::size_t /*k*/) {
  return x;
}
inline double larger(double a, double b) {
  return a > b ? a : b;
}

inline double where_larger(double a, double b) {
  return std::abs(a) > b ? a : 0;
}
inline bool is_zero(double x) {
  return x == 0;
}

/// The row with entry(k) in lane k.
template <class Row, class Entry>
[[gnu::always_inline]] inline Row row_of(const Entry& entry) {
  if constexpr (lanes_in<Row> == 1) {
    return entry(0);
  } else {
    return Row::each([&](typename Row::piece& x, std::size_t k) {
      if constexpr (sizeof(x) == 32) {
        x = typename Row::piece{entry(4 * k), entry(4 * k + 1), entry(4 * k + 2), entry(4 * k + 3)};
      } else {
        x = typename Row::piece{entry(8 * k),     entry(8 * k + 1), entry(8 * k + 2),
                                entry(8 * k + 3), entry(8 * k + 4), entry(8 * k + 5),
                                entry(8 * k + 6), entry(8 * k + 7)};
      }
    });
  }
}

/// A square of numbers in registers, to turn stretches of separate vectors into rows and back.
template <std::size_t Width>
struct register_tile {
  using piece = typename double_vector<Width>::type;
  std::array<piece, Width> at;

  [[gnu::always_inline]] void transpose() {
    constexpr std::make_index_sequence<Width> all;
    exchange<1>(all);
    exchange<2>(all);
    if constexpr (Width == 8) exchange<4>(all);
  }

 private:
  // Swaps the blocks of this side that lie off the diagonal, in each block of twice the side.
  template <std::size_t Side, std::size_t... Lane>
  [[gnu::always_inline]] void exchange(std::index_sequence<Lane...> /*lanes*/) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Width; ++k) {
      if ((k & Side) != 0) continue;
      const piece a = at[k];
      const piece b = at[k | Side];
      at[k] = piece{((Lane & Side) == 0 ? a[Lane] : b[Lane ^ Side])...};
      at[k | Side] = piece{((Lane & Side) == 0 ? a[Lane ^ Side] : b[Lane])...};
    }
  }
};

/// rows[place[i]] gets vectors[k][i] in lane k, for each i below `size`. The last to a place wins.
template <class Row>
[[gnu::always_inline]] inline void to_rows(const double* const* vectors, const index* place,
                                           std::size_t size, Row* rows) {
  std::size_t i = 0;
  if constexpr (lanes_in < Row >> 1) {
    constexpr std::size_t width = sizeof(typename Row::piece) / sizeof(double);
    for (; i + width <= size; i += width) {
      for (std::size_t part = 0; part < panel_lanes / width; ++part) {
        register_tile<width> tile;
        for (std::size_t k = 0; k < width; ++k)
          std::memcpy(&tile.at[k], vectors[part * width + k] + i, sizeof tile.at[k]);
        tile.transpose();
        for (std::size_t k = 0; k < width; ++k) rows[place[i + k]].part[part] = tile.at[k];
      }
    }
  }
  for (; i < size; ++i) rows[place[i]] = row_of<Row>([&](std::size_t k) { return vectors[k][i]; });
}

/// The other way, for the first `count` vectors.
template <class Row>
[[gnu::always_inline]] inline void from_rows(const Row* rows, const index* place, std::size_t size,
                                             double* const* vectors, std::size_t count) {
  std::size_t i = 0;
  if constexpr (lanes_in < Row >> 1) {
    constexpr std::size_t width = sizeof(typename Row::piece) / sizeof(double);
    for (; i + width <= size; i += width) {
      for (std::size_t part = 0; part * width < count; ++part) {
        register_tile<width> tile;
        for (std::size_t k = 0; k < width; ++k) tile.at[k] = rows[place[i + k]].part[part];
        tile.transpose();
        for (std::size_t k = 0; k < width; ++k) {
          if (part * width + k < count)
            std::memcpy(vectors[part * width + k] + i, &tile.at[k], sizeof tile.at[k]);
        }
      }
    }
  }
  for (; i < size; ++i) {
    for (std::size_t k = 0; k < count; ++k) vectors[k][i] = lane(rows[place[i]], k);
  }
}

#if defined(__x86_64__) && defined(__GNUC__) && defined(__OPTIMIZE__)
inline bool has_wide_registers() {
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}

template <class Body>
__attribute__((target("avx512f,avx512dq"), flatten)) void run_with_wide_registers(
    const Body& body) {
  body();
}
#else
inline bool has_wide_registers() {
  return false;
}

template <class Body>
void run_with_wide_registers(const Body& body) {
  body();
}
#endif

/// Calls body() with the instructions that suit the Row.
template <class Row, class Body>
void run_rows(const Body& body) {
  if constexpr (std::is_same_v<Row, lane_row<8>>) {
    run_with_wide_registers(body);
  } else {
    run_chunk([&](index /*first*/, index /*last*/) { body(); }, 0, 0);
  }
}

/// The sum of a[k] b[k] from begin to end. Plain doubles go in four lanes, so that additions
/// overlap.
template <class Row>
Row dot_of_rows(const double* a, const Row* b, std::size_t begin, std::size_t end) {
  Row sum{};
  if constexpr (lanes_in<Row> == 1) {
    double_vector<4>::type sums{};
    for (; end >= begin + 4; end -= 4) {
      sums += decltype(sums){a[end - 4], a[end - 3], a[end - 2], a[end - 1]} *
              decltype(sums){b[end - 4], b[end - 3], b[end - 2], b[end - 1]};
    }
    sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
  }
  while (end > begin) {
    --end;
    sum += a[end] * b[end];
  }
  return sum;
}

inline std::size_t panel_count(std::size_t vectors) {
  return (vectors + panel_lanes - 1) / panel_lanes;
}

}  // namespace hypercircle::detail

#endif
