#include "reduce/large_solver.hpp"

namespace hypercircle::detail {

// Making the fixed vertices one vertex would add their weights, and with both signs those may
// cancel. The gap would then be relative to smaller sizes than those in which local fluxes and
// solutions are measured.
network released(const network& net, const partition& aggregates, const indices& leaders) {
  if (!net.has_fixed()) return net;
  numbered_boundary conditions = net.conditions();
  for (const auto& [i, value] : std::exchange(conditions.fixed, {})) {
    const index leader = leaders[aggregates.of[i]];
    if (net.leader(i) != net.leader(leader)) conditions.shorts.emplace_back(leader, i);
  }
  return net.with(net.graph(), conditions);
}

}  // namespace hypercircle::detail
