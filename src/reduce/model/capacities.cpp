// Capacities for the reduced graph. Capacities m become Psi'm, which keeps each aggregate's first
// moment in time: the delays of Elmore (1948, doi:10.1063/1.1697872).

#include "reduce/model/reduced_model.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

namespace hypercircle::detail {
namespace {

// With all terminals grounded and the capacities as the load, each terminal takes up its part.
values drained_to_terminals(const reduced_model_data& model, const values& capacities) {
  const network& net = model.net();
  numbered_boundary conditions = net.homogeneous_conditions();
  for (const index i : model.shares().leader) conditions.fixed.emplace_back(i, 0);
  const engine solver(net.with(net.graph(), conditions), model.settings());
  std::vector<values> potentials;
  if (!solver.solve({capacities}, potentials, inner_options(1e-8, 1e-6))[0].converged)
    throw error("the solve for the terminals' capacities did not converge");
  values parts(model.aggregates().count, 0.0);
  for (index i = 0; i < net.size(); ++i) {
    if (solver.net().is_fixed(i))
      parts[model.aggregates().of[i]] +=
          capacities[i] - laplacian_at(net, net.rows(), potentials[0], i);
  }
  return parts;
}

values through_basis(const prolongation& basis, const values& capacities) {
  values parts(basis.aggregates.count + 1, 0.0);
  for (index i = 0; i < count_of(capacities); ++i) {
    const indices& nodes = basis.columns[basis.aggregates.of[i]];
    for (index k = 0; k < count_of(nodes); ++k)
      parts[nodes[k]] += basis.row_of(i)[k] * capacities[i];
  }
  parts.pop_back();
  return parts;
}

}  // namespace

std::vector<double> reduced_capacities(const reduced_model_data& model, const values& capacities,
                                       bool are_shares) {
  const model_parts& parts = model.parts();
  const values reduced =
      parts.kind == model_kind::terminals ? drained_to_terminals(model, capacities)
      : parts.basis && !are_shares        ? through_basis(*parts.basis, capacities)
                                          : restrict_sums(model.aggregates(), capacities);
  return {reduced.begin(), reduced.end()};
}

}  // namespace hypercircle::detail
