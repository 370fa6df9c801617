// From the user's network to a pencil, and from its modes back.

#include <hypercircle/spectral/eigenpairs.hpp>

#include "graph/free_network.hpp"
#include "solve/definite.hpp"
#include "solve/parts.hpp"
#include "spectral/vector_angles.hpp"

namespace hypercircle::detail {
namespace {

// The diagonal of M on the free network.
struct scaled_masses {
  scaled_masses(const network& net, const free_network& free, const eigen_options& options) {
    if (options.normalized && !options.capacities.empty())
      throw input_error("the eigenvalues are either normalised or for capacities, but not both");
    values given(options.capacities.begin(), options.capacities.end());
    if (!given.empty()) net.check_capacities(given);
    if (given.empty()) given.assign(net.size(), 1.0);
    for (index i = 0; options.normalized && i < net.size(); ++i) {
      const double degree = net.diagonal(i);
      if (!(degree < infinity))
        throw input_error("the sum of the weights at vertex " + net.name(i) + " overflows");
      given[i] = degree;
      const double cancelling = degree > 0 ? net.absolute_diagonal(i) / degree : 1;
      rounding = std::max(
          rounding, cancelling * (net.rows().degree(i) * DBL_EPSILON + net.weight_rounding()));
    }
    interval range{infinity, 0};
    for (const double mass : given) {
      if (mass > 0) range = {std::min(range.lower, mass), std::max(range.upper, mass)};
    }
    unit = exact_unit(range.lower, range.upper);
    for (double& mass : given) mass *= unit;
    masses = free.summed(given);
    rounding += static_cast<double>(net.shorts().size()) * DBL_EPSILON;
  }

  values masses;
  double unit = 1;
  double rounding = 0;
};

void check_eigenpair_count(std::size_t count, std::size_t dimension, bool with_zeros) {
  if (count == 0) throw input_error("the number of eigenpairs must be at least 1");
  if (count <= dimension) return;
  throw input_error(std::to_string(count) + (count == 1 ? " eigenpair was" : " eigenpairs were") +
                    " asked for, but the number of eigenvalues " +
                    (with_zeros ? "is " : "that are not zero is ") + std::to_string(dimension));
}

values with_largest_positive(values x, double scale) {
  const auto [least, most] = std::minmax_element(x.begin(), x.end());
  if (-*least > *most) scale = -scale;
  for (double& entry : x) entry = scale * entry + 0.0;
  return x;
}

// It is exactly constant, on the root's component.
values vector_of_zero(const pencil& problem, index root) {
  const indices& of = problem.net.components().of;
  values x(of.size(), 0.0);
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (of[i] == of[root]) x[i] = 1 / std::sqrt(problem.component_masses[of[root]]);
  }
  return x;
}

}  // namespace

eigen_result lowest_eigenpairs(const network& given, std::size_t count,
                               const eigen_options& options, const spectral_visitor& visitor,
                               std::vector<values>& vectors) {
  const default_rounding guard;
  check_tolerance(options.tolerance);
  const network net = given.without_references();
  const free_network free(net);
  const double gap =
      semidefinite_gap(free.net, {options.threads, options.method}, "the search for eigenpairs");
  const scaled_masses scaled(net, free, options);
  const pencil problem(free.net, scaled.masses);
  const std::size_t zeros = options.with_zeros ? std::min(count, problem.roots.size()) : 0;
  check_eigenpair_count(count, problem.dimension + zeros, options.with_zeros);

  const joined_spectrum spectrum =
      count > zeros
          ? search_components(problem, static_cast<index>(count - zeros), options, visitor)
          : joined_spectrum{};
  eigen_result result;
  result.complete = spectrum.is_complete;
  result.converged = !spectrum.is_stopped;
  for (index c = 0; c < net.components().count; ++c) result.zero_eigenvalues += net.floats(c);
  if (options.with_zeros) result.zero_eigenvalues = problem.roots.size() - zeros;
  result.solves = spectrum.solves;

  vectors.clear();
  const auto add = [&](const interval& value, double estimate, const values& vector, double angle) {
    result.eigenvalues.push_back(value);
    result.estimates.push_back(std::clamp(estimate, value.lower, value.upper));
    result.angles_upper.push_back(angle);
    vectors.push_back(with_largest_positive(free.extended(vector), std::sqrt(scaled.unit)));
  };
  for (std::size_t k = 0; k < zeros; ++k)
    add({0, 0}, 0, vector_of_zero(problem, problem.roots[k]), 0);

  const wide unit = wide{scaled.unit} / free.unit;
  const wide rounding = 1.01 * (free.rounding / gap + scaled.rounding);
  for (std::size_t k = 0; k < count - zeros; ++k) {
    const interval own{round_down(narrow(unit * spectrum.bounds[k].lower * (1 - rounding))),
                       round_up(widen(unit * spectrum.bounds[k].upper * (1 + rounding)))};
    result.converged = result.converged && own.upper - own.lower <= options.tolerance * own.lower;
    const component_mode& found = spectrum.modes[k];
    add(own, static_cast<double>(unit * found.value), found.vector,
        angle_upper(problem, found, spectrum.bounds[0].lower, round_up(rounding)));
  }
  return result;
}

}  // namespace hypercircle::detail
