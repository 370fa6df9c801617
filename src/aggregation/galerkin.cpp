#include <hypercircle/aggregation/galerkin.hpp>

#include <map>

namespace hypercircle::detail {

values aggregate_sizes(const partition& aggregates) {
  return restrict_sums(aggregates, values(aggregates.of.size(), 1.0));
}

values restrict_means(const partition& aggregates, const values& fine) {
  values means = restrict_sums(aggregates, fine);
  const values sizes = aggregate_sizes(aggregates);
  for (index a = 0; a < aggregates.count; ++a) means[a] /= sizes[a];
  return means;
}

partition separate_fixed(const network& net, const partition& aggregates) {
  if (!net.has_fixed()) return aggregates;
  // The free vertices of an aggregate keep its number; where there are none, the first fixed do.
  partition separated = aggregates;
  std::vector<char> taken(aggregates.count, 0);
  for (index i = 0; i < net.size(); ++i) {
    if (!net.is_fixed(i)) taken[aggregates.of[i]] = 1;
  }
  std::map<std::pair<index, double>, index> numbers;
  for (index i = 0; i < net.size(); ++i) {
    if (!net.is_fixed(i)) continue;
    const index a = aggregates.of[i];
    const auto [entry, is_new] = numbers.try_emplace({a, net.fixed_value(i)}, a);
    if (is_new && std::exchange(taken[a], 1) != 0) entry->second = separated.count++;
    separated.of[i] = entry->second;
  }
  return separated;
}

values coarse_load(const network& net, const partition& aggregates, values load) {
  net.remove_means(load);
  return restrict_sums(aggregates, load);
}

compact_graph plain_quotient(const network& net, const partition& aggregates) {
  for (const auto& [a, b] : net.shorts()) {
    if (aggregates.of[a] != aggregates.of[b])
      throw input_error(
          "vertices " + net.name(a) + " and " + net.name(b) +
          " are merged, but in different aggregates, so no finite weight joins those");
  }
  return quotient_of(net.rows(), aggregates);
}

}  // namespace hypercircle::detail
