// Moves edge data between a user's graph and its compact copy.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_EDGE_TRANSFER_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_EDGE_TRANSFER_HPP

#include <hypercircle/detail/graph/view.hpp>

namespace hypercircle::detail {

/// The weights in the order of edges(g), as they were when this was made. Later changes behind the
/// user's map cannot reach them. Copies share their storage.
class line_weights {
 public:
  template <class Graph, class WeightMap>
  line_weights([[maybe_unused]] const Graph& g, [[maybe_unused]] const WeightMap& weight) {
    if constexpr (compiles<edge_listing, Graph>) {
      if (has_own_weights(g, weight)) return;
      values all;
      for (const auto& e : boost::make_iterator_range(edges(g)))
        all.push_back(static_cast<double>(get(weight, e)));
      kept_ = std::make_shared<const values>(std::move(all));
    }
  }

  /// Null where the weights are the compact graph's own, which need no copy.
  const values* kept() const { return kept_.get(); }

 private:
  std::shared_ptr<const values> kept_;
};

/// Parallel edges take shares in proportion to their weights; each of two opposite arcs stands for
/// the whole edge. Refers to the numbering and to the compact graph.
template <class Graph>
class edge_transfer {
 public:
  edge_transfer(const numbering<Graph>& number, line_weights weights, const compact_graph& compact)
      : number_(number), weights_(std::move(weights)), compact_(data_of(compact)) {}

  template <class WeightMap>
  edge_transfer(const numbering<Graph>& number, const WeightMap& weight,
                const compact_graph& compact)
      : edge_transfer(number, line_weights(number.graph(), weight), compact) {}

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
    each_share([&](const edge_of<Graph>& e, index edge, bool ascending, double share) {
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
  arc_list lines() const {
    arc_list all;
    each_line([&](const edge_of<Graph>& /*e*/, const arc& line) { all.push_back(line); });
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
    each_share([&](const edge_of<Graph>& e, index edge, bool ascending, double share) {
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
  void each_line(Visit&& visit) const {
    static_assert(an_edge_list<Graph>::value);
    const Graph& g = number_.graph();
    const values* const kept = weights_.kept();
    const std::size_t count = kept != nullptr ? kept->size() : compact_.edge_count();
    std::size_t k = 0;
    for (const auto& e : boost::make_iterator_range(edges(g))) {
      if (k == count) refuse_change();
      const index i = number_(source(e, g));
      const index j = number_(target(e, g));
      const index own = kept != nullptr ? 0 : compact_.find_arc(i, j);
      if (own == none) refuse_change();
      visit(e, arc{i, j, kept != nullptr ? (*kept)[k] : compact_.weights[own]});
      ++k;
    }
    if (k != count) refuse_change();
  }

  template <class Visit>
  void each_share(Visit&& visit) const {
    each_line([&](const edge_of<Graph>& e, const arc& line) {
      const auto [i, j, weight] = line;
      const index a = is_zero_weight(weight) ? none : compact_.find_arc(i, j);
      visit(e, a == none ? none : compact_.find_edge(i, j), i < j,
            a == none ? 0 : weight / compact_.weights[a]);
    });
  }

  [[noreturn]] static void refuse_change() {
    throw input_error("the graph's edges have changed since its weights were read");
  }

  const numbering<Graph>& number_;
  line_weights weights_;
  const graph_data& compact_;
};

}  // namespace hypercircle::detail

#endif
