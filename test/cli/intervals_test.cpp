// Intervals, shorts, negative weights and conditions, through the program.

#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(intervals_test)
using namespace support;

struct circuits : shell {
  circuits() { write("shorts.csv", "from,to,ohm\np,q,2\nq,r,0\nr,s,3\ns,q,12\nq,s,inf\ns,q,12\n"); }

  // The numbers of each row of a CSV file, after so many labels.
  std::vector<numbers> rows_of(const std::string& name, std::size_t label_count) const {
    std::istringstream in(read(name));
    std::vector<numbers> rows;
    std::string line;
    for (std::getline(in, line); std::getline(in, line);) {
      std::istringstream fields(line);
      numbers& row = rows.emplace_back();
      std::size_t k = 0;
      for (std::string field; std::getline(fields, field, ','); ++k) {
        if (k >= label_count) row.push_back(std::strtod(field.c_str(), nullptr));
      }
    }
    return rows;
  }

  result hold(const std::string& name, std::size_t label_count, const numbers& exact) const {
    const auto rows = rows_of(name, label_count);
    result r(rows.size() == exact.size());
    for (std::size_t k = 0; r && k < rows.size(); ++k)
      r = rows[k].at(0) <= exact[k] + 1e-16 && exact[k] - 1e-16 <= rows[k].at(1) &&
          rows[k][1] - rows[k][0] < 1e-5;
    r.message() << read(name);
    return r;
  }
};

BOOST_FIXTURE_TEST_CASE(shorts_and_open_switches, circuits) {
  BOOST_TEST(has_resistance("shorts.csv p s --weights resistance", 4));
  const std::string solve =
      "solve shorts.csv --weights resistance --rhs dipole:p,s --bounds b.csv --flux f.csv "
      "--flux-bounds fb.csv";
  BOOST_TEST(report(solve + " --flux-rows input")["max_error_upper"] < 1e-6);
  BOOST_TEST(hold("b.csv", 1, {2, 0, 0, -2}));
  BOOST_TEST(hold("fb.csv", 2, {1, 2.0 / 3, 2.0 / 3, -1.0 / 6, 0, -1.0 / 6}));
  BOOST_TEST((contains(read("f.csv"), "\ns,q,-0.1666") && rows_of("f.csv", 2).size() == 6));
  report(solve);
  BOOST_TEST(hold("fb.csv", 2, {1, 1.0 / 3, 2.0 / 3, 2.0 / 3}));

  write("merge.csv", "vertex,group\nq,7\nr,7\n");
  BOOST_TEST(has_note(report(solve + " --merge merge.csv")["notes"], "undetermined on 1 short"));
  BOOST_TEST((contains(read("f.csv"), "q,r,nan") && contains(read("fb.csv"), "q,r,-inf,inf")));
  write("fixed.csv", "q,1\nr,2\n");
  BOOST_TEST(fails("solve shorts.csv --weights resistance --fixed fixed.csv",
                   "q and r are merged, but fixed at 1 and 2"));
}

BOOST_FIXTURE_TEST_CASE(certify_encloses_the_solution_from_a_poor_candidate, circuits) {
  write("v.txt", "9\n0\n0\n0\n");
  const json j = report(
      "certify path.csv --rhs dipole:a,d --solution v.txt --bounds b.csv --flux-bounds fb.csv");
  BOOST_TEST(close(j["max_error_upper"].get<double>(), 7.5, 1e-5));
  BOOST_TEST((hold("b.csv", 1, {1.5, 0.5, -0.5, -1.5}) && hold("fb.csv", 2, {1, 1, 1})));
}

BOOST_FIXTURE_TEST_CASE(merges_leaks_and_several_boundaries, circuits) {
  write("merge.csv", "a,1\nd,1\n");
  BOOST_TEST(has_resistance("path.csv a b --merge merge.csv", 2.0 / 3));
  write("leaks.csv", "vertex,leak\nd,0.5\n");
  write("fixed.csv", "vertex,low,high\na,5,10\n");
  const std::string problem = " path.csv --leaks leaks.csv --fixed fixed.csv --exact ";
  BOOST_TEST(report("solve" + problem + "-o u.csv")["loads"].size() == 2);
  BOOST_TEST((close(rows_of("u.csv", 1)[3], {2, 4}, 1e-7) &&
              report("certify" + problem + "--solution u.csv")["error_upper"] < 1e-7));
  BOOST_TEST(fails("solve" + problem + "--rhs random --rhs random --rhs random",
                   "2 columns of values, for 3 loads"));
  BOOST_TEST(fails("reduce" + problem, "one column of fixed values"));
}

BOOST_FIXTURE_TEST_CASE(negative_weights, circuits) {
  write("definite.csv", "1,2,2\n2,3,2\n1,3,-0.5\n");
  write("capacitor.csv", "1,2,0.5\n2,3,-0.2\n3,1,0.6\n");
  BOOST_TEST(has_resistance("definite.csv 1 3 --signed", 2));
  BOOST_TEST(has_resistance("capacitor.csv 1 3 --signed --weights resistance", 0.2));
  BOOST_TEST(fails("resistance definite.csv 1 3", "--signed"));
  BOOST_TEST(fails("adapt definite.csv --signed --rhs random", "adapt needs positive weights"));
  const std::string banner = "%%MatrixMarket matrix coordinate real symmetric\n";
  write("adjacency.mtx", banner + "3 3 3\n2 1 2\n3 2 2\n3 1 -0.5\n");
  write("laplacian.mtx", banner + "3 3 6\n2 1 -2\n3 2 -2\n3 1 0.5\n1 1 1.5\n2 2 4\n3 3 1.5\n");
  BOOST_TEST((has_resistance("adjacency.mtx 1 3 --signed", 2) &&
              has_resistance("laplacian.mtx 1 3 --signed", 2)));

  write("leaks.txt", "1,0.3\n400,2\n");
  const json reduced = report(
      "reduce grid:20x20 --leaks leaks.txt --rhs smooth --max-aggregates 30 -o r.mtx --reduced-rhs "
      "f.txt");
  const json solved = report("solve r.mtx --rhs f.txt --exact");
  BOOST_TEST((reduced["negative_weights"] > 0 && solved["edges"] == reduced["reduced_edges"] &&
              solved["floating_components"] == 0));
}

BOOST_FIXTURE_TEST_CASE(a_missed_value_tolerance_is_status_3, circuits) {
  BOOST_TEST(run("solve grid:9x9 --rhs random --value-tol 1e-20 -o u.txt") == 3);
  BOOST_TEST((contains(read("err"), "least certain values are at the vertices") &&
              !read("u.txt").empty()));
}

BOOST_FIXTURE_TEST_CASE(bounds_say_what_they_cover, circuits) {
  write("arcs.txt", "1 2 1\n2 1 1.0000000000000002\n");
  BOOST_TEST(
      report(
          "solve arcs.txt --format edge-list --symmetrize mean --rhs dipole:1,2")["error_upper"] >=
      1.1e-16);

  write("edge.csv", "1,2,3\n");
  write("third.txt", "0.3333333333333333\n0\n");
  const json paper =
      report("certify edge.csv --rhs dipole:1,2 --solution third.txt --estimator saddle");
  BOOST_TEST((paper["error_lower"] <= paper["error_upper"] &&
              paper["relative_error_upper"] >= paper["error_lower"]));
  BOOST_TEST(
      (paper["covers_rounding"] == false && has_note(paper["notes"], "does not cover rounding")));

  write("high.csv", "1,1e16\n");
  const json coarse = report("coarsen path:3 --fixed high.csv --levels 0 --rhs dipole:3,1");
  BOOST_TEST(
      (coarse["error_upper"] == 0 || has_note(coarse["notes"], "as it was computed in doubles")));
}

BOOST_AUTO_TEST_SUITE_END()
