#include "graph/subnetwork.hpp"

namespace hypercircle::detail {
namespace {

// `conditions` has the shorts and the references, in the new numbers.
network network_on(const network& net, const indices& vertices, const indices& place,
                   numbered_boundary conditions, vertex_namer name) {
  adjacency rows;
  for (const index i : vertices) {
    net.rows().neighbours(i, [&](index j, double weight) {
      if (place[j] != none) rows.add_arc(place[j], weight);
    });
    rows.end_row();
    if (net.is_dirichlet(i)) conditions.fixed.emplace_back(place[i], net.fixed_value(i));
    if (net.leak(i) != 0) conditions.leaks.emplace_back(place[i], net.leak(i));
  }
  return network(from_tidy_rows(std::move(rows), net.weight_rounding(), net.rows().may_be_negative),
                 conditions, std::move(name));
}

}  // namespace

network subnetwork(const network& net, const indices& vertices) {
  indices place(net.size(), none);
  for (index k = 0; k < count_of(vertices); ++k) place[vertices[k]] = k;
  numbered_boundary conditions;
  for (const auto& [a, b] : net.shorts()) {
    if (place[a] != none) conditions.shorts.emplace_back(place[a], place[b]);
  }
  for (const index i : net.references()) {
    if (place[i] != none) conditions.references.push_back(place[i]);
  }
  return network_on(net, vertices, place, std::move(conditions),
                    [name = net.namer(), vertices](index k) { return name(vertices[k]); });
}

component_networks::component_networks(const network& net)
    : net_(net), members_(net.components()), place_(net.size()) {
  for (index k = 0; k < net.size(); ++k) {
    const index i = members_.vertices[k];
    place_[i] = k - members_.offsets[net.components().of[i]];
  }
}

indices component_networks::vertices(index component) const {
  const index* const first = members_.vertices.data() + members_.offsets[component];
  return {first, first + members_.size(component)};
}

network component_networks::operator[](index component) const {
  if (net_.components().count == 1) return net_;
  return network_on(net_, vertices(component), place_, {}, name_by_number);
}

}  // namespace hypercircle::detail
