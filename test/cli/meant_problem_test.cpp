// Files that could be misread: each is read as its writer meant, or refused with the remedy.

#include <random>

#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(meant_problem_test)
using namespace support;

struct inputs : shell {
  result gives(const std::string& name, const std::string& text, const std::string& arguments,
               double resistance) const {
    write(name, text);
    return has_resistance(name + " " + arguments, resistance);
  }

  result solves(const std::string& arguments, const numbers& exact) const {
    report("solve " + arguments + " -o u.txt");
    std::istringstream in(read("u.txt"));
    const numbers found(std::istream_iterator<double>(in), {});
    result r(found.size() == exact.size());
    for (std::size_t k = 0; r && k < exact.size(); ++k) r = std::abs(found[k] - exact[k]) < 1e-7;
    r.message() << read("u.txt");
    return r;
  }

  static std::string matrix(const std::string& kind, const std::string& entries) {
    return "%%MatrixMarket matrix coordinate " + kind + "\n" + entries;
  }
};

BOOST_FIXTURE_TEST_CASE(dirichlet_rows_at_any_scale, inputs) {
  for (const std::string scale : {"1", "1e-9", "2.5e+14"}) {
    write("a.mtx", matrix("real general", "5 5 11\n1 1 " + scale +
                                              "\n2 1 -3\n2 2 6\n2 3 -3\n3 2 -3\n3 3 6\n3 4 -3\n"
                                              "4 3 -3\n4 4 6\n4 5 -3\n5 5 7\n"));
    write("b.txt", scale + "\n0\n0\n0\n35\n");
    BOOST_TEST(solves("a.mtx --rhs b.txt", {1, 2, 3, 4, 5}));
  }
  const std::string one_triangle = "3 3 5\n1 1 2\n2 1 -2\n2 2 4\n3 2 -2\n3 3 2\n";
  BOOST_TEST(gives("half.mtx", matrix("real general", one_triangle), "1 3", 1));
}

BOOST_FIXTURE_TEST_CASE(matrices_as_codes_assemble_them, inputs) {
  write("negated.mtx", matrix("real symmetric", "3 3 5\n1 1 -4\n2 1 2\n2 2 -4\n3 2 2\n3 3 -2\n"));
  write("b.txt", "0\n0\n-2\n");
  BOOST_TEST(solves("negated.mtx --rhs b.txt", {1, 2, 3}));
  BOOST_TEST(
      gives("near.mtx",
            matrix("real general", "3 3 4\n1 2 0.7000000000000001\n2 1 0.7\n2 3 0.7\n3 2 0.7\n"),
            "1 3", 2 / 0.7));
  BOOST_TEST(!report("info near.mtx")["notes"].empty());
  BOOST_TEST(gives("u.mtx", matrix("unsigned-integer symmetric", "2 2 1\n2 1 8\n"), "1 2", 0.125));
}

BOOST_FIXTURE_TEST_CASE(row_sums_in_single_precision, inputs) {
  constexpr std::size_t size = 30;
  std::mt19937 random(5);
  std::vector<float> sums(size, 0.0F);
  std::ostringstream entries;
  entries.precision(17);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const float weight = std::uniform_real_distribution<float>(0.1F, 1)(random);
      sums[i] += weight;
      sums[j] += weight;
      entries << i + 1 << ' ' << j + 1 << ' ' << -double{weight} << '\n';
    }
  }
  for (std::size_t i = 0; i < size; ++i)
    entries << i + 1 << ' ' << i + 1 << ' ' << double{sums[i]} << '\n';
  write("a.mtx", matrix("real symmetric", "30 30 465\n" + entries.str()));
  const json found = report("info a.mtx");
  BOOST_TEST((found["floating_components"] == 1 && has_note(found["notes"], "single precision")));
}

BOOST_FIXTURE_TEST_CASE(what_a_file_declares_wins, inputs) {
  const std::string start =
      "<graphml><key id='k' for='node' attr.name='name'/><graph "
      "edgedefault='undirected'><node id='n0'><data key='k'>east</data></node>"
      "<node id='n1'><data key='k'>west</data></node>";
  const std::string twice =
      start + "<edge source='n0' target='n1'/><edge source='n1' target='n0'/></graph></graphml>";
  BOOST_TEST(gives("g.graphml", twice, "east west", 0.5));
  BOOST_TEST(has_resistance("g.graphml n0 n1", 0.5));
  BOOST_TEST(gives("g.gml",
                   "graph [ multigraph 1 node [ id 0 label \"M&uuml;nster\" ] node [ id 1 label "
                   "\"K&ouml;ln\" ] edge [ source 0 target 1 ] edge [ source 1 target 0 ] ]",
                   "Münster Köln", 0.5));
  BOOST_TEST(gives("out.konect", "% sym positive\n1 2\n2 1\n", "1 2", 0.5));
  BOOST_TEST(gives("r.csv", "from,to,Resistance\n5,6,3\n6,7,9\n", "5 7", 12));
  BOOST_TEST(gives("koi.graphml",
                   "<?xml version='1.0' encoding='KOI8-R'?><graphml><graph><node id='\xC4\xC1'/>"
                   "<node id='b'/><edge source='\xC4\xC1' target='b'/></graph></graphml>",
                   "да b --encoding koi8-r", 1));
  BOOST_TEST(gives("latin.graphml",
                   "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='\xE9'/>"
                   "<node id='b'/><edge source='\xE9' target='b'/></graph></graphml>",
                   "é b", 1));
}

BOOST_FIXTURE_TEST_CASE(two_plausible_readings_are_refused, inputs) {
  write("ids.csv", "branch,from,to,weight\nB7,x,y,2\nB8,y,x,2\n");
  BOOST_TEST(fails("info ids.csv", "--symmetrize"));
  BOOST_TEST(has_resistance("ids.csv x y --symmetrize sum", 0.25));
  write("two.csv", "from,to,conductance,weight\nx,y,2,8\n");
  BOOST_TEST(fails("info two.csv", "--weight-attribute"));
  BOOST_TEST(has_resistance("two.csv x y --weight-attribute weight", 0.125));
  write("rows.csv", "nr,left,right\n0,20,21\n1,21,22\n2,22,23\n");
  BOOST_TEST(fails("info rows.csv", "--source-column"));
  BOOST_TEST(has_resistance("rows.csv 20 23 --source-column left --target-column 3", 3));
  write("marks.csv", "x\ty\t1,250\n");
  BOOST_TEST(fails("info marks.csv", "--decimal"));
  BOOST_TEST(has_resistance("marks.csv x y --decimal comma", 0.8));
  BOOST_TEST(has_resistance("marks.csv x y --decimal point", 0.0008));
}

BOOST_FIXTURE_TEST_CASE(columns_go_by_their_headings, inputs) {
  BOOST_TEST(gives("pipes.csv", "pipe,inlet,outlet\n1,7,8\n2,8,9\n", "7 9", 2));
  BOOST_TEST(gives("r.txt", "\"from\" \"to\" \"weight\"\n\"1\" 7 8 4\n\"2\" 8 9 4\n", "7 9", 0.5));
  BOOST_TEST(gives("numpy.txt", "# weight source target\n5 7 8\n5 8 9\n", "7 9", 0.4));
  BOOST_TEST(gives("nx.edgelist", "7 8 {'km': 9, 'conductance': 5}\n", "7 8", 0.2));
}

BOOST_FIXTURE_TEST_CASE(tables_that_are_not_plain_edges, inputs) {
  BOOST_TEST(gives("dense.csv", "0,2,0,2\n2,0,2,0\n0,2,0,2\n2,0,2,0\n", "1 3", 0.5));
  BOOST_TEST(gives("named.csv", "z,y,x,\n0,2,0,x\n4,0,2,y\n0,4,0,z\n", "x z", 0.75));
  write("short.csv", ",x,y\nx,0,2\ny,2,0\nz,0,4\n");
  BOOST_TEST(fails("info short.csv", "more rows than"));
  BOOST_TEST(gives("t.edgelist", "(1, 1) (1, 2)\n(1, 2) (2, 2)\n", "'(1, 1)' '(2, 2)'", 2));
  BOOST_TEST(gives("fan.adjlist", "1 2 3\n2 3\n3 4\n", "1 4", 5.0 / 3));
  BOOST_TEST(gives("tags.csv", "source,target\n#a,b\nb,c\n", "'#a' c", 2));
  BOOST_TEST(gives("indented.tsv", "a\tb\n\t# remark\nb\tc\n", "a c", 2));
  BOOST_TEST(gives("flow.dimacs", "p max 3 2\nn 1 s\nn 3 t\na 1 2 4\na 2 3 4\n", "1 3", 0.5));
}

BOOST_FIXTURE_TEST_CASE(tables_of_vertices, inputs) {
  write("g.txt", "0 1\n1 2\n2 3\n");
  write("pairs.csv", ",source,target\n0,3,1\n1,0,3\n");
  const json pairs = report("resistance g.txt --pairs pairs.csv")["pairs"];
  BOOST_TEST((pairs.size() == 2 && pairs[0]["source"] == "3" && pairs[1]["target"] == "3"));
  for (const char* load : {",id,load\n0,3,-2.0\n1,0,2.0\n", ",0\n0,2.0\n1,0.0\n2,0.0\n3,-2.0\n",
                           "bus,owner,P\n-,-,kW\n3,town,-2\n0,mill,2\n"}) {
    write("f.csv", load);
    BOOST_TEST(solves("g.txt --rhs f.csv", {3, 1, -1, -3}), load);
  }
  write("ends.csv", ",terminal\n0,1\n1,3\n");
  BOOST_TEST(has_resistance("g.txt --terminals ends.csv", 2));
}

BOOST_FIXTURE_TEST_CASE(compressed_and_foreign_files, inputs) {
  for (const std::string packer : {"gzip", "xz", "zstd -q"}) {
    BOOST_TEST(report("info path.csv", 0, packer + " <path.csv >packed;")["edges"] == 3);
    BOOST_TEST(has_resistance("packed a d", 3));
    write("cut", read("packed").substr(0, read("packed").size() - 6));
    BOOST_TEST(fails("info cut", "cut"));
  }
  report("info path.csv", 0, "gzip <path.csv >packed;");
  BOOST_TEST(gives("padded.gz", read("packed") + std::string(512, '\0'), "a d", 3));
  write("book.xlsx", std::string("PK\3\4\0\0", 6));
  BOOST_TEST(fails("info book.xlsx", "xlsx"));
}

BOOST_AUTO_TEST_SUITE_END()
