// One number for each of several loads, such as the lengths of their steps.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_LANES_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_LANES_HPP

#include <array>
#include <cstddef>

namespace hypercircle::detail {

template <class Real, std::size_t Count>
struct lanes {
  std::array<Real, Count> at;

  template <class Operation>
  static lanes each(Operation operation) {
    lanes result;
    for (std::size_t k = 0; k < Count; ++k) result.at[k] = static_cast<Real>(operation(k));
    return result;
  }
  template <class Other>
  static lanes from(const lanes<Other, Count>& x) {
    return each([&](std::size_t k) { return x.at[k]; });
  }

  friend lanes operator+(const lanes& a, const lanes& b) {
    return each([&](std::size_t k) { return a.at[k] + b.at[k]; });
  }
  friend lanes operator-(const lanes& a, const lanes& b) {
    return each([&](std::size_t k) { return a.at[k] - b.at[k]; });
  }
  friend lanes operator*(const lanes& a, const lanes& b) {
    return each([&](std::size_t k) { return a.at[k] * b.at[k]; });
  }
  void operator+=(const lanes& other) { *this = *this + other; }
};

}  // namespace hypercircle::detail

#endif
