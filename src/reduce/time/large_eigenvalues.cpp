// The masses' norm of a potential is that of its means, plus at most tau times its energy. So by
// the minimax principle each 1 / lambda of the large graph lies between that of the exact response,
// and that plus tau. The reduced graph has the exact response to within its interval.

#include <hypercircle/detail/reduce/model.hpp>
#include <hypercircle/spectral/eigenpairs.hpp>

#include "graph/free_network.hpp"
#include "linear/pencil.hpp"

namespace hypercircle::detail {

namespace {

bool encloses_eigenvalues(const reduction& result) {
  return result.time && result.time->time_constant_upper < infinity &&
         !result.time->has_cross_term && result.terminal_count == 0 && result.couplings.empty() &&
         result.response.lower > 0 && result.response.upper < infinity;
}

network small_network(const reduction& result) {
  return make_network(numbering(result.graph), result.weight(), signs::any);
}

}  // namespace

std::size_t enclosed_eigenvalue_count(const reduction& result) {
  if (!encloses_eigenvalues(result)) return 0;
  const free_network free(small_network(result).without_references());
  return pencil(free.net, free.summed({result.capacities.begin(), result.capacities.end()}))
      .dimension;
}

std::vector<interval> enclose_large_eigenvalues(const reduction& result, std::size_t count) {
  const default_rounding guard;
  if (!encloses_eigenvalues(result))
    throw input_error(
        "eigenvalues need a model on aggregates that has a time constant, with the capacities as "
        "its shares and no couplings");
  eigen_options options;
  options.capacities = result.capacities;
  std::vector<values> vectors;
  const eigen_result small = lowest_eigenpairs(small_network(result), count, options, {}, vectors);
  const time_report time = result.time.value_or(time_report{});
  std::vector<interval> large;
  for (const auto& [lower, upper] : small.eigenvalues) {
    const wide least = narrow(wide{lower} * result.response.lower * (1 - time.capacity_error));
    const wide slowest = widen(1 / least + time.time_constant_upper);
    large.push_back(
        {small.complete ? round_down(narrow(1 / slowest)) : 0,
         round_up(widen(wide{upper} * result.response.upper * (1 + time.capacity_error)))});
  }
  return large;
}

}  // namespace hypercircle::detail
