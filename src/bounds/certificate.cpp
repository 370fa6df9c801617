#include "bounds/certificate.hpp"

namespace hypercircle::detail {

void certificate::improve(const certificate& other) {
  intersect(error, other.error);
  intersect(solution, other.solution);
  intersect(energy, other.energy);
  is_signed = other.is_signed;
  remainder = other.remainder;
  rounding = other.rounding;
}

certificate certificate::moved_by(const wide_interval& distance) const {
  certificate result = *this;
  result.error = {0, infinity};
  result.remainder = infinity;
  intersect(result.error, within(distance, error.upper));
  intersect(result.error, {narrow(error.lower - distance.upper), infinity});
  return result;
}

// If each weight is off by a share d, norms change by less than d and the solution by less than
// 2 d |u|.
error_bounds error_bounds_of(const certificate& c) {
  const wide d = c.rounding;
  const wide_interval error = within(c.error, c.drift());
  const wide upper = widen(error.upper * (1 + d));
  return {round_down(narrow(error.lower * (1 - d))), round_up(upper),
          upper == 0 ? 0 : round_up(widen(upper / narrow(c.solution.lower * (1 - 4 * d))))};
}

interval energy_bounds_of(const certificate& c) {
  if (c.is_signed) {
    const wide slack = c.rounding > 0 ? widen(4 * c.drift() * c.solution.upper) : 0;
    return {-round_up(slack - c.energy.lower) + 0.0, round_up(c.energy.upper + slack)};
  }
  const wide lower = narrow(c.solution.lower * (1 - 4 * wide{c.rounding}));
  const wide upper = widen(c.solution.upper * (1 + 4 * wide{c.rounding}));
  return {round_down(narrow(lower * lower)), round_up(widen(upper * upper))};
}

}  // namespace hypercircle::detail
