// Preconditioned conjugate gradients for the auxiliary problems, whose operators are functions.

#ifndef HYPERCIRCLE_SRC_LINEAR_CONJUGATE_GRADIENTS_HPP
#define HYPERCIRCLE_SRC_LINEAR_CONJUGATE_GRADIENTS_HPP

#include <hypercircle/detail/graph/storage.hpp>

#include "arithmetic/rounding.hpp"

namespace hypercircle::detail {

inline wide dot(const values& a, const values& b) {
  double plain = 0;
  for (std::size_t i = 0; i < a.size(); ++i) plain += a[i] * b[i];
  if (is_in_safe_range(plain)) return plain;
  wide sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += wide{a[i]} * b[i];
  return sum;
}

inline void add_multiple(values& y, double factor, const values& x) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

/// Returns an approximate solution of apply(x) = residual, from x = 0. Stops when the residual's
/// norm under the preconditioner has shrunk by `reduction`.
template <class Apply, class Precondition>
values conjugate_gradients(const Apply& apply, const Precondition& precondition, values residual,
                           double reduction, int most_steps) {
  values x(residual.size(), 0.0);
  values direction = precondition(residual);
  wide size = dot(residual, direction);
  const wide goal = size * reduction * reduction;
  for (int step = 0; step < most_steps && size > goal; ++step) {
    const values image = apply(direction);
    const auto length = static_cast<double>(size / dot(direction, image));
    if (!(length > 0 && length < infinity)) break;
    add_multiple(x, length, direction);
    add_multiple(residual, -length, image);
    values next = precondition(residual);
    const wide next_size = dot(residual, next);
    add_multiple(next, static_cast<double>(next_size / size), direction);
    direction = std::move(next);
    size = next_size;
  }
  return x;
}

}  // namespace hypercircle::detail

#endif
