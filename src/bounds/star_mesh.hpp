// Solves a network of positive weights to a known absolute accuracy, however they differ in size.
// Loads come as batteries in the edges, so that elimination only adds weights and averages
// voltages; nothing cancels. Each rounding acts as one more small battery, and a battery moves no
// potential by more than its own voltage.

#ifndef HYPERCIRCLE_SRC_BOUNDS_STAR_MESH_HPP
#define HYPERCIRCLE_SRC_BOUNDS_STAR_MESH_HPP

#include <hypercircle/detail/graph/storage.hpp>
#include <optional>

namespace hypercircle::detail {

/// Carries the flux weight (u[from] - u[to] - voltage). Node 0 is the ground.
struct battery_edge {
  index from;
  index to;
  double weight;
  double voltage;
};

struct star_mesh_solution {
  values potential;
  double error = 0;  ///< bounds that of every potential
};

/// Each node must have a path to the ground over edges no lighter than `lightest`. Returns nothing
/// if that takes more than `most_work` updates of an edge, or if doubles overflow.
std::optional<star_mesh_solution> solve_by_star_mesh(index nodes, const array<battery_edge>& edges,
                                                     double lightest, double most_work);

}  // namespace hypercircle::detail

#endif
