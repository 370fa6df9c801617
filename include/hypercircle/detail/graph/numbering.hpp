// Numbers a graph's vertices by their position in vertices(g), and moves data between property
// maps and arrays. num_vertices is not trusted: a filtered graph reports that of its base.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_NUMBERING_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_NUMBERING_HPP

#include <algorithm>
#include <boost/graph/graph_concepts.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <hypercircle/detail/graph/assembly.hpp>
#include <hypercircle/graph/property_maps.hpp>

namespace hypercircle::detail {

template <class Graph>
using index_lookup = decltype(get(get(boost::vertex_index, std::declval<const Graph&>()),
                                  std::declval<vertex_of<Graph>>()));

/// Boost's own get takes a signed position in an array.
template <class Map, class Key>
auto fetch(const Map& map, const Key& key) {
  if constexpr (std::is_pointer_v<Map> && std::is_integral_v<Key>) {
    return map[key];
  } else {
    return get(map, key);
  }
}

template <class Map, class Key, class Value>
void store(const Map& map, const Key& key, Value value) {
  if constexpr (std::is_pointer_v<Map>) {
    map[key] = static_cast<std::remove_pointer_t<Map>>(value);
  } else if constexpr (!std::is_same_v<Map, discard>) {
    put(map, key, static_cast<typename boost::property_traits<Map>::value_type>(value));
  }
}

template <class Map>
constexpr bool holds_doubles() {
  if constexpr (std::is_same_v<Map, discard>) {
    return true;
  } else {
    return std::numeric_limits<typename boost::property_traits<Map>::value_type>::digits >= 53;
  }
}

template <class Graph>
class numbering {
  BOOST_CONCEPT_ASSERT((boost::VertexListGraphConcept<Graph>));
  BOOST_CONCEPT_ASSERT((boost::IncidenceGraphConcept<Graph>));

 public:
  using vertex = vertex_of<Graph>;

  explicit numbering(const Graph& g) : g_(&g) {
    std::size_t size = 0;
    for (const vertex v : boost::make_iterator_range(vertices(g))) {
      if constexpr (has_integer_keys()) {
        in_order_ = in_order_ && key(v) == size;
      }
      ++size;
    }
    check_graph_size(size, 0);
    size_ = static_cast<index>(size);
    if (in_order_) return;
    each_vertex([&](index i, const vertex& v) { sorted_.emplace_back(key(v), i); });
    std::sort(sorted_.begin(), sorted_.end(), before);
  }

  const Graph& graph() const { return *g_; }
  index size() const { return size_; }
  bool is_in_order() const { return in_order_; }  ///< each vertex's key is its position

  index operator()(const vertex& v) const {
    if constexpr (has_integer_keys()) {
      if (in_order_ && key(v) < size_) return static_cast<index>(key(v));
    }
    const entry sought(key(v), 0);
    const auto found = std::lower_bound(sorted_.begin(), sorted_.end(), sought, before);
    if (found == sorted_.end() || before(sought, *found))
      throw input_error("a given vertex is not in the graph", error_code::unknown_vertex);
    return found->second;
  }

  std::vector<std::size_t> positions_of(const std::vector<vertex>& listed) const {
    std::vector<std::size_t> positions;
    positions.reserve(listed.size());
    for (const vertex& v : listed) positions.push_back((*this)(v));
    return positions;
  }

  template <class Visit>
  void each_vertex(Visit&& visit) const {
    index i = 0;
    for (const vertex v : boost::make_iterator_range(vertices(*g_))) visit(i++, v);
  }

  template <class Map>
  values read(const Map& map) const {
    values x(size_);
    each_vertex([&](index i, const vertex& v) { x[i] = static_cast<double>(fetch(map, v)); });
    return x;
  }

  /// For the map of an options struct. Empty if it holds none.
  template <class MapGraph>
  std::vector<double> read_if_set(const any_vertex_map<MapGraph>& map) const {
    const values x = map ? read(map) : values{};
    return {x.begin(), x.end()};
  }

  /// Reads one map, or each of a std::vector of maps.
  template <class Map>
  std::vector<values> read_all(const std::vector<Map>& maps) const {
    std::vector<values> all;
    all.reserve(maps.size());
    for (const Map& map : maps) all.push_back(read(map));
    return all;
  }
  template <class Map>
  std::vector<values> read_all(const Map& map) const {
    return read_all(std::vector<Map>{map});
  }

  template <class Map>
  partition read_labels(const Map& map) const {
    std::vector<std::size_t> labels(size_);
    each_vertex([&](index i, const vertex& v) {
      const auto label = fetch(map, v);
      if (!(static_cast<double>(label) >= 0))
        throw input_error("vertex " + std::to_string(i) + " has a negative aggregate number");
      labels[i] = static_cast<std::size_t>(label);
    });
    return compress_labels(labels);
  }

  template <class Map, class Array>
  void write(const Map& map, const Array& x) const {
    each_vertex([&](index i, const vertex& v) { store(map, v, x[i]); });
  }

 private:
  // Node-based containers give pointers, and their vertex_index may be missing or never filled.
  static constexpr bool has_integer_keys() {
    if constexpr (std::is_integral_v<vertex> || std::is_pointer_v<vertex>) {
      return std::is_integral_v<vertex>;
    } else {
      return compiles<index_lookup, Graph>;
    }
  }
  using key_type = std::conditional_t<has_integer_keys(), std::size_t, vertex>;
  using entry = std::pair<key_type, index>;

  key_type key(const vertex& v) const {
    if constexpr (std::is_integral_v<vertex> || !has_integer_keys()) {
      return static_cast<key_type>(v);
    } else {
      return static_cast<key_type>(get(get(boost::vertex_index, *g_), v));
    }
  }
  static bool before(const entry& a, const entry& b) {
    return std::less<key_type>()(a.first, b.first);
  }

  const Graph* g_;
  index size_ = 0;
  bool in_order_ = has_integer_keys();
  std::vector<entry> sorted_;
};

/// The descriptors by their positions. It reads vertex maps when the graph is no longer there.
template <class Vertex>
class vertex_list {
 public:
  template <class Graph>
  explicit vertex_list(const numbering<Graph>& number) {
    std::vector<Vertex> all;
    all.reserve(number.size());
    number.each_vertex([&](index /*i*/, const Vertex& v) { all.push_back(v); });
    vertices_ = std::make_shared<const std::vector<Vertex>>(std::move(all));
  }

  template <class Map>
  values read(const Map& map) const {
    values x(vertices_->size());
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = static_cast<double>(fetch(map, (*vertices_)[i]));
    return x;
  }

  template <class Map>
  void write(const Map& map, const values& x) const {
    for (std::size_t i = 0; i < x.size(); ++i) store(map, (*vertices_)[i], x[i]);
  }

 private:
  std::shared_ptr<const std::vector<Vertex>> vertices_;
};

}  // namespace hypercircle::detail

#endif
