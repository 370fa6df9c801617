// One round of matching, on any rows.

#ifndef HYPERCIRCLE_DETAIL_AGGREGATION_MATCHING_HPP
#define HYPERCIRCLE_DETAIL_AGGREGATION_MATCHING_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

template <class Rows>
partition match(const Rows& rows) {
  partition by_degree{indices(rows.size()), 1};
  for (index i = 0; i < rows.size(); ++i) {
    by_degree.of[i] = rows.degree(i);
    by_degree.count = std::max(by_degree.count, by_degree.of[i] + 1);
  }
  const member_lists order(by_degree);

  partition pairs{indices(rows.size(), none), 0};
  for (const index i : order.vertices) {
    if (pairs.of[i] != none) continue;
    index mate = none;
    double heaviest = 0;
    rows.neighbours(i, [&](index j, double weight) {
      if (pairs.of[j] == none && weight > heaviest) {
        mate = j;
        heaviest = weight;
      }
    });
    if (mate != none) pairs.of[i] = pairs.of[mate] = pairs.count++;
  }

  // Every neighbour of a leftover is in a pair, or the two would have been matched.
  values connection(pairs.count, 0.0);
  for (index i = 0; i < rows.size(); ++i) {
    if (pairs.of[i] != none) continue;
    rows.neighbours(i, [&](index j, double weight) { connection[pairs.of[j]] += weight; });
    double best = 0;
    rows.neighbours(i, [&](index j, double /*weight*/) {
      const double total = std::exchange(connection[pairs.of[j]], 0);
      if (total > best) {
        best = total;
        pairs.of[i] = pairs.of[j];
      }
    });
    if (pairs.of[i] == none) pairs.of[i] = pairs.count++;
  }
  return pairs;
}

/// Matches the groups that shorts join as if each were one vertex.
partition match_groups(const network& net);

}  // namespace hypercircle::detail

#endif
