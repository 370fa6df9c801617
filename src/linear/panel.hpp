// Sixteen vectors side by side, so that one pass over a graph or a factor serves them all. Each
// lane gets the same bits as it would alone, whatever instructions the machine has.

#ifndef HYPERCIRCLE_SRC_LINEAR_PANEL_HPP
#define HYPERCIRCLE_SRC_LINEAR_PANEL_HPP

#include <array>
#include <hypercircle/detail/runtime/arrays.hpp>

namespace hypercircle::detail {

inline constexpr std::size_t panel_lanes = 16;

/// The entries of all the vectors at one vertex. `panel_row{}` is zero.
struct alignas(64) panel_row {
  using quad = double __attribute__((vector_size(32)));
  static constexpr std::size_t quads = panel_lanes / 4;
  std::array<quad, quads> part;

  double operator[](std::size_t lane) const { return part[lane / 4][lane % 4]; }
  void set(std::size_t lane, double value) { part[lane / 4][lane % 4] = value; }

  double sum() const {
    const quad all = (part[0] + part[1]) + (part[2] + part[3]);
    return (all[0] + all[1]) + (all[2] + all[3]);
  }

  template <class Operation>
  [[gnu::always_inline]] static panel_row each(const Operation& operation) {
    panel_row result;
    operation(result.part[0], 0);
    operation(result.part[1], 1);
    operation(result.part[2], 2);
    operation(result.part[3], 3);
    return result;
  }

  friend panel_row operator+(const panel_row& a, const panel_row& b) {
    return each([&](quad& x, std::size_t k) { x = a.part[k] + b.part[k]; });
  }
  friend panel_row operator-(const panel_row& a, const panel_row& b) {
    return each([&](quad& x, std::size_t k) { x = a.part[k] - b.part[k]; });
  }
  friend panel_row operator*(const panel_row& a, const panel_row& b) {
    return each([&](quad& x, std::size_t k) { x = a.part[k] * b.part[k]; });
  }
  friend panel_row operator*(double a, const panel_row& b) {
    return each([&](quad& x, std::size_t k) { x = a * b.part[k]; });
  }
  void operator+=(const panel_row& other) { *this = *this + other; }
  void operator-=(const panel_row& other) { *this = *this - other; }
};

using panel = array<panel_row>;

/// Code that is written for a Row serves a panel's, and a plain double for one vector.
template <class Row>
inline constexpr std::size_t lanes_in = sizeof(Row) / sizeof(double);

template <class Row>
[[gnu::always_inline]] inline Row filled(double x) {
  if constexpr (lanes_in<Row> == 1) {
    return x;
  } else {
    return panel_row::each([x](panel_row::quad& q, std::size_t /*k*/) {
      q = panel_row::quad{x, x, x, x};
    });
  }
}

inline double lane(double x, std::size_t /*k*/) {
  return x;
}
inline double lane(const panel_row& x, std::size_t k) {
  return x[k];
}

/// The row with entry(k) in lane k.
template <class Row, class Entry>
[[gnu::always_inline]] inline Row row_of(const Entry& entry) {
  if constexpr (lanes_in<Row> == 1) {
    return entry(0);
  } else {
    return panel_row::each([&](panel_row::quad& q, std::size_t k) {
      q = panel_row::quad{entry(4 * k), entry(4 * k + 1), entry(4 * k + 2), entry(4 * k + 3)};
    });
  }
}

[[gnu::always_inline]] inline panel_row magnitude(const panel_row& a) {
  using bits = std::int64_t __attribute__((vector_size(32)));
  return panel_row::each([&](panel_row::quad& x, std::size_t k) {
    x = reinterpret_cast<panel_row::quad>(reinterpret_cast<bits>(a.part[k]) & INT64_MAX);
  });
}

inline double larger(double a, double b) {
  return a > b ? a : b;
}
[[gnu::always_inline]] inline panel_row larger(const panel_row& a, const panel_row& b) {
  return panel_row::each([&](panel_row::quad& x, std::size_t k) {
    x = a.part[k] > b.part[k] ? a.part[k] : b.part[k];
  });
}

inline std::size_t panel_count(std::size_t vectors) {
  return (vectors + panel_lanes - 1) / panel_lanes;
}

/// Lanes that are left over are zero.
inline std::vector<panel> panels_of(const std::vector<values>& vectors) {
  std::vector<panel> all(panel_count(vectors.size()));
  for (std::size_t k = 0; k < vectors.size(); ++k) {
    panel& own = all[k / panel_lanes];
    own.resize(vectors[k].size(), panel_row{});
    for (std::size_t i = 0; i < own.size(); ++i) own[i].set(k % panel_lanes, vectors[k][i]);
  }
  return all;
}

inline values lane_of(const panel& x, std::size_t lane) {
  values vector(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) vector[i] = x[i][lane];
  return vector;
}

}  // namespace hypercircle::detail

#endif
