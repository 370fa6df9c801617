#include "reduce/time/capacities.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

#include "graph/ground.hpp"

namespace hypercircle::detail {

values capacity_matrix::masses(double multiple) const {
  values all = to_ground;
  for (const auto& [i, j, capacity] : couplings) {
    for (const index end : {i, j}) all[end] += multiple * capacity;
  }
  return all;
}

std::size_t capacity_matrix::element_count() const {
  return couplings.size() + to_ground.size() -
         static_cast<std::size_t>(std::count(to_ground.begin(), to_ground.end(), 0.0));
}

capacity_matrix capacities_of(const network& net, const reduction_options& options) {
  capacity_matrix made{{options.capacities.begin(), options.capacities.end()}, {}};
  made.to_ground.resize(net.size(), 0.0);
  for (const auto& [ends, capacity] : options.couplings) {
    const auto [i, j] = vertex_pair(ends);
    if (capacity > 0 && net.leader(i) != net.leader(j)) made.couplings.push_back({i, j, capacity});
  }
  return made;
}

capacity_matrix summed_capacities(const capacity_matrix& large, const partition& aggregates) {
  arc_list between;
  for (const auto& [i, j, capacity] : large.couplings)
    between.push_back({aggregates.of[i], aggregates.of[j], capacity});
  return {restrict_sums(aggregates, large.to_ground),
          capacities_of_edges(aggregates.count, between).couplings};
}

capacity_matrix capacities_of_edges(index count, const arc_list& edges) {
  arc_list proper;
  for (const arc& e : edges) {
    if (e.from != e.to && e.weight > 0) proper.push_back(e);
  }
  const network summed = network_of_edges(count, proper, signs::positive);
  capacity_matrix made{values(count), edge_list(summed.rows())};
  for (index a = 0; a < count; ++a) made.to_ground[a] = summed.leak(a);
  return made;
}

// With x = |s| tau times the response's upper end, the admittance is off by the fraction e(x)
// below. The potentials are then within sqrt(2) e of the true ones, in the norm of either.
double valid_product(const error_terms& terms, double tolerance) {
  constexpr double full_turn = 6.283185307179587;
  const auto error_at = [&](double x) {
    return terms.capacity_error + (terms.is_on_terminals  ? 2 * x
                                   : terms.has_cross_term ? std::sqrt(x) + x * (2 + x)
                                                          : x * (1 + x));
  };
  const double allowed = tolerance / (1 + tolerance) / std::sqrt(2.0);
  interval range{0, 1};
  for (int step = 0; step < 100; ++step) {
    const double middle = (range.lower + range.upper) / 2;
    (error_at(middle) <= allowed ? range.lower : range.upper) = middle;
  }
  return (1 - 1e-9) * range.lower / (full_turn * std::max(terms.response_upper, 1.0));
}

}  // namespace hypercircle::detail
