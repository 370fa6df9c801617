// Aggregates for learning. Solving twice leaves little in the features but the lowest modes. The
// masses are the degrees, as in a random walk.

#include <hypercircle/reduce/coarsen.hpp>

#include "reduce/aggregates/guided_start.hpp"

namespace hypercircle::detail {
namespace {

// Without it a few aggregates swallow the graph.
constexpr double learning_connection_weight = 3;

matching_guide guide_for_learning(const engine& solver, const std::vector<values>& loads) {
  const network& net = solver.net();
  matching_guide guide{values(net.size()), noise_features(solver, 2, 10),
                       learning_connection_weight};
  for (index i = 0; i < net.size(); ++i) guide.masses[i] = std::min(net.diagonal(i), DBL_MAX);
  add_load_features(loads, rough_solutions(solver, loads), guide.features);
  return guide;
}

}  // namespace

coarsening coarsen_network(const network& stated, std::vector<values> right_hand_sides,
                           const coarsening_options& options, partition& aggregates) {
  const default_rounding guard;
  if (stated.size() == 0) throw input_error("the graph has no vertices");
  if (options.max_aggregates == 0) throw input_error("the limit on aggregates must be at least 1");
  stated.require_positive("coarsening");
  const network without_drops = stated.with_held_drops_fixed();
  without_drops.require_no_drops("coarsening");
  const network net = without_drops.translate(right_hand_sides);
  for (const values& load : right_hand_sides) net.check_load(load, options.balance);

  coarsening coarse;
  coarse_space space = first_coarse_space(net, {}, {});
  if (space.aggregates.count > options.max_aggregates) {
    coarse.notes.push_back(
        {note_code::more_aggregates,
         "there are " + std::to_string(space.aggregates.count) + " aggregates in place of " +
             std::to_string(options.max_aggregates) + ", since each component needs one" +
             (net.has_fixed() ? ", and so does each fixed value" : "")});
  } else if (space.aggregates.count < options.max_aggregates) {
    const engine solver(net, {options.threads, options.method}, false);
    match_within(net, guide_for_learning(solver, right_hand_sides), options.max_aggregates,
                 solver.inner().threads, space);
  }
  aggregates = std::move(space.aggregates);
  static_cast<grounded_graph&>(coarse) = summed_graph(net, aggregates);
  coarse.sizes.assign(aggregates.count, 0);
  for (const index a : aggregates.of) ++coarse.sizes[a];
  return coarse;
}

}  // namespace hypercircle::detail
