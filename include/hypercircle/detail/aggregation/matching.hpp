// One round of matching on any rows, and the compiled side of guided matching.

#ifndef HYPERCIRCLE_DETAIL_AGGREGATION_MATCHING_HPP
#define HYPERCIRCLE_DETAIL_AGGREGATION_MATCHING_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

/// In the order of their ranks, vertices take their heaviest free neighbour. Then those left over
/// join the pair to which they are best connected. It all stops after `most_merges`.
template <class Rows>
partition match(const Rows& rows, const partition& ranks, index most_merges) {
  const member_lists order(ranks);
  partition pairs{indices(rows.size(), none), 0};
  for (const index i : order.vertices) {
    if (pairs.of[i] != none || pairs.count == most_merges) continue;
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
  index merges = pairs.count;
  for (const index i : order.vertices) {
    if (pairs.of[i] != none) continue;
    if (merges < most_merges) {
      rows.neighbours(i, [&](index j, double weight) { connection[pairs.of[j]] += weight; });
      double best = 0;
      rows.neighbours(i, [&](index j, double /*weight*/) {
        const double total = std::exchange(connection[pairs.of[j]], 0);
        if (total > best) {
          best = total;
          pairs.of[i] = pairs.of[j];
        }
      });
    }
    if (pairs.of[i] == none) {
      pairs.of[i] = pairs.count++;
    } else {
      ++merges;
    }
  }
  return pairs;
}

/// The paper's order: vertices of low degree choose first.
template <class Rows>
partition match(const Rows& rows) {
  partition by_degree{indices(rows.size()), 1};
  for (index i = 0; i < rows.size(); ++i) {
    by_degree.of[i] = rows.degree(i);
    by_degree.count = std::max(by_degree.count, by_degree.of[i] + 1);
  }
  return match(rows, by_degree, none);
}

/// Matches the groups that shorts join as if each were one vertex.
partition match_groups(const network& net);

/// What guides a matching: for each vertex a mass, and an entry in each of the features.
struct matching_guide {
  values masses;
  std::vector<values> features;
  double connection_weight = 0;  ///< as in guided_matching_options
};

/// Merges the parts of `start` along the edges, which must be positive, until there are no more
/// than `count`, or no edge joins two. They are numbered by their first members.
partition guided_matching(const compact_graph& graph, partition start, matching_guide guide,
                          std::size_t count, int threads);

/// The same from the network's groups. Checks its input.
partition guided_matching(const network& net, matching_guide guide, std::size_t count);

}  // namespace hypercircle::detail

#endif
