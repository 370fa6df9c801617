// Repeated matching. Level 0 has the vertices; each level above matches the quotient of the one
// below, until only the components are left.

#ifndef HYPERCIRCLE_AGGREGATION_HIERARCHY_HPP
#define HYPERCIRCLE_AGGREGATION_HIERARCHY_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle {

/// A level above the top is the same as the top. Merged vertices are together from level 1 on.
class hierarchy {
 public:
  template <class Graph, class WeightMap, detail::require_weighted<Graph, WeightMap> = 0>
  hierarchy(const Graph& g, WeightMap weight)
      : hierarchy(detail::make_network(detail::numbering(g), weight)) {}
  explicit hierarchy(const detail::network& net);

  /// The number of the top level.
  std::size_t height() const { return matchings_.size(); }
  std::size_t aggregate_count(std::size_t level) const;

  /// The aggregate on the next level that holds this one.
  std::size_t parent(std::size_t level, std::size_t aggregate) const;

  /// Un-matching: the aggregates on the level below that this one was made from.
  std::vector<std::size_t> children(std::size_t level, std::size_t aggregate) const;

  /// Writes each vertex's aggregate on a level, and returns their number.
  template <class Graph, class AggregateMap,
            detail::require<detail::a_graph<Graph>, detail::vertex_output<AggregateMap, Graph>> = 0>
  std::size_t aggregates(const Graph& g, std::size_t level, AggregateMap aggregate) const {
    const detail::numbering number(g);
    number.write(aggregate, labels(level, number.size()));
    return aggregate_count(level);
  }

 private:
  void check(std::size_t level, std::size_t aggregate) const;
  detail::indices labels(std::size_t level, detail::index size) const;

  detail::index size_ = 0;
  std::vector<detail::partition> matchings_;
  std::vector<detail::member_lists> members_;
};

}  // namespace hypercircle

#endif
