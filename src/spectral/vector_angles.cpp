#include "spectral/vector_angles.hpp"

namespace hypercircle::detail {

double angle_upper(const pencil& problem, const component_mode& found, double least,
                   double rounding) {
  constexpr double right_angle = 1.5707963267948968;  // rounded up
  const double theta = found.value;
  const double slack = 2 * rounding + 4 * DBL_EPSILON;
  const interval gap{found.gap.lower * (1 + slack), found.gap.upper * (1 - slack)};
  if (!(gap.lower < theta && theta < gap.upper && rounding < 1e-5 && least > 0)) return right_angle;

  wide square = 0;
  wide moment = 0;
  double largest = 0;
  for (std::size_t i = 0; i < found.vector.size(); ++i) {
    if (found.vector[i] == 0) continue;
    const wide term = wide{problem.masses[i]} * found.vector[i];
    moment += term;
    square += term * found.vector[i];
    largest = std::max(largest, std::abs(found.vector[i]));
  }
  const wide norm = root(square);
  const wide error = (found.error + 3 * rounding) * found.norm.upper +
                     3 * rounding * wide{theta} * norm / root(least);
  wide outside = 0;
  for (const double end : {gap.lower, gap.upper}) {
    if (end > 0 && end < infinity)
      outside = std::max(outside, error * root(end) / magnitude(wide{theta} - end));
  }
  // The bound is for x less a constant, which was rounded. So is the vector that is handed out.
  const wide root_mass = root(problem.component_masses[found.component]);
  if (problem.net.floats(found.component)) outside += magnitude(moment) / root_mass;
  outside += 4 * DBL_EPSILON * wide{largest} * root_mass;
  const double sine = round_up(safety_factor * (outside / norm + 2 * rounding));
  return sine < 0.7 && error < infinity ? safety_factor * std::asin(sine) : right_angle;
}

}  // namespace hypercircle::detail
