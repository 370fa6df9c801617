#include <hypercircle/flux/edge_space.hpp>

#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/aggregation/galerkin.hpp>

#include "flux/interior_flux.hpp"

namespace hypercircle::detail {

namespace {

// No divergence is asked for at a fixed vertex, so each is set apart, free of its neighbours'.
partition aggregates_for(const network& net, partition aggregates, flux_space space) {
  net.require_plain("an edge space");
  if (space == flux_space::whole) return singletons(net.size());
  require_connected(net, aggregates);
  if (!net.has_fixed()) return aggregates;
  return connected_parts(net.rows(), [&](index i, index j) {
    return aggregates.of[i] == aggregates.of[j] && !net.is_fixed(i) && !net.is_fixed(j);
  });
}

}  // namespace

edge_basis::edge_basis(const network& net, partition aggregates, flux_space space)
    : aggregates_(aggregates_for(net, std::move(aggregates), space)),
      sizes_(aggregate_sizes(aggregates_)),
      quotient_(quotient_of(net.rows(), aggregates_)),
      edge_count_(net.rows().edge_count()) {
  const graph_data& coarse = data_of(quotient_);
  const values total = edge_weights(coarse);
  net.rows().each_edge([&](index e, index i, index j, double weight) {
    const index a = aggregates_.of[i];
    const index b = aggregates_.of[j];
    if (a == b) return;
    const index interface = coarse.find_edge(a, b);
    crossings_.push_back({e, i, j, interface, (a < b ? weight : -weight) / total[interface]});
  });
  inside_ =
      (space == flux_space::saddle ? make_saddle_flux : make_tree_flux)(net.rows(), aggregates_);
}

void edge_basis::subtract_means(values& x) const {
  values means = restrict_sums(aggregates_, x);
  for (index a = 0; a < aggregates_.count; ++a) means[a] /= sizes_[a];
  for (std::size_t i = 0; i < x.size(); ++i) x[i] -= means[aggregates_.of[i]];
}

values edge_basis::extend(const values& coefficients) const {
  if (coefficients.size() != num_edges(quotient_)) {
    throw input_error("there are " + std::to_string(num_edges(quotient_)) + " interfaces, but " +
                      std::to_string(coefficients.size()) + " coefficients");
  }
  values flux(edge_count_, 0.0);
  values demand(aggregates_.of.size(), 0.0);
  for (const crossing& c : crossings_) {
    const double part = flux[c.edge] = c.share * coefficients[c.interface];
    demand[c.low] -= part;
    demand[c.high] += part;
  }
  subtract_means(demand);
  inside_->add_to(flux, std::move(demand));
  return flux;
}

values edge_basis::extend_transposed(const values& on_edges) const {
  values x = inside_->transposed(on_edges);
  subtract_means(x);
  values result(num_edges(quotient_), 0.0);
  for (const crossing& c : crossings_)
    result[c.interface] += c.share * (on_edges[c.edge] - (x[c.low] - x[c.high]));
  return result;
}

values edge_basis::totals(const values& flux) const {
  values result(num_edges(quotient_), 0.0);
  for (const crossing& c : crossings_) {
    result[c.interface] +=
        aggregates_.of[c.low] < aggregates_.of[c.high] ? flux[c.edge] : -flux[c.edge];
  }
  return result;
}

}  // namespace hypercircle::detail
