// A vertex of degree 1 or 2 is never worth keeping. Once all those are gone, what is left is the
// core. Its cut vertices are kept, since they split a clique in two. Each piece between is then
// kept whole if it has fewer elements than what would replace it.

#include "reduce/kron/inner_vertices.hpp"

#include <boost/graph/biconnected_components.hpp>
#include <hypercircle/detail/graph/components.hpp>
#include <set>

namespace hypercircle::detail {
namespace {

// By the leaders of the groups.
std::vector<char> staying_groups(const network& net, const std::vector<std::size_t>& kept) {
  std::vector<char> stays(net.size(), 0);
  for (index i = 0; i < net.size(); ++i) stays[i] = net.is_fixed(i) ? 1 : 0;
  for (const std::size_t v : kept) stays[net.leader(static_cast<index>(v))] = 1;
  return stays;
}

// The neighbours of each group that is in the core and does not stay.
std::vector<std::set<index>> core_of(const network& net, const std::vector<char>& stays) {
  std::vector<std::set<index>> around(net.size());
  const auto join = [&](index i, index j) {
    if (stays[i] == 0 && i != j) around[i].insert(j);
    if (stays[j] == 0 && i != j) around[j].insert(i);
  };
  net.rows().each_edge([&](index /*e*/, index i, index j, double /*weight*/) {
    join(net.leader(i), net.leader(j));
  });
  for (indices waiting = singletons(net.size()).of; !waiting.empty();) {
    const index i = waiting.back();
    waiting.pop_back();
    if (around[i].empty() || around[i].size() > 2) continue;
    const std::set<index> ends = std::exchange(around[i], {});
    for (const index j : ends) {
      around[j].erase(i);
      waiting.push_back(j);
    }
    join(*ends.begin(), *ends.rbegin());
  }
  return around;
}

}  // namespace

void keep_branch_points(const network& net, const element_costs& costs,
                        std::vector<std::size_t>& kept) {
  std::vector<char> stays = staying_groups(net, kept);
  const std::vector<std::set<index>> around = core_of(net, stays);
  adjacency rows;
  for (index i = 0; i < net.size(); ++i) {
    for (const index j : around[i]) {
      if (stays[j] == 0) rows.add_arc(j, 1);
    }
    rows.end_row();
  }
  const compact_graph core = from_tidy_rows(std::move(rows), 0, false);
  std::vector<compact_graph::vertex_descriptor> cuts;
  boost::articulation_points(core, std::back_inserter(cuts));
  for (const auto v : cuts) stays[kept.emplace_back(v)] = 1;

  const partition pieces =
      connected_parts(data_of(core), [&](index i, index j) { return stays[i] + stays[j] == 0; });
  const member_lists members(pieces);
  for (index piece = 0; piece < pieces.count; ++piece) {
    const index* const first = members.vertices.data() + members.offsets[piece];
    if (stays[*first] != 0 || around[*first].empty()) continue;
    double elements = costs.of_vertex * members.size(piece);
    std::set<index> nodes;
    for (const index* i = first; i != first + members.size(piece); ++i) {
      for (const index j : around[*i]) {
        elements += stays[j] != 0 ? 1 : 0.5;
        if (stays[j] != 0) nodes.insert(j);
      }
    }
    const auto count = static_cast<double>(nodes.size());
    if (elements < count * std::min((count - 1) / 2, costs.edges_for_node))
      kept.insert(kept.end(), first, first + members.size(piece));
  }
}

void keep_all_vertices(const network& net, std::vector<std::size_t>& kept) {
  const std::vector<char> stays = staying_groups(net, kept);
  for (index i = 0; i < net.size(); ++i) {
    if (net.leader(i) == i && stays[i] == 0) kept.push_back(i);
  }
}

void keep_each_component(const network& net, std::vector<std::size_t>& kept) {
  const std::vector<char> stays = staying_groups(net, kept);
  const indices& of = net.components().of;
  std::vector<char> has_one(net.components().count, 0);
  for (index i = 0; i < net.size(); ++i) has_one[of[i]] = std::max(has_one[of[i]], stays[i]);
  for (index i = 0; i < net.size(); ++i) {
    if (std::exchange(has_one[of[i]], 1) == 0) kept.push_back(i);
  }
}

}  // namespace hypercircle::detail
