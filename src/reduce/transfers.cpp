#include "reduce/transfers.hpp"

#include "solve/refinement.hpp"

namespace hypercircle::detail {

std::vector<transfer_factors> find_transfers(const network& net, const zoning& zones,
                                             unsigned threads, const reduction_visitor& visitor) {
  const indices& of = zones.aggregates.of;
  const index count = zones.aggregates.count;
  const compact_graph quotient = quotient_of(net.magnitudes().rows(), zones.aggregates);
  std::vector<transfer_factors> found;
  data_of(quotient).each_edge([&](index /*e*/, index a, index b, double /*weight*/) {
    found.push_back({a, b, std::vector<double>(count, 0.0)});
  });
  std::vector<std::pair<index, arc>> crossings;
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    if (of[i] == of[j]) return;
    crossings.emplace_back(data_of(quotient).find_edge(of[i], of[j]),
                           arc{i, j, of[i] < of[j] ? weight : -weight});
  });

  const share_matrix shares(zones);
  indices slack(net.components().count, none);
  for (index a = count; a-- > 0;) {
    const index component = net.components().of[shares.leader[a]];
    if (net.floats(component)) slack[component] = a;
  }
  solve_in_blocks(
      engine(net, threads).inner(), count, energy_goal(solve_options{}.tolerance, 0),
      [&](std::size_t done, std::size_t all) {
        if (visitor) visitor({reduction_stage::transfers, done, all, 0});
      },
      [&](std::size_t a, values& load) {
        shares.spread_unit(zones.aggregates, static_cast<index>(a),
                           slack[net.components().of[shares.leader[a]]], load);
      },
      [&](std::size_t a, const refined& task) {
        const values& u = *task.potential;
        for (const auto& [interface, edge] : crossings)
          found[interface].flux[a] += edge.weight * (u[edge.from] - u[edge.to]);
      });
  return found;
}

}  // namespace hypercircle::detail
