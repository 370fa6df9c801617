// Two ways to reach a user's graph: a view that walks it in place, and a compact copy.

#ifndef HYPERCIRCLE_GRAPH_VIEW_HPP
#define HYPERCIRCLE_GRAPH_VIEW_HPP

#include <hypercircle/graph/numbering.hpp>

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
bool may_be_negative(const WeightMap& /*weight*/) {
  return false;
}
template <class WeightMap>
bool may_be_negative(const signed_weight<WeightMap>& /*weight*/) {
  return true;
}
inline bool may_be_negative(const compact_weight_map& weight) {
  return weight.graph->may_be_negative;
}

template <class WeightMap, class Graph>
bool may_be_negative(const bounded_weight<WeightMap, Graph>& bounded) {
  return may_be_negative(bounded.weight);
}

/// A negative weight needs the consent of both the weight map and the algorithm.
template <class Graph, class WeightMap>
compact_graph compact_copy(const numbering<Graph>& number, const WeightMap& weight,
                           symmetrize rule = symmetrize::refuse, signs allowed = signs::positive) {
  const Graph& g = number.graph();
  if constexpr (std::is_same_v<WeightMap, compact_weight_map> &&
                std::is_same_v<Graph, compact_graph>) {
    if (allowed == signs::positive) require_positive(*weight.graph, "this algorithm");
    if (weight.graph == &data_of(g)) return g;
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

/// Moves edge data between a user's graph and its compact copy. Parallel edges take shares in
/// proportion to their weights; each of two opposite arcs stands for the whole edge.
template <class Graph, class WeightMap>
class edge_transfer {
 public:
  edge_transfer(const numbering<Graph>& number, const WeightMap& weight,
                const compact_graph& compact)
      : number_(number), weight_(weight), compact_(data_of(compact)) {}

  /// A flux counts from source(e) to target(e); in the array, from the lower vertex to the higher.
  template <class Map>
  void write_flux(const Map& map, const values& flux) const {
    write(map, flux, -1);
  }
  template <class Map>
  void write_amount(const Map& map, const values& amount) const {
    write(map, amount, 1);
  }

  template <class Map>
  values read_flux(const Map& map) const {
    values flux(compact_.edge_count(), 0.0);
    values shares(flux.size(), 0.0);
    each([&](const edge_of<Graph>& e, index edge, bool ascending, double share) {
      if (edge == none) return;
      flux[edge] += (ascending ? 1 : -1) * static_cast<double>(get(map, e));
      shares[edge] += share;
    });
    for (std::size_t e = 0; e < flux.size(); ++e) {
      if (shares[e] > 1.5) flux[e] /= 2;
    }
    return flux;
  }

  /// The edges as they were given, in the order of edges(g), and the way back for their values.
  array<arc> lines() const {
    array<arc> all;
    const Graph& g = number_.graph();
    for (const auto& e : boost::make_iterator_range(edges(g)))
      all.push_back(
          {number_(source(e, g)), number_(target(e, g)), static_cast<double>(get(weight_, e))});
    return all;
  }
  template <class Map>
  void write_lines(const Map& map, const values& x) const {
    std::size_t k = 0;
    for (const auto& e : boost::make_iterator_range(edges(number_.graph()))) store(map, e, x[k++]);
  }

  /// Calls use(e, value) in the order of edges(g).
  template <class Use>
  void each_value(const values& x, double descending_sign, Use&& use) const {
    each([&](const edge_of<Graph>& e, index edge, bool ascending, double share) {
      use(e, edge == none ? 0 : (ascending ? 1 : descending_sign) * share * x[edge]);
    });
  }

 private:
  template <class Map>
  void write([[maybe_unused]] const Map& map, const values& x,
             [[maybe_unused]] double descending_sign) const {
    if constexpr (!std::is_same_v<Map, discard>) {
      each_value(x, descending_sign,
                 [&](const edge_of<Graph>& e, double value) { store(map, e, value); });
    }
  }

  template <class Visit>
  void each(Visit&& visit) const {
    static_assert(an_edge_list<Graph>::value);
    const Graph& g = number_.graph();
    for (const auto& e : boost::make_iterator_range(edges(g))) {
      const index i = number_(source(e, g));
      const index j = number_(target(e, g));
      const auto weight = static_cast<double>(get(weight_, e));
      const index a = is_zero_weight(weight) ? none : compact_.find_arc(i, j);
      visit(e, a == none ? none : compact_.find_edge(i, j), i < j,
            a == none ? 0 : weight / compact_.weights[a]);
    }
  }

  const numbering<Graph>& number_;
  const WeightMap& weight_;
  const graph_data& compact_;
};

}  // namespace hypercircle::detail

#endif
