#include <cfloat>

#include "io/text/output_file.hpp"
#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(vector_file_test)
using namespace support;
using columns = std::vector<numbers>;

struct three_vertices : scratch {
  columns in(const std::string& text) const {
    return hc::read_vectors(write("v", text), names).columns;
  }
  result rejected(const std::string& text, const std::string& part) const {
    return refuses([&] { in(text); }, part);
  }
  hc::vertex_names names{3};
};

BOOST_FIXTURE_TEST_CASE(every_form_of_one_vector, three_vertices) {
  for (const std::string text :
       {"0.5\n0\n-2\n", "\xef\xbb\xbfload\r\n5D-1\r\n\r\n0\r\n-2", "0,5\n0\n-2,0\n",
        "Loads of May\nVERTEX;LOAD\n3;-2\n1;0,5\n", "3.000e+00 -2\n1 +.5\n",
        "# c\n\"1\",\"0.5\"\n3,\u22122\n", "1\t0,5\n3\t-2\n",
        "%%MatrixMarket matrix array real general\n3 1\n0.5\n0\n-2\n",
        "%%MatrixMarket vector coordinate real general\n3 2\n1 0.5\n3 -2\n"}) {
    BOOST_TEST_CONTEXT(text) {
      BOOST_TEST((in(text) == columns{{0.5, 0, -2}}));
    }
  }
  BOOST_TEST((in("vertex,a,b\n2,1,5\n") == columns{{0, 1, 0}, {0, 5, 0}}));
  BOOST_TEST((in("0.5 1\n0 1\n-0.5 -2\n") == columns{{0.5, 0, -0.5}, {1, 1, -2}}));
}

BOOST_FIXTURE_TEST_CASE(the_header_may_put_the_vertex_anywhere, three_vertices) {
  BOOST_TEST((in("load,Vertex\n2,1\n3,2\n1,3\n") == columns{{2, 3, 1}}));
  BOOST_TEST((in(",node,load\n0,3,0.5\n1,1,2\n") == columns{{2, 0, 0.5}}));
}

BOOST_FIXTURE_TEST_CASE(a_spoiled_first_row_is_no_heading, three_vertices) {
  names = parse("a,b\nb,c\n", "g.csv").names;
  BOOST_TEST(rejected("vertex,load\na,n/a\nb,1\n", "v:2: 'n/a'"));
  BOOST_TEST(rejected("vertex,load\na,\nb,1\n", "v:2: field 2 is missing"));
  BOOST_TEST(rejected("vertex,load\nx,n/a\nb,1\n", "v:2: the graph has no vertex 'x'"));
  BOOST_TEST(rejected("a,#DIV/0!\nb,1\n", "v:1: '#DIV/0!'"));
  BOOST_TEST(rejected(",place,load\n0,\n1,b,1\n", "v:2:"));
}

BOOST_FIXTURE_TEST_CASE(faults, three_vertices) {
  BOOST_TEST(rejected("1\n2\n", "ends after 2 rows, but the graph has 3 vertices"));
  BOOST_TEST(rejected("1\n2\n3\n4\n", "v:4: there are more rows"));
  BOOST_TEST(rejected("1,1\n2,0\n9,1\n", "v:3: the graph has no vertex '9'"));
  BOOST_TEST(rejected("0,1\n1,0\n2,1\n", "no vertex '0'"));
  BOOST_TEST(rejected("x,1\n2,-1\n", "no vertex 'x'"));
  BOOST_TEST(rejected("1,1\n1,2\n", "listed twice"));
  BOOST_TEST(rejected("1\nnan\n3\n", "v:2: 'nan' is not a finite number"));
  BOOST_TEST(rejected("1,abc\n2,1\n", "'abc'"));
  BOOST_TEST(rejected("", "no values"));
  BOOST_TEST(refuses([&] { hc::read_vectors(path("absent"), names); }, "cannot open"));
}

BOOST_FIXTURE_TEST_CASE(every_double_and_every_label_reads_back, three_vertices) {
  std::string gml = "graph [";
  const std::vector<std::string> odd{"=SUM(A1)",
                                     "'=x",
                                     "-5",
                                     "+1",
                                     "@a",
                                     "a,b",
                                     "say &quot;hi&quot;",
                                     "#tag",
                                     " padded ",
                                     "two&#10;lines",
                                     "007",
                                     "vertex",
                                     "ü;|",
                                     "%",
                                     "{"};
  for (std::size_t k = 0; k < odd.size(); ++k)
    gml += " node [ id " + std::to_string(k) + " label \"" + odd[k] + "\" ]";
  const hc::vertex_names odd_names = parse(gml + "]").names;
  BOOST_TEST(odd_names[9] == "two\nlines");
  const numbers values{
      1, 2,    3, 0.1, 1.0 / 3, -DBL_MAX, DBL_MIN, DBL_TRUE_MIN, 1e15, 123456789012345678.0,
      0, 1e-7, 5, 6,   7};
  const numbers counting{1, 2, 3};
  for (const char* name : {"v.csv", "v.mtx", "v.txt"}) {
    for (const auto& [known, written] : {std::pair{odd_names, columns{values}},
                                         {odd_names, columns{values, values}},
                                         {names, columns{counting, counting}}}) {
      hc::write_vectors(path(name), known, written);
      BOOST_TEST((hc::read_vectors(path(name), known).columns == written), name);
    }
  }
  hc::write_vectors(path("v.csv"), odd_names, {values});
  for (const char* start : {"\n=", "\n+", "\n@", "\n\"="})
    BOOST_TEST(!contains(read("v.csv"), start));
}

BOOST_FIXTURE_TEST_CASE(an_unfinished_write_leaves_the_old_file_whole, three_vertices) {
  write("v", "old");
  {
    hc::detail::output_file out(path("v"));
    out << std::string(1'000'000, 'x');
    BOOST_TEST(read("v") == "old");
  }
  BOOST_TEST(read("v") == "old");
  BOOST_TEST(file_count() == 1);
  std::filesystem::create_symlink("v", path("link"));
  hc::write_vectors(path("link"), names, {{1, 2, 3}});
  BOOST_TEST(read("v") == "1\n2\n3\n");
}

BOOST_FIXTURE_TEST_CASE(pictures_escape_names_and_check_sizes, three_vertices) {
  const hc::graph_file file = parse("<script>,a&b\nc,d\n", "g.csv");
  hc::write_svg(
      path("p.svg"), file.graph,
      {"x < y", {}, {0, 0, 1, 1}, {{"f", {1, 1, 1, 1}, true}}, {{"c", {{1, 1}}}}, file.names});
  const std::string svg = read("p.svg");
  BOOST_TEST(
      (contains(svg, "&lt;script&gt;") && contains(svg, "a&amp;b") && contains(svg, "x &lt; y")));
  BOOST_TEST((!contains(svg, "<script") && !contains(svg, "nan")));
  BOOST_TEST(refuses(
      [&] {
        hc::write_svg(path("p.svg"), file.graph, {"", {{0, 0}}, {}, {}, {}, names});
      },
      "1 coordinates"));
}

BOOST_AUTO_TEST_SUITE_END()
