// Small property maps: unit weights, a sink, and weights that bring conditions or may be negative.

#ifndef HYPERCIRCLE_GRAPH_PROPERTY_MAPS_HPP
#define HYPERCIRCLE_GRAPH_PROPERTY_MAPS_HPP

#include <functional>
#include <hypercircle/detail/graph/concepts.hpp>
#include <tuple>
#include <utility>
#include <vector>

namespace hypercircle {

/// Gives every edge the weight 1.
struct unit_weight {
  using key_type = void;  // any, as for boost::static_property_map
  using value_type = double;
  using reference = double;
  using category = boost::readable_property_map_tag;

  template <class Edge>
  friend double get(unit_weight /*map*/, const Edge& /*edge*/) {
    return 1;
  }
};

/// Stands in for an output that is not wanted.
struct discard {
  using key_type = void;
  using value_type = double;
  using reference = void;
  using category = boost::writable_property_map_tag;

  template <class Key, class Value>
  friend void put(discard /*map*/, const Key& /*key*/, const Value& /*value*/) {}
};

/// Fixed (Dirichlet) vertices with their values, and conductances from vertices to ground.
template <class Graph>
struct boundary {
  std::vector<std::pair<detail::vertex_of<Graph>, double>> fixed;
  std::vector<std::pair<detail::vertex_of<Graph>, double>> leaks;

  /// Pairs joined by a short, which has no resistance, and so at one potential.
  std::vector<std::pair<detail::vertex_of<Graph>, detail::vertex_of<Graph>>> merged = {};

  /// For a matrix as a code assembled it. Each Dirichlet row fixes its vertex at the load there
  /// over this number. If the matrix is negated, the other loads count with the opposite sign.
  std::vector<std::pair<detail::vertex_of<Graph>, double>> dirichlet_rows = {};
  bool is_negated = false;

  /// Voltage sources: the first vertex's potential is this much above the second's.
  std::vector<std::tuple<detail::vertex_of<Graph>, detail::vertex_of<Graph>, double>> drops = {};

  /// Fixed vertices that only set the level of the potentials, as a grid's reference buses do.
  /// Resistances and eigenpairs do not hold them, and reduce never joins two.
  std::vector<detail::vertex_of<Graph>> references = {};
};

/// Holds any readable property map from a graph's vertices to numbers, or none. It lets an options
/// struct have such a member.
template <class Graph>
class any_vertex_map {
 public:
  using key_type = detail::vertex_of<Graph>;
  using value_type = double;
  using reference = double;
  using category = boost::readable_property_map_tag;

  any_vertex_map() = default;

  template <class Map, std::enable_if_t<!std::is_same_v<Map, any_vertex_map>, int> = 0>
  any_vertex_map(Map map)
      : at_([map](const key_type& v) {
          using ::get;
          return static_cast<double>(get(map, v));
        }) {
    static_assert(detail::vertex_input<Map, Graph>::value);
  }

  explicit operator bool() const { return static_cast<bool>(at_); }
  friend double get(const any_vertex_map& map, const key_type& v) { return map.at_(v); }

 private:
  std::function<double(const key_type&)> at_;
};

namespace detail {

template <class WeightMap, class Graph>
struct bounded_weight {
  using key_type = edge_of<Graph>;
  using value_type = double;
  using reference = double;
  using category = boost::readable_property_map_tag;

  WeightMap weight;
  boundary<Graph> conditions;

  friend double get(const bounded_weight& map, const edge_of<Graph>& edge) {
    using ::get;
    return static_cast<double>(get(map.weight, edge));
  }
};

template <class WeightMap>
struct signed_weight {
  using key_type = void;  // whatever the inner map takes
  using value_type = double;
  using reference = double;
  using category = boost::readable_property_map_tag;

  WeightMap weight;

  template <class Edge>
  friend double get(const signed_weight& map, const Edge& edge) {
    using ::get;
    return static_cast<double>(get(map.weight, edge));
  }
};

/// What a stack of adaptors says, whatever their order and depth: whether one allows negative
/// weights, the map under them all, and each set of conditions from the inside out.
template <class WeightMap>
struct adaptors {
  static constexpr bool allow_negative = false;
  static constexpr bool bring_conditions = false;
  static const WeightMap& innermost(const WeightMap& weight) { return weight; }
  template <class Visit>
  static void each_boundary(const WeightMap& /*weight*/, Visit&& /*visit*/) {}
};

template <class WeightMap>
struct adaptors<signed_weight<WeightMap>> {
  using inner = adaptors<WeightMap>;
  static constexpr bool allow_negative = true;
  static constexpr bool bring_conditions = inner::bring_conditions;
  static const auto& innermost(const signed_weight<WeightMap>& map) {
    return inner::innermost(map.weight);
  }
  template <class Visit>
  static void each_boundary(const signed_weight<WeightMap>& map, Visit&& visit) {
    inner::each_boundary(map.weight, visit);
  }
};

template <class WeightMap, class Graph>
struct adaptors<bounded_weight<WeightMap, Graph>> {
  using inner = adaptors<WeightMap>;
  static constexpr bool allow_negative = inner::allow_negative;
  static constexpr bool bring_conditions = true;
  static const auto& innermost(const bounded_weight<WeightMap, Graph>& map) {
    return inner::innermost(map.weight);
  }
  template <class Visit>
  static void each_boundary(const bounded_weight<WeightMap, Graph>& map, Visit&& visit) {
    inner::each_boundary(map.weight, visit);
    visit(map.conditions);
  }
};

}  // namespace detail

/// Lets weights and leaks be negative, for solve, certify, effective_resistance and reduce.
template <class WeightMap>
detail::signed_weight<WeightMap> allow_negative(WeightMap weight) {
  return {std::move(weight)};
}

/// Pass the result wherever a weight map is expected, to pose the problem with these conditions.
/// They add to any that `weight` already brings.
template <class WeightMap, class Graph>
detail::bounded_weight<WeightMap, Graph> with_boundary(WeightMap weight,
                                                       boundary<Graph> conditions) {
  return {std::move(weight), std::move(conditions)};
}

}  // namespace hypercircle

#endif
