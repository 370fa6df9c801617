// Every edge is on the pattern of the factor. A leak at one vertex of each floating component makes
// the matrix definite, and changes no resistance within the component.

#include "linear/grounded_factor.hpp"
#include "spectral/resistance_solves.hpp"

namespace hypercircle::detail {
namespace {

void read_from_factor(const network& net, const arc_list& lines, std::vector<interval>& found) {
  const free_network free(net);
  const block_pattern pattern(free.net.rows());
  const selected_inverse inverse(gth_factor(
      pattern, free.net.rows(), grounding_leaks(free.net, grounding_vertices(free.net))));
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (found[k].lower == found[k].upper) continue;
    found[k] = in_given_weights(inverse.between(free.node[lines[k].from], free.node[lines[k].to]),
                                inverse.backward_error(), free);
  }
}

}  // namespace

all_resistances_result resistances_across(const network& given, const arc_list& lines,
                                          const all_resistances_options& options,
                                          const spectral_visitor& visitor, interval_list& found) {
  const default_rounding guard;
  check_tolerance(options.tolerance);
  const network net = given.without_references();
  std::vector<interval> all(lines.size(), any_resistance(net));
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const auto [i, j, weight] = lines[k];
    if (net.leader(i) == net.leader(j) || (net.is_fixed(i) && net.is_fixed(j))) all[k] = {0, 0};
    if (circuit_of(net, i) != circuit_of(net, j)) all[k] = {infinity, infinity};
  }
  if (starts_from_factor(net, options.method)) read_from_factor(net, lines, all);

  std::vector<std::size_t> too_wide;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (is_too_wide(all[k], options.tolerance)) too_wide.push_back(k);
  }
  energy_solves solves(net, options, visitor);
  const auto fill = [&](std::size_t k, values& load) {
    load[lines[too_wide[k]].from] = 1;
    load[lines[too_wide[k]].to] = -1;
  };
  solves.run(too_wide.size(), fill,
             [&](std::size_t k, const interval& energy) { intersect(all[too_wide[k]], energy); });
  found = list_of(all);
  all_resistances_result result;
  solves.report(found, result);
  return result;
}

}  // namespace hypercircle::detail
