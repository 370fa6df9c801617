// From the user's network to a pencil, and from its modes back.

#include <hypercircle/spectral/eigenpairs.hpp>

#include "graph/free_network.hpp"
#include "solve/parts.hpp"
#include "spectral/component_spectra.hpp"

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

// The least ratio of the energy to that of the weights' sizes.
double gap_of(const network& net, const eigen_options& options) {
  if (!net.is_signed()) return 1;
  const engine solver(net, {options.threads, options.method}, false);
  if (solver.inner().basis().is_definite) return solver.inner().basis().gap;
  throw input_error(
      "the negative weights give the matrix a negative eigenvalue, and the search for eigenpairs "
      "needs a semidefinite one",
      error_code::indefinite_response);
}

void check_eigenpair_count(std::size_t count, index dimension) {
  if (count == 0) throw input_error("the number of eigenpairs must be at least 1");
  if (count <= dimension) return;
  throw input_error(std::to_string(count) + (count == 1 ? " eigenpair was" : " eigenpairs were") +
                    " asked for, but the number of eigenvalues that are not zero is " +
                    std::to_string(dimension));
}

values with_largest_positive(values x, double scale) {
  const auto [least, most] = std::minmax_element(x.begin(), x.end());
  if (-*least > *most) scale = -scale;
  for (double& entry : x) entry = scale * entry + 0.0;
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
  const double gap = gap_of(free.net, options);
  const scaled_masses scaled(net, free, options);
  const pencil problem(free.net, scaled.masses);
  check_eigenpair_count(count, problem.dimension);

  const joined_spectrum spectrum =
      search_components(problem, static_cast<index>(count), options, visitor);
  eigen_result result;
  result.complete = spectrum.is_complete;
  result.converged = !spectrum.is_stopped;
  for (index c = 0; c < net.components().count; ++c) result.zero_eigenvalues += net.floats(c);
  result.solves = spectrum.solves;

  const wide unit = wide{scaled.unit} / free.unit;
  const wide rounding = 1.01 * (free.rounding / gap + scaled.rounding);
  vectors.clear();
  for (std::size_t k = 0; k < count; ++k) {
    const interval own{round_down(narrow(unit * spectrum.bounds[k].lower * (1 - rounding))),
                       round_up(widen(unit * spectrum.bounds[k].upper * (1 + rounding)))};
    result.eigenvalues.push_back(own);
    result.converged = result.converged && own.upper - own.lower <= options.tolerance * own.lower;
    const mode& found = spectrum.modes[k];
    result.estimates.push_back(
        std::clamp(static_cast<double>(unit * found.value), own.lower, own.upper));
    vectors.push_back(with_largest_positive(free.extended(found.vector), std::sqrt(scaled.unit)));
  }
  return result;
}

}  // namespace hypercircle::detail
