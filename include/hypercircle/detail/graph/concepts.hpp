// What the algorithms ask of their arguments. A wrong type fails here, with one plain sentence.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_CONCEPTS_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_CONCEPTS_HPP

#include <boost/graph/graph_traits.hpp>
#include <boost/property_map/property_map.hpp>
#include <type_traits>
#include <vector>

namespace hypercircle::detail {

template <class Graph>
using vertex_of = typename boost::graph_traits<Graph>::vertex_descriptor;
template <class Graph>
using edge_of = typename boost::graph_traits<Graph>::edge_descriptor;

template <class Void, template <class...> class Expression, class... Types>
struct detect : std::false_type {};
template <template <class...> class Expression, class... Types>
struct detect<std::void_t<Expression<Types...>>, Expression, Types...> : std::true_type {};
template <template <class...> class Expression, class... Types>
inline constexpr bool compiles = detect<void, Expression, Types...>::value;

using ::get;  // Boost declares get and put for pointers in the global namespace.
using ::put;

template <class Graph>
using traversal = decltype(out_edges(*vertices(std::declval<const Graph&>()).first,
                                     std::declval<const Graph&>()));
template <class Graph>
using edge_listing = decltype(edges(std::declval<const Graph&>()));
template <class Map, class Key>
using reading =
    decltype(static_cast<double>(get(std::declval<const Map&>(), std::declval<const Key&>())));
template <class Map, class Key>
using writing = decltype(put(std::declval<const Map&>(), std::declval<const Key&>(), 0));

// Boost's own get and put accept any key, and fail only inside. They pass it to operator[].
template <class Reference, class Map>
void is_boost_map(const boost::put_get_helper<Reference, Map>& map);
template <class Map>
using boost_mapping = decltype(is_boost_map(std::declval<const Map&>()));
template <class Map, class Key>
using subscripting = decltype(std::declval<const Map&>()[std::declval<const Key&>()]);

template <class Map, class Key>
constexpr bool takes_key() {
  if constexpr (std::is_pointer_v<Map>) {
    return std::is_integral_v<Key>;
  } else if constexpr (compiles<boost_mapping, Map>) {
    return compiles<subscripting, Map, Key>;
  } else {
    return true;
  }
}

template <class Map, class Key>
constexpr bool is_readable() {
  if constexpr (std::is_void_v<Key>) {
    return true;  // No graph: that is reported once, elsewhere.
  } else if constexpr (!takes_key<Map, Key>()) {
    return false;
  } else {
    return compiles<reading, Map, Key>;
  }
}

template <class Map, class Key>
constexpr bool is_writable() {
  if constexpr (std::is_void_v<Key>) {
    return true;
  } else if constexpr (!takes_key<Map, Key>()) {
    return false;
  } else {
    return compiles<writing, Map, Key> && !std::is_const_v<std::remove_pointer_t<Map>>;
  }
}

template <class Graph>
struct a_graph : std::bool_constant<compiles<traversal, Graph>> {
  static_assert(a_graph::value,
                "hypercircle: the graph must model VertexListGraph and IncidenceGraph");
};

template <class Graph>
struct an_edge_list : std::bool_constant<compiles<edge_listing, Graph>> {
  static_assert(an_edge_list::value,
                "hypercircle: data on edges needs a graph that models EdgeListGraph");
};

template <class Map, class Graph>
struct edge_input : std::bool_constant<is_readable<Map, edge_of<Graph>>()> {
  static_assert(edge_input::value,
                "hypercircle: expected a readable property map from edges to numbers");
};

template <class Map, class Graph>
struct a_weight_map : std::bool_constant<is_readable<Map, edge_of<Graph>>()> {
  static_assert(a_weight_map::value,
                "hypercircle: the weight must be a readable property map from edges to numbers; "
                "it comes straight after the graph, before any load");
};

template <class Map, class Graph>
struct edge_output : std::bool_constant<is_writable<Map, edge_of<Graph>>()> {
  static_assert(edge_output::value,
                "hypercircle: expected a writable property map from edges to numbers");
};

template <class Map, class Graph>
struct vertex_input : std::bool_constant<is_readable<Map, vertex_of<Graph>>()> {
  static_assert(vertex_input::value,
                "hypercircle: expected a readable property map from vertices to numbers "
                "(for a std::vector, pass its data())");
};

template <class Map, class Graph>
struct vertex_output : std::bool_constant<is_writable<Map, vertex_of<Graph>>()> {
  static_assert(vertex_output::value,
                "hypercircle: expected a writable property map from vertices to numbers "
                "(for a std::vector, pass its data())");
};

/// One property map, or a std::vector of them.
template <class Maps, class Graph>
struct vertex_inputs : vertex_input<Maps, Graph> {};
template <class Map, class Graph>
struct vertex_inputs<std::vector<Map>, Graph> : vertex_input<Map, Graph> {};

template <class... Checks>
using require = std::enable_if_t<std::conjunction_v<Checks...>, int>;

template <class Graph, class WeightMap, class... Checks>
using require_weighted = require<a_graph<Graph>, a_weight_map<WeightMap, Graph>, Checks...>;

}  // namespace hypercircle::detail

#endif
