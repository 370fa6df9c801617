// One weighted 6 by 5 grid, held in every kind of BGL graph, must give the same bits.

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/adjacency_matrix.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/filtered_graph.hpp>
#include <boost/graph/grid_graph.hpp>

#include "support/every_algorithm.hpp"
#include "support/town_plan.hpp"

BOOST_AUTO_TEST_SUITE(graph_types_test)
using namespace support;

constexpr std::size_t size = 30;
using ends = std::pair<std::size_t, std::size_t>;

std::vector<ends> grid_edges() {
  std::vector<ends> list;
  for (std::size_t i = size; i-- > 0;) {
    if (i % 6 < 5) list.emplace_back(i, i + 1);
    if (i + 6 < size) list.emplace_back(i + 6, i);
  }
  return list;
}

template <bool HasEdgeList = true, class Graph>
numbers results_on(const Graph& g) {
  return every_algorithm<Graph>(g).template results<HasEdgeList>();
}

struct reference {
  std::vector<ends> list = grid_edges();
  using plain = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
  numbers expected = results_on(plain(list.begin(), list.end(), size));
};

BOOST_FIXTURE_TEST_CASE(list_without_an_index_and_with_a_loop, reference) {
  list.emplace_back(4, 4);
  const boost::adjacency_list<boost::listS, boost::listS, boost::undirectedS> g(list.begin(),
                                                                                list.end(), size);
  BOOST_TEST(close(results_on(g), expected, 0));
}

BOOST_FIXTURE_TEST_CASE(matrix, reference) {
  BOOST_TEST(
      close(results_on(boost::adjacency_matrix<boost::undirectedS>(list.begin(), list.end(), size)),
            expected, 0));
}

struct is_past_the_first_three {
  bool operator()(std::size_t v) const { return v >= 3; }
};

BOOST_FIXTURE_TEST_CASE(filtered, reference) {
  plain base(size + 3);
  for (const auto& [i, j] : list) add_edge(i + 3, j + 3, base);
  add_edge(1, 20, base);
  BOOST_TEST(close(
      results_on(boost::make_filtered_graph(base, boost::keep_all{}, is_past_the_first_three{})),
      expected, 0));
}

BOOST_FIXTURE_TEST_CASE(grid, reference) {
  BOOST_TEST(
      close(results_on(boost::grid_graph<2>(boost::array<std::size_t, 2>{{6, 5}})), expected, 0));
}

BOOST_FIXTURE_TEST_CASE(compressed_rows_with_one_arc_or_both, reference) {
  using rows = boost::compressed_sparse_row_graph<>;
  BOOST_TEST(
      close(results_on(rows(boost::edges_are_unsorted_multi_pass, list.begin(), list.end(), size)),
            expected, 0));
  for (const auto& [i, j] : grid_edges()) list.emplace_back(j, i);
  const rows both(boost::edges_are_unsorted_multi_pass, list.begin(), list.end(), size);
  BOOST_TEST(close(results_on(both), expected, 0));
  const auto lopsided = boost::make_function_property_map<rows::edge_descriptor>(
      [&](auto e) { return 1.0 + static_cast<double>(source(e, both)); });
  BOOST_TEST(refuses([&] { hc::match_vertices(both, lopsided, hc::discard{}); },
                     "in the other direction"));
}

BOOST_FIXTURE_TEST_CASE(own_type, reference) {
  town::plan plan;
  for (std::size_t i = 0; i < size; ++i) plan.crossings.push_back({static_cast<int>(i)});
  for (const auto& [i, j] : list) {
    plan.streets[plan.crossings[i]].emplace_back(plan.crossings[i], plan.crossings[j]);
    plan.streets[plan.crossings[j]].emplace_back(plan.crossings[j], plan.crossings[i]);
  }
  BOOST_TEST(
      close(results_on<false>(plan), results_on<false>(plain(list.begin(), list.end(), size)), 0));
}

BOOST_AUTO_TEST_SUITE_END()
