// Sixteen vectors side by side, so that one pass over a graph or a factor serves them all. Each
// lane gets the same bits as it would alone, whatever instructions the machine has.

#ifndef HYPERCIRCLE_SRC_LINEAR_PANEL_HPP
#define HYPERCIRCLE_SRC_LINEAR_PANEL_HPP

#include <array>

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
