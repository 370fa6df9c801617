// The library's own graph: immutable, undirected, with positive weights and neither loops nor
// parallel edges. It models VertexListGraph, IncidenceGraph, AdjacencyGraph and EdgeListGraph.

#ifndef HYPERCIRCLE_GRAPH_COMPACT_GRAPH_HPP
#define HYPERCIRCLE_GRAPH_COMPACT_GRAPH_HPP

#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/iterator_facade.hpp>
#include <boost/property_map/property_map.hpp>
#include <hypercircle/detail/graph/storage.hpp>
#include <memory>

namespace hypercircle {

struct weighted_edge {
  std::size_t source = 0;
  std::size_t target = 0;
  double weight = 1;
};

namespace detail {

/// Symmetric rows, each ascending. Edges are numbered by their lower end, then their higher.
struct graph_data : adjacency {
  indices first_edge;            ///< of those whose lower end is i
  double weight_rounding = 0;    ///< bounds the relative error left by adding parallel edges
  bool may_be_negative = false;  ///< its maker asked for weights and leaks of either sign

  /// In one process's subdomain, the vertices from here on are others'. Their rows are
  /// empty, and half of an edge to one of them belongs to this subdomain.
  index first_ghost = none;

  index edge_count() const { return first_edge.back(); }
  index first_upper_arc(index i) const {
    return offsets[i + 1] - (first_edge[i + 1] - first_edge[i]);
  }

  /// The arc from i to j, or the edge between them; `none` if there is none.
  index find_arc(index i, index j) const;
  index find_edge(index i, index j) const;

  /// Calls visit(edge, i, j, weight), with i < j, for the edges whose lower end is in the range.
  template <class Visit>
  void each_edge(index begin, index end, Visit&& visit) const {
    for (index i = begin, e = first_edge[begin]; i < end; ++i) {
      for (index a = first_upper_arc(i); a < offsets[i + 1]; ++a)
        visit(e++, i, targets[a], weights[a]);
    }
  }
  template <class Visit>
  void each_edge(Visit&& visit) const {
    each_edge(0, size(), visit);
  }
};

struct compact_edge {
  index from = 0;
  index to = 0;
  index arc = 0;

  friend bool operator==(const compact_edge& a, const compact_edge& b) {
    return (a.from == b.from && a.to == b.to) || (a.from == b.to && a.to == b.from);
  }
  friend bool operator!=(const compact_edge& a, const compact_edge& b) { return !(a == b); }
};

/// Walks the arcs of one row, or with EachEdgeOnce the ascending arcs of all rows.
template <bool EachEdgeOnce>
class arc_iterator : public boost::iterator_facade<arc_iterator<EachEdgeOnce>, compact_edge,
                                                   boost::forward_traversal_tag, compact_edge> {
 public:
  arc_iterator() = default;
  arc_iterator(const graph_data& graph, index row, index arc)
      : graph_(&graph), row_(row), arc_(arc) {
    skip_finished_rows();
  }

 private:
  friend class boost::iterator_core_access;
  compact_edge dereference() const { return {row_, graph_->targets[arc_], arc_}; }
  bool equal(const arc_iterator& other) const { return arc_ == other.arc_; }
  void increment() {
    ++arc_;
    skip_finished_rows();
  }
  void skip_finished_rows() {
    while (EachEdgeOnce && row_ < graph_->size() && arc_ == graph_->offsets[row_ + 1]) {
      if (++row_ < graph_->size()) arc_ = graph_->first_upper_arc(row_);
    }
  }

  const graph_data* graph_ = nullptr;
  index row_ = 0;
  index arc_ = 0;
};

template <class Value>
struct compact_edge_map {
  using key_type = compact_edge;
  using value_type = Value;
  using reference = Value;
  using category = boost::readable_property_map_tag;
  const graph_data* graph = nullptr;
};
using compact_weight_map = compact_edge_map<double>;
using compact_index_map = compact_edge_map<std::size_t>;

inline double get(compact_weight_map map, compact_edge e) {
  return map.graph->weights[e.arc];
}
inline std::size_t get(compact_index_map map, compact_edge e) {
  return map.graph->find_edge(e.from, e.to);
}

/// All that an edge holds, for boost::copy_graph: its weight, in whichever form the copy keeps.
struct edge_contents {
  double weight = 0;

  operator double() const { return weight; }
  operator boost::no_property() const { return {}; }
  template <class Number, class Others>
  operator boost::property<boost::edge_weight_t, Number, Others>() const {
    return {static_cast<Number>(weight)};
  }
};
using compact_contents_map = compact_edge_map<edge_contents>;

inline edge_contents get(compact_contents_map map, compact_edge e) {
  return {map.graph->weights[e.arc]};
}

/// A vertex holds nothing, so its copy gets the default of whatever it holds.
struct vertex_contents {
  template <class Properties>
  operator Properties() const {
    return {};
  }
};
using compact_vertex_map = boost::static_property_map<vertex_contents>;

struct graph_access;

}  // namespace detail

/// Copies share their storage. Has the properties vertex_index, edge_index and edge_weight, and
/// boost::copy_graph copies it with its weights.
class compact_graph {
 public:
  using vertex_descriptor = std::size_t;
  using edge_descriptor = detail::compact_edge;
  using directed_category = boost::undirected_tag;
  using edge_parallel_category = boost::disallow_parallel_edge_tag;
  struct traversal_category : boost::vertex_list_graph_tag,
                              boost::incidence_graph_tag,
                              boost::adjacency_graph_tag,
                              boost::edge_list_graph_tag {};
  using vertex_iterator = boost::counting_iterator<std::size_t>;
  using out_edge_iterator = detail::arc_iterator<false>;
  using edge_iterator = detail::arc_iterator<true>;
  using adjacency_iterator = detail::indices::const_iterator;
  using vertices_size_type = std::size_t;
  using edges_size_type = std::size_t;
  using degree_size_type = std::size_t;
  static vertex_descriptor null_vertex() { return detail::none; }

  compact_graph() : compact_graph(0, {}) {}

  /// Drops loops and edges of weight zero, and adds parallel edges, whichever way they point.
  compact_graph(std::size_t vertex_count, const std::vector<weighted_edge>& edges);

  friend std::size_t num_vertices(const compact_graph& g) { return g.data_->size(); }
  friend std::size_t num_edges(const compact_graph& g) { return g.data_->edge_count(); }
  friend std::pair<vertex_iterator, vertex_iterator> vertices(const compact_graph& g) {
    return {vertex_iterator(0), vertex_iterator(num_vertices(g))};
  }
  friend std::pair<edge_iterator, edge_iterator> edges(const compact_graph& g) {
    return {{*g.data_, 0, 0}, {*g.data_, g.data_->size(), g.data_->offsets.back()}};
  }
  friend std::pair<out_edge_iterator, out_edge_iterator> out_edges(std::size_t v,
                                                                   const compact_graph& g) {
    const auto row = static_cast<detail::index>(v);
    return {{*g.data_, row, g.data_->offsets[v]}, {*g.data_, row, g.data_->offsets[v + 1]}};
  }
  friend std::pair<adjacency_iterator, adjacency_iterator> adjacent_vertices(
      std::size_t v, const compact_graph& g) {
    const auto first = g.data_->targets.begin();
    return {first + g.data_->offsets[v], first + g.data_->offsets[v + 1]};
  }
  friend std::size_t out_degree(std::size_t v, const compact_graph& g) {
    return g.data_->degree(static_cast<detail::index>(v));
  }
  friend std::size_t source(edge_descriptor e, const compact_graph& /*g*/) { return e.from; }
  friend std::size_t target(edge_descriptor e, const compact_graph& /*g*/) { return e.to; }

  friend boost::identity_property_map get(boost::vertex_index_t /*tag*/,
                                          const compact_graph& /*g*/) {
    return {};
  }
  friend detail::compact_index_map get(boost::edge_index_t /*tag*/, const compact_graph& g) {
    return {g.data_.get()};
  }
  friend detail::compact_weight_map get(boost::edge_weight_t /*tag*/, const compact_graph& g) {
    return {g.data_.get()};
  }
  friend detail::compact_contents_map get(boost::edge_all_t /*tag*/, const compact_graph& g) {
    return {g.data_.get()};
  }
  friend detail::compact_vertex_map get(boost::vertex_all_t /*tag*/, const compact_graph& /*g*/) {
    return {detail::vertex_contents{}};
  }
  template <class Tag, class Key>
  friend auto get(Tag tag, const compact_graph& g, const Key& key) {
    return get(get(tag, g), key);
  }

 private:
  friend struct detail::graph_access;
  explicit compact_graph(std::shared_ptr<const detail::graph_data> data) : data_(std::move(data)) {}
  std::shared_ptr<const detail::graph_data> data_;
};

namespace detail {

struct graph_access {
  static const graph_data& data(const compact_graph& g) { return *g.data_; }
  static compact_graph wrap(std::shared_ptr<const graph_data> data) {
    return compact_graph(std::move(data));
  }
};

inline const graph_data& data_of(const compact_graph& g) {
  return graph_access::data(g);
}

template <class Map>
struct compact_property {
  using type = Map;
  using const_type = Map;
};

}  // namespace detail
}  // namespace hypercircle

template <>
struct boost::property_map<hypercircle::compact_graph, boost::vertex_index_t>
    : hypercircle::detail::compact_property<boost::identity_property_map> {};
template <>
struct boost::property_map<hypercircle::compact_graph, boost::edge_index_t>
    : hypercircle::detail::compact_property<hypercircle::detail::compact_index_map> {};
template <>
struct boost::property_map<hypercircle::compact_graph, boost::edge_weight_t>
    : hypercircle::detail::compact_property<hypercircle::detail::compact_weight_map> {};
template <>
struct boost::property_map<hypercircle::compact_graph, boost::edge_all_t>
    : hypercircle::detail::compact_property<hypercircle::detail::compact_contents_map> {};
template <>
struct boost::property_map<hypercircle::compact_graph, boost::vertex_all_t>
    : hypercircle::detail::compact_property<hypercircle::detail::compact_vertex_map> {};

#endif
