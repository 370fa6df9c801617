#include <hypercircle/aggregation/connectivity.hpp>

namespace hypercircle::detail {

void require_connected(const network& net, const partition& aggregates, bool ignore_fixed) {
  const partition pieces = parts_within(net.rows(), aggregates);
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

}  // namespace hypercircle::detail
