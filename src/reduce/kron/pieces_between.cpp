#include "reduce/kron/pieces_between.hpp"

#include <hypercircle/detail/graph/components.hpp>

namespace hypercircle::detail {

std::vector<char> staying_vertices(const network& net, const coarse_space& space,
                                   index terminal_count) {
  std::vector<char> stays(net.size(), 0);
  for (index i = 0; i < net.size(); ++i) {
    if (net.is_fixed(i) || (space.aggregates.of[i] < terminal_count && space.weight[i] > 0))
      stays[net.leader(i)] = 1;
  }
  for (index i = 0; i < net.size(); ++i) stays[i] = stays[net.leader(i)];
  return stays;
}

pieces_between::pieces_between(const network& net, const coarse_space& space, index terminal_count)
    : net_(net),
      space_(space),
      stays_(staying_vertices(net, space, terminal_count)),
      piece_of_(net.size()),
      rank_(net.size()) {
  const partition parts = connected_parts(
      net.skeleton(), [&](index i, index j) { return stays_[i] == 0 && stays_[j] == 0; });
  indices number(parts.count, none);
  for (index i = 0; i < net.size(); ++i) {
    if (stays_[i] == 0 && number[parts.of[i]] == none) number[parts.of[i]] = count_++;
  }
  for (index i = 0; i < net.size(); ++i)
    piece_of_[i] = stays_[i] != 0 ? count_ : number[parts.of[i]];
  const member_lists& members = members_.emplace(partition{piece_of_, count_});
  for (index piece = 0; piece < count_; ++piece) {
    for (index k = 0; k < members.size(piece); ++k)
      rank_[members.vertices[members.offsets[piece] + k]] = k;
  }
}

indices pieces_between::nodes_of(index piece) const {
  indices nodes;
  for (index k = members_->offsets[piece]; k < members_->offsets[piece + 1]; ++k) {
    net_.rows().neighbours(members_->vertices[k], [&](index j, double /*weight*/) {
      if (stays_[j] != 0) nodes.push_back(space_.aggregates.of[j]);
    });
  }
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

indices pieces_between::nodes_and_ground(index piece) const {
  indices nodes = nodes_of(piece);
  const index* const first = members_->vertices.data() + members_->offsets[piece];
  if (std::any_of(first, first + members_->size(piece), [&](index i) { return net_.leak(i) != 0; }))
    nodes.push_back(ground());
  return nodes;
}

// Each neighbour that stays keeps a vertex of its own, shorted to its node. Adding their edges
// might cancel weights of both signs. A component that touches no node is an aggregate itself.
eliminated_piece pieces_between::at(index piece) const {
  indices nodes = nodes_of(piece);
  const index first = count_of(nodes);
  const index* const members = members_->vertices.data() + members_->offsets[piece];
  index size = first + members_->size(piece);
  const auto node_of = [&](index i) {
    return static_cast<index>(
        std::lower_bound(nodes.begin(), nodes.end(), space_.aggregates.of[i]) - nodes.begin());
  };
  arc_list arcs;
  numbered_boundary conditions;
  coarse_space space;
  space.aggregates = {singletons(first).of, std::max<index>(first, 1)};
  space.weight.assign(first, 1.0);
  space.aggregates.of.resize(size, 0);
  space.weight.resize(size, first == 0 ? 1 : 0);
  indices last_neighbour(first, none);
  for (index k = 0; k < members_->size(piece); ++k) {
    const index i = members[k];
    const index local_number = first + k;
    if (first > 0 && std::binary_search(nodes.begin(), nodes.end(), space_.aggregates.of[i]))
      space.aggregates.of[local_number] = node_of(i);
    if (net_.leak(i) != 0) conditions.leaks.emplace_back(local_number, net_.leak(i));
    if (net_.leader(i) != i)
      conditions.shorts.emplace_back(first + rank_[net_.leader(i)], local_number);
    net_.rows().neighbours(i, [&](index j, double weight) {
      if (stays_[j] == 0) {
        if (j > i) arcs.push_back({local_number, first + rank_[j], weight});
        return;
      }
      const index node = node_of(j);
      if (std::exchange(last_neighbour[node], local_number) != local_number)
        return arcs.push_back({node, local_number, weight});
      conditions.shorts.emplace_back(node, size);
      space.aggregates.of.push_back(node);
      space.weight.push_back(0);
      arcs.push_back({local_number, size++, weight});
    });
  }
  const compact_graph graph = graph_of_arcs(size, std::move(arcs), signs::any);
  space.regions = {indices(size, 0), 1};
  if (first == 0) nodes.push_back(space_.aggregates.of[members[0]]);
  return {
      network(from_tidy_rows(data_of(graph), net_.weight_rounding(), net_.is_signed()), conditions),
      std::move(space), std::move(nodes), space_.aggregates.count};
}

network pieces_between::kept_part(bool by_size) const {
  numbered_boundary conditions;
  for (index i = 0; net_.has_leaks() && i < net_.size(); ++i) {
    if (stays_[i] != 0 && net_.leak(i) != 0) conditions.leaks.emplace_back(i, net_.leak(i));
  }
  const network kept = net_.with(
      subgraph_of(net_.rows(), [&](index i, index j) { return stays_[i] != 0 && stays_[j] != 0; }),
      conditions);
  return (by_size ? kept.magnitudes() : kept).contracted(space_.aggregates, false);
}

}  // namespace hypercircle::detail
