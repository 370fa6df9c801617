#include "reduce/flows/interfaces.hpp"

namespace hypercircle::detail {

void find_transfers(const large_solver& large, const coarse_space& space,
                    const reduction_visitor& visitor, reduction& result) {
  const network& net = large.net();
  const index count = space.aggregates.count;
  const interfaces between(net, space.aggregates);
  data_of(between.graph()).each_edge([&](index /*e*/, index a, index b, double /*weight*/) {
    result.transfers.push_back({a, b, std::vector<double>(count, 0.0)});
  });

  const share_matrix shares(space);
  indices slack(net.components().count, none);
  for (index a = count; a-- > 0;) {
    const index component = net.components().of[shares.leader[a]];
    if (net.floats(component)) slack[component] = a;
  }
  const engine solver(large.held(), net.with(net.graph(), net.homogeneous_conditions()));
  solve_in_blocks(
      solver.inner(), count, energy_goal(transfer_tolerance / 1000),
      [&](std::size_t done, std::size_t all) {
        if (visitor) visitor({reduction_stage::transfers, done, all, 0});
      },
      [&](std::size_t a, values& load) {
        shares.unit_load(space.aggregates, static_cast<index>(a),
                         slack[net.components().of[shares.leader[a]]], load);
      },
      [&](std::size_t a, const refined& task) {
        const interface_fluxes fluxes = between.measure(solver, task, transfer_tolerance);
        for (std::size_t e = 0; e < fluxes.value.size(); ++e) {
          result.transfers[e].flux[a] = fluxes.value[e];
          if (!(fluxes.radius[e] <= result.transfer_error_upper))
            result.transfer_error_upper = round_up(fluxes.radius[e]);
        }
      });
}

}  // namespace hypercircle::detail
