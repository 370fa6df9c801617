// Lanczos on the inverse gives the eigenvalue from above. The bound needs it from below, so it is
// shifted down until a count proves that no eigenvalue is lower.

#include <hypercircle/linear/poincare.hpp>

#include "arithmetic/rounding.hpp"
#include "graph/free_network.hpp"
#include "graph/subnetwork.hpp"
#include "linear/lanczos.hpp"

namespace hypercircle::detail {
namespace {

double eigenvalue_from_below(const network& part) {
  constexpr double most_flops = 5e11;
  constexpr int most_solves = 3000;
  const pencil problem(part, values(part.size(), 1.0));
  const block_pattern pattern(part.rows(), most_flops);
  const inverse_action inverse = factor_inverse(pattern, part.rows(), problem.grounded_leaks);
  if (!inverse) return 0;
  lanczos_goal goal;
  goal.goes_on = [solves = 0]() mutable { return ++solves < most_solves; };
  const double estimate = lowest_modes(problem, inverse, {}, goal).modes[0].value;
  for (const double share : {1 - 1e-7, 1 - 3e-6, 1 - 1e-4, 0.997, 0.9, 0.5, 0.1, 1e-3}) {
    if (problem.most_below(pattern, share * estimate) == 0) return share * estimate;
  }
  return 0;
}

// Each vertex is within `size` edges of a zero of v, so |v|^2 <= size^2 |v|_A^2 / lightest.
wide eigenvalue_from_paths(const network& part) {
  double lightest = infinity;
  for (const double weight : part.rows().weights) lightest = std::min(lightest, weight);
  for (index i = 0; i < part.size(); ++i) {
    if (part.leak(i) > 0) lightest = std::min(lightest, part.leak(i));
  }
  return wide{lightest} / std::pow(part.size() + 1.0, 2);
}

}  // namespace

values poincare_constants(const network& net) {
  const default_rounding guard;
  net.require_plain("the Poincare constant");
  const component_networks components(net);
  values constants(net.components().count, infinity);
  for (index c = 0; c < net.components().count; ++c) {
    if (net.floats(c) && net.component_size(c) == 1) continue;
    const free_network part(components[c]);
    if (part.net.size() == 0) continue;
    const wide lowest =
        std::max<wide>(eigenvalue_from_below(part.net), eigenvalue_from_paths(part.net));
    constants[c] = round_down(narrow(root(lowest * (1 - wide{part.rounding}) / part.unit)));
  }
  return constants;
}

double smallest_poincare_constant(const network& net) {
  double smallest = infinity;
  for (const double constant : poincare_constants(net)) smallest = std::min(smallest, constant);
  return smallest;
}

}  // namespace hypercircle::detail
