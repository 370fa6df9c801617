// Our graphs and maps in Boost's own algorithms and concept checks.

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/copy.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>

#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(boost_algorithms_test)
using namespace support;

template <class WeightMap>
double distance_to_last(const hc::compact_graph& g, WeightMap weight) {
  BOOST_CONCEPT_ASSERT(
      (boost::ReadablePropertyMapConcept<WeightMap, hc::compact_graph::edge_descriptor>));
  numbers distance(num_vertices(g));
  const auto map = boost::make_iterator_property_map(distance.begin(), get(boost::vertex_index, g));
  boost::dijkstra_shortest_paths(g, 0, boost::weight_map(weight).distance_map(map));
  return distance.back();
}

BOOST_AUTO_TEST_CASE(dijkstra_takes_every_weight_map) {
  const hc::grounded_graph system{path_of({1, 2, 4}), {{{0, 1}}, {}}};
  const hc::compact_graph& g = system.graph;
  BOOST_TEST(distance_to_last(g, hc::unit_weight{}) == 3);
  BOOST_TEST(distance_to_last(g, weights(g)) == 7);
  BOOST_TEST(distance_to_last(g, system.weight()) == 7);
  BOOST_TEST(distance_to_last(g, hc::allow_negative(system.weight())) == 7);
  BOOST_TEST(distance_to_last(g, hc::allow_negative(hc::unit_weight{})) == 3);
  BOOST_CONCEPT_ASSERT((boost::WritablePropertyMapConcept<hc::discard, std::size_t>));
  BOOST_CONCEPT_ASSERT(
      (boost::ReadablePropertyMapConcept<hc::any_vertex_map<hc::compact_graph>, std::size_t>));
}

struct bus {
  std::string name = "unnamed";
};
template <class Vertex, class Edge>
using list_of = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, Vertex, Edge>;

BOOST_AUTO_TEST_CASE(copy_graph_takes_a_reduced_graph_with_its_weights) {
  const hc::compact_graph g = hc::generate_graph("grid:8x8");
  labels aggregate(64);
  hc::reduction_options options;
  options.max_aggregates = 9;
  const auto model = hc::reduce(g, weights(g), hc::no_loads{}, aggregate.data(), options);

  list_of<boost::no_property, boost::property<boost::edge_weight_t, double>> tagged;
  list_of<bus, double> bundled;
  list_of<boost::no_property, boost::no_property> bare;
  boost::copy_graph(model.graph, tagged);
  boost::copy_graph(model.graph, bundled);
  boost::copy_graph(model.graph, bare);
  BOOST_TEST(num_edges(bare) == num_edges(model.graph));
  BOOST_TEST(bundled[8].name == "unnamed");
  for (const auto e : boost::make_iterator_range(edges(model.graph))) {
    const std::size_t a = source(e, model.graph);
    const std::size_t b = target(e, model.graph);
    BOOST_TEST(get(boost::edge_weight, tagged, edge(a, b, tagged).first) == get(model.weight(), e));
    BOOST_TEST(bundled[edge(a, b, bundled).first] == get(model.weight(), e));
  }
}

BOOST_AUTO_TEST_SUITE_END()
