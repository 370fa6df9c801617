// Matrix Market, METIS and DIMACS.

#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(matrix_formats_test)
using namespace support;

std::string matrix(const std::string& kind, const std::string& body) {
  return "%%MatrixMarket matrix " + kind + "\n% a comment\n" + body;
}
std::string symmetric(const std::string& body) {
  return matrix("coordinate real symmetric", body);
}

BOOST_AUTO_TEST_CASE(every_form_of_one_matrix) {
  for (const std::string& text :
       {symmetric("3 3 2\n2 1 2\n3 2 5\n"), symmetric("3 3 3\n\n1 2 0.2D+01\n2 2 7\n 3\t2  +5."),
        matrix("coordinate integer general", "3 3 4\n1 2 2\n2 1 2\n2 3 5\n3 2 5\n"),
        matrix("Coordinate REAL general", "3 3 3\n1 2 1\n1 2 1\n3 2 5\n"),
        matrix("array real general", "3 3\n0\n2\n0\n2\n0\n5\n0\n5\n0\n"),
        matrix("array real symmetric", "3 3\n2\n-2\n0\n7\n-5\n5\n"),
        symmetric("3 3 5\n1 1 2\n2 1 -2\n2 2 7\n3 2 -5\n3 3 5\n")}) {
    BOOST_TEST(graph_in(text) == "3: 1-2=2 2-3=5");
  }
  BOOST_TEST(graph_in(matrix("coordinate pattern symmetric", "4 4 2\n1 1\n2 1\n")) == "4: 1-2=1");
  BOOST_TEST(has_note(parse(symmetric("2 2 1\n2 1 3\n")).notes, "adjacency"));
}

BOOST_AUTO_TEST_CASE(an_excess_is_a_leak_but_rounding_is_not) {
  BOOST_TEST(graph_in(symmetric("2 2 3\n1 1 1.000001\n2 1 -1\n2 2 3\n")) == "2: 1-2=1 1~1e-06 2~2");
  BOOST_TEST(graph_in(symmetric("2 2 2\n1 1 4\n2 2 3\n")) == "2: 1~4 2~3");
  const auto with_diagonal = [](const std::string& first, const std::string& middle) {
    return parse(symmetric("3 3 5\n1 1 " + first + "\n2 1 -0.333333\n2 2 " + middle +
                           "\n3 2 -0.333333\n3 3 0.333333\n"));
  };
  // Only a row that falls short shows that the printed digits were rounded.
  BOOST_TEST(with_diagonal("0.333333", "0.666667").conditions.leaks.size() == 1U);
  const hc::graph_file rounded = with_diagonal("0.333334", "0.666665");
  BOOST_TEST(rounded.conditions.leaks.empty());
  BOOST_TEST(has_note(rounded.notes, "set the diagonal of 2 rows"));
  BOOST_TEST(
      rejects(symmetric("2 2 3\n1 1 0.9\n2 1 -1\n2 2 1\n"), "row 1 is not diagonally dominant"));
}

BOOST_AUTO_TEST_CASE(matrices_that_are_no_graphs) {
  BOOST_TEST(rejects(symmetric("3 3 2\n2 1 1\n3 1 -4\n"),
                     "g:5: the signs are mixed: entry (2, 1) is 1, but entry (3, 1) is -4"));
  BOOST_TEST(rejects(matrix("coordinate complex general", "2 2 1\n1 2 1 5\n"),
                     "complex, as in the entry '1 2 1 5'"));
  BOOST_TEST(rejects(matrix("coordinate real general", "2 3 0\n"), "2 by 3"));
  BOOST_TEST(rejects(symmetric("2 2 1\n2 1 nan\n"), "entry (2, 1) is nan"));
  BOOST_TEST(rejects(symmetric("2 2 1\n3 1 1\n"), "g:4: '3' is not an index from 1 to 2"));
  BOOST_TEST(rejects(symmetric("2 2 1\n2 1 1\n2 1 1\n"), "more entries"));
  BOOST_TEST(rejects("2 2 1\n2 1 1\n", "banner", "g.mtx"));
}

BOOST_AUTO_TEST_CASE(headers_are_not_trusted) {
  BOOST_TEST(rejects(symmetric("9 9 1999999999\n2 1 1\n"), "ends after 1 entry"));
  BOOST_TEST(rejects(symmetric("1999999999 1999999999 1\n2 1 1\n"), "10 million vertices"));
  BOOST_TEST(rejects(symmetric("99999999999999999999 9 1\n"), "limit of 2 billion"));
  BOOST_TEST(
      rejects(matrix("array real general", "1000000000 1000000000\n1\n"), "ends after 1 entry"));
  BOOST_TEST(rejects("1999999999 1\n2\n1\n", "ends after 2 vertex lines", "g.graph"));
  BOOST_TEST(rejects("p sp 1999999999 1\na 1 2 1\n", "10 million vertices"));
}

BOOST_AUTO_TEST_CASE(metis_with_every_fmt) {
  BOOST_TEST(graph_in("% c\n4 2\n2\n1 4\n% c\n\n2\n") == "4: 1-2=1 2-4=1");
  BOOST_TEST(graph_in("3 1\n\n3\n2\n\n\n", "g.graph") == "3: 2-3=1");
  for (const std::string text :
       {"3 2 1\n2 7\n1 7 3 4\n2 4\n", "3 2 011\n9 2 7\n9 1 7 3 4\n0 2 4\n",
        "3 2 11 2\n9 9 2 7\n9 9 1 7 3 4\n9 9 2 4\n", "3 2 101\n1 2 7\n2 1 7 3 4\n3 2 4\n",
        "3 2 111 2\n5 9 9 2 7\n5 9 9 1 7 3 4\n5 9 9 2 4", "3 2 1\n\n2 7\n\n1 7 3 4\n\n2 4\n\n"}) {
    BOOST_TEST(graph_in(text, "g.graph") == "3: 1-2=7 2-3=4");
  }
  BOOST_TEST(graph_in("3 1 10\n4 2\n4 1\n4\n", "g.graph") == "3: 1-2=1");
}

BOOST_AUTO_TEST_CASE(metis_faults) {
  BOOST_TEST(rejects("3 1\n2\n3\n\n", "g.graph:2: vertex 1 lists 2, which does not list it back",
                     "g.graph"));
  BOOST_TEST(rejects("2 2\n2\n1\n", "promises 2 edges", "g.graph"));
  BOOST_TEST(rejects("2 1 1\n2 3\n1 4\n", "weight 3, but 4", "g.graph"));
  BOOST_TEST(rejects("2 1\n2\n1\n1\n", "more vertex lines", "g.graph"));
  BOOST_TEST(code_of([] { parse("4 4\n2 4\n1 3\n2 4\n1 3\n"); }) == "metis_or_edge_list");
}

BOOST_AUTO_TEST_CASE(dimacs) {
  const std::string roads = "c roads\np sp 3 4\na 1 2 4\na 2 1 4\na 2 3 2\na 2 3 2\n";
  BOOST_TEST(graph_in(roads) == "3: 1-2=0.25 2-3=1");
  hc::read_options as_conductances;
  as_conductances.overrides_names = true;
  BOOST_TEST(graph_in(roads, "g", as_conductances) == "3: 1-2=4 2-3=4");
  BOOST_TEST(graph_in("p max 2 1\na 1 2 4\n") == "2: 1-2=4");
  BOOST_TEST(rejects("p sp 2 2\na 1 2 1\n", "promises 2"));
}

BOOST_AUTO_TEST_CASE(written_graphs_read_back) {
  const scratch folder;
  for (const double leak : {0.0, 1e-7}) {
    const hc::graph_file original{
        {hc::generate_graph("grid:4x3,decades=3"), {{}, {{5, leak}}}}, hc::vertex_names(12), {}};
    hc::write_graph(folder.path("g.mtx"), original.graph, original.weight());
    hc::graph_file copy = hc::read_graph(folder.path("g.mtx"));
    BOOST_TEST(copy.conditions.leaks.size() == (leak > 0 ? 1 : 0));
    copy.conditions.leaks.resize(1, {5, 0});
    BOOST_TEST(describe(copy) == describe(original));
  }
}

BOOST_AUTO_TEST_SUITE_END()
