// Two ways to reach a user's graph: a view that walks it in place, and a compact copy.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_VIEW_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_VIEW_HPP

#include <hypercircle/detail/graph/numbering.hpp>

namespace hypercircle::detail {

/// Shows an undirected BGL graph as `adjacency` shows its rows: neighbours ascending, loops and
/// zeros dropped, parallel edges added. So no result depends on a container's order of edges.
template <class Graph, class WeightMap>
class graph_view {
 public:
  graph_view(const numbering<Graph>& number, const WeightMap& weight)
      : number_(number), weight_(weight) {
    vertices_.reserve(number.size());
    number.each_vertex([&](index /*i*/, const vertex_of<Graph>& v) { vertices_.push_back(v); });
  }

  index size() const { return number_.size(); }

  index degree(index i) const {
    index count = 0;
    neighbours(i, [&](index /*j*/, double /*weight*/) { ++count; });
    return count;
  }

  /// `visit` must not call back into the view.
  template <class Visit>
  void neighbours(index i, Visit&& visit) const {
    row_.clear();
    for (const auto& e : boost::make_iterator_range(out_edges(vertices_[i], number_.graph()))) {
      const index j = number_(target(e, number_.graph()));
      const auto weight = static_cast<double>(get(weight_, e));
      if (!is_usable_weight(weight)) refuse_weight(weight, name_by_number(i), name_by_number(j));
      if (j != i && !is_zero_weight(weight)) row_.emplace_back(j, weight);
    }
    std::sort(row_.begin(), row_.end());
    for (std::size_t k = 0; k < row_.size();) {
      auto [j, weight] = row_[k];
      while (++k < row_.size() && row_[k].first == j) weight += row_[k].second;
      visit(j, weight);
    }
  }

 private:
  const numbering<Graph>& number_;
  const WeightMap& weight_;
  std::vector<vertex_of<Graph>> vertices_;
  mutable std::vector<std::pair<index, double>> row_;
};

template <class WeightMap>
using innermost_map =
    std::decay_t<decltype(adaptors<WeightMap>::innermost(std::declval<const WeightMap&>()))>;

template <class WeightMap>
bool may_be_negative([[maybe_unused]] const WeightMap& weight) {
  if constexpr (std::is_same_v<innermost_map<WeightMap>, compact_weight_map>) {
    if (adaptors<WeightMap>::innermost(weight).graph->may_be_negative) return true;
  }
  return adaptors<WeightMap>::allow_negative;
}

/// Whether these are a compact graph and the weights that it holds.
template <class Graph, class WeightMap>
bool has_own_weights([[maybe_unused]] const Graph& g, [[maybe_unused]] const WeightMap& weight) {
  if constexpr (std::is_same_v<innermost_map<WeightMap>, compact_weight_map> &&
                std::is_same_v<Graph, compact_graph>) {
    return adaptors<WeightMap>::innermost(weight).graph == &data_of(g);
  } else {
    return false;
  }
}

/// The edges alone, without the map's conditions. A negative weight needs the consent of both the
/// weight map and the algorithm.
template <class Graph, class WeightMap>
compact_graph compact_copy(const numbering<Graph>& number, const WeightMap& weight,
                           symmetrize rule = symmetrize::refuse, signs allowed = signs::positive) {
  const Graph& g = number.graph();
  if constexpr (std::is_same_v<Graph, compact_graph>) {
    if (has_own_weights(g, weight)) {
      const graph_data& own = data_of(g);
      if (allowed == signs::positive) require_positive(own, "this algorithm");
      return may_be_negative(weight) == own.may_be_negative
                 ? g
                 : from_tidy_rows(own, own.weight_rounding, true);
    }
  }
  std::size_t arcs = 0;
  number.each_vertex([&](index /*i*/, const vertex_of<Graph>& v) {
    arcs += static_cast<std::size_t>(out_degree(v, g));
  });
  check_graph_size(number.size(), arcs);
  adjacency rows;
  rows.offsets.reserve(std::size_t{number.size()} + 1);
  rows.targets.reserve(arcs);
  rows.weights.reserve(arcs);
  number.each_vertex([&](index /*i*/, const vertex_of<Graph>& v) {
    for (const auto& e : boost::make_iterator_range(out_edges(v, g))) {
      rows.add_arc(number(target(e, g)), static_cast<double>(get(weight, e)));
    }
    rows.end_row();
  });
  compact_graph copy = assemble(std::move(rows), rule, name_by_number, nullptr,
                                may_be_negative(weight) ? signs::any : signs::positive);
  if (allowed == signs::positive) require_positive(data_of(copy), "this algorithm");
  return copy;
}

/// Returns use(rows), for rows with size(), degree(i) and neighbours(i, visit). A directed graph
/// hides the arcs into a vertex, so it is copied; any other is walked in place.
template <class Graph, class WeightMap, class Use>
auto with_rows(const numbering<Graph>& number, const WeightMap& weight, Use&& use) {
  if constexpr (boost::is_directed_graph<Graph>::value || std::is_same_v<Graph, compact_graph>) {
    return use(data_of(compact_copy(number, weight)));
  } else {
    return use(graph_view<Graph, WeightMap>(number, weight));
  }
}

}  // namespace hypercircle::detail

#endif
