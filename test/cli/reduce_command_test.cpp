#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(reduce_command_test)
using namespace support;

BOOST_FIXTURE_TEST_CASE(its_zones_give_the_same_graph_again, shell) {
  write("fixed.csv", "1,1\n30,1\n900,0\n");
  write("keep.txt", "17\n");
  const std::string problem = "reduce grid:30x30,decades=2 --rhs smooth --fixed fixed.csv --exact ";
  const json j = report(problem +
                        "--max-aggregates 40 --keep keep.txt -o r.mtx --zones z.csv --svg r.svg "
                        "--transfers t.csv --reduced-rhs f.txt --reduced-fixed r.csv");
  BOOST_TEST((j["aggregates"] == 40 && j["response_lower"] >= 0.95 && j["response_upper"] <= 1.05));
  BOOST_TEST((j["relative_error"] <= j["loads"][0]["relative_error_upper"] &&
              j["relative_error_upper"] < 0.2));
  BOOST_TEST((contains(read("r.mtx"), "% signed Laplacian") &&
              contains(read("r.svg"), "From the reduced graph")));
  BOOST_TEST(contains(read("t.csv"), "source,target,unit1,unit2,"));
  BOOST_TEST(report(problem + "--aggregates z.csv -o again.mtx")["reduced_edges"] ==
             j["reduced_edges"]);
  BOOST_TEST(read("again.mtx") == read("r.mtx"));
}

BOOST_FIXTURE_TEST_CASE(terminals_are_in_the_order_listed, shell) {
  write("t.txt", "d\na\nb\n");
  BOOST_TEST(
      report("reduce path.csv --terminals t.txt --response-tol 1e-9 -o k.mtx")["reduced_edges"] ==
      2);
  BOOST_TEST(close(report("resistance k.mtx 1 3")["pairs"][0]["lower"].get<double>(), 2, 1e-8));
}

BOOST_FIXTURE_TEST_CASE(a_missed_tolerance_exits_3_with_its_result, shell) {
  const json j = report("reduce grid:20x20 --max-aggregates 30 --positive -o r.mtx", 3);
  BOOST_TEST((j["converged"] == false && j["negative_weights"] == 0 && j["response_upper"] > 1.05));
  BOOST_TEST(report("info r.mtx")["edges"] == j["reduced_edges"]);
  BOOST_TEST(report("reduce grid:20x20 --max-aggregates 30 --max-edges 40", 3)["reduced_edges"] ==
             40);
  BOOST_TEST(report("reduce grid:20x20 --max-aggregates 3 --tol 0.01", 3)["aggregates"] == 3);
}

BOOST_FIXTURE_TEST_CASE(bad_requests_name_their_cause, shell) {
  BOOST_TEST(fails("reduce path.csv --max-aggregates 200001", "limit of 200,000"));
  BOOST_TEST(fails("reduce grid:50x50 --max-aggregates 2001 --basis p.mtx", "at most 2,000"));
  BOOST_TEST(fails("reduce grid:50x50 --max-aggregates 2001 --transfers t.csv", "limit is 2,000"));
  write("z.txt", "0\n1\n0\n1\n");
  BOOST_TEST(fails("reduce path.csv --aggregates z.txt", "a and c is not connected"));
  write("s.csv", "vertex,share\nb,-2\n");
  BOOST_TEST(fails("reduce path.csv --shares s.csv", "vertex b has the share -2"));
  BOOST_TEST(fails("reduce path.csv --terminals z.txt --aggregates z.txt", "give either"));
}

BOOST_AUTO_TEST_SUITE_END()
