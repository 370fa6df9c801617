#include <hypercircle/aggregation/connectivity.hpp>

namespace hypercircle::detail {

void require_connected(const network& net, const partition& aggregates, bool ignore_fixed) {
  const partition pieces = parts_within(net.skeleton(), aggregates);
  indices first(aggregates.count, none);
  for (index i = 0; i < net.size(); ++i) {
    if (ignore_fixed && net.is_fixed(i)) continue;
    index& leader = first[aggregates.of[i]];
    if (leader == none) leader = i;
    if (pieces.of[leader] == pieces.of[i]) continue;
    throw disconnected_aggregate("the aggregate of vertices " + net.name(leader) + " and " +
                                 net.name(i) + " is not connected: no path within it joins them");
  }
}

partition with_whole_groups(const network& net, partition aggregates) {
  const auto is_inside = [&](const vertex_pair& s) {
    return aggregates.of[s.first] == aggregates.of[s.second];
  };
  if (std::all_of(net.shorts().begin(), net.shorts().end(), is_inside)) return aggregates;
  return connected_parts(net.skeleton(), [&](index i, index j) {
    return is_inside({i, j}) || net.leader(i) == net.leader(j);
  });
}

}  // namespace hypercircle::detail
