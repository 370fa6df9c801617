#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(program_test)
using namespace support;

bool bounds_hold(const json& j) {
  return encloses(hc::interval{j.at("error_lower"), j.at("error_upper")}, j.at("error"), 1e-6);
}

BOOST_FIXTURE_TEST_CASE(help_and_usage, shell) {
  for (const std::string command :
       {"", "reduce", "info", "coarsen", "adapt", "certify", "solve", "resistance"}) {
    BOOST_TEST(
        (run(command + " --help") == 0 && contains(read("out"), "Usage: hypercircle " + command)));
  }
  BOOST_TEST((run("--version") == 0 &&
              contains(read("out"), "hypercircle " + std::to_string(HYPERCIRCLE_VERSION_MAJOR))));
  BOOST_TEST(fails("", "a command is needed"));
  BOOST_TEST(fails("melt path.csv", "no command 'melt'"));
  BOOST_TEST(fails("solve path.csv", "--rhs or --fixed is needed"));
  BOOST_TEST(fails("solve path.csv --rhs random --tol -1", "--tol needs a number above 0"));
  BOOST_TEST(fails("adapt path.csv --rhs random --mark all", "one of bulk, mean, max"));
  BOOST_TEST(fails("solve path.csv --rhs dipole:a,z", "no vertex 'z'"));
  BOOST_TEST(fails("info absent.mtx", "absent.mtx: cannot open it"));
}

BOOST_FIXTURE_TEST_CASE(info_reads_standard_input, shell) {
  const json j = report("info - --poincare < path.csv");
  BOOST_TEST(
      (j["vertices"] == 4 && j["edges"] == 3 && j["components"] == 1 && j["seconds"]["read"] >= 0));
  BOOST_TEST(close(j["poincare"].get<double>(), std::sqrt(2 - std::sqrt(2.0)), 1e-6));
}

BOOST_FIXTURE_TEST_CASE(solve_writes_what_certify_and_guess_read, shell) {
  BOOST_TEST(report("solve path.csv --rhs dipole:a,d -o u.csv --flux flux.csv")["converged"] ==
             true);
  const hc::graph_file flux = hc::read_graph(path("flux.csv"), {{}, {}, {}, "flux"});
  const auto flow = hc::detail::edge_weights(hc::detail::data_of(flux.graph));
  BOOST_TEST(close(numbers(flow.begin(), flow.end()), {1, 1, 1}));
  BOOST_TEST(
      close(hc::read_vectors(path("u.csv"), flux.names).columns.at(0), {1.5, 0.5, -0.5, -1.5}));
  BOOST_TEST((contains(read("u.csv"), "vertex,potential\na,") &&
              contains(read("flux.csv"), "source,target,flux\na,b,")));
  for (const std::string file : {"u.txt", "u.csv", "u.mtx"}) {
    const std::string problem = " grid:50x40,decades=2 --rhs smooth --rhs random:3 ";
    const json solved = report("solve" + problem + "--tol 1e-4 --exact -o " + file);
    const json certified = report("certify" + problem + "--exact --solution " + file);
    BOOST_TEST((bounds_hold(solved) && bounds_hold(certified) && certified["efficiency"] <= 1.1));
    BOOST_TEST(solved["loads"][1]["error"] == certified["loads"][1]["error"]);
    BOOST_TEST(report("solve" + problem + "--tol 1e-4 --guess " + file)["iterations"] == 0);
  }
}

BOOST_FIXTURE_TEST_CASE(an_unreachable_tolerance_exits_3_with_its_result, shell) {
  const json j = report("solve grid:30x30 --rhs random --tol 1e-25 --exact -o u.txt", 3);
  BOOST_TEST((j["converged"] == false && j["relative_error_upper"] < 1e-14 && bounds_hold(j)));
  BOOST_TEST(!read("u.txt").empty());
  BOOST_TEST(report("adapt grid:30x30 --rhs random --tol 0.01 --max-aggregates 5",
                    3)["stopped_by"] == "max_aggregates");
}

BOOST_FIXTURE_TEST_CASE(balance_and_floating_components, shell) {
  write("f.txt", "1\n0\n0\n0\n");
  BOOST_TEST(
      fails("solve path.csv --rhs f.txt", "excess of 1 on the floating component of vertex a"));
  BOOST_TEST(report("solve path.csv --rhs f.txt --balance")["converged"] == true);
  write("f.txt", "0.333333\n0.333333\n0.333333\n-1\n");
  BOOST_TEST(has_note(report("solve path.csv --rhs f.txt")["notes"], "which is rounding"));
  write("two.csv", "1,2\n3,4\n");
  write("fixed.csv", "vertex,value\n1,5\n");
  BOOST_TEST(has_note(report("solve two.csv --fixed fixed.csv -o u.txt")["notes"],
                      "1 component is floating"));
  BOOST_TEST(read("u.txt") == "5\n5\n0\n0\n");
  BOOST_TEST(report("resistance two.csv 1 3")["pairs"][0]["upper"].is_null());
}

BOOST_FIXTURE_TEST_CASE(adapt_writes_what_certify_and_solve_read, shell) {
  write("keep.txt", "17\n");
  write("fixed.csv", "1,1\n900,0\n");
  const std::string problem = " grid:30x30 --rhs smooth --fixed fixed.csv --exact ";
  const json adapted = report("adapt" + problem +
                              "--max-aggregates 40 --keep keep.txt -o a.txt --svg a.svg --reduced "
                              "r.mtx --reduced-rhs r.txt --reduced-fixed r.csv");
  BOOST_TEST((adapted["aggregates"] == 40 && adapted["steps"] > 0 && bounds_hold(adapted) &&
              adapted["misfit"] < 0.05));
  BOOST_TEST(contains(read("a.svg"), "plain matching"));
  for (const std::string estimator : {"equilibrated", "saddle", "tree"}) {
    const json certified = report("certify" + problem +
                                  "--aggregates a.txt --indicators i.txt --estimator " + estimator);
    BOOST_TEST((bounds_hold(certified) &&
                close(certified["error"].get<double>(), adapted["error"].get<double>(), 1e-9)));
    BOOST_TEST(hc::read_vectors(path("i.txt"), hc::vertex_names(40)).columns.size() == 1);
  }
  BOOST_TEST(report("solve r.mtx --rhs r.txt --fixed r.csv")["vertices"] == 40);
  BOOST_TEST(report("adapt" + problem +
                    "--start a.txt --max-aggregates 50")["history"][0]["aggregates"] == 40);
  BOOST_TEST(report("coarsen grid:32x32 --levels 4 -o c.csv")["aggregates"] <= 64);
  BOOST_TEST(
      bounds_hold(report("certify grid:32x32 --rhs indicator:5 --aggregates c.csv --exact")));
}

BOOST_FIXTURE_TEST_CASE(disconnected_aggregates, shell) {
  write("a.txt", "0\n2\n0\n2\n");
  BOOST_TEST(fails("certify path.csv --rhs random --aggregates a.txt",
                   "a and c is not connected: no path within it joins them (--split-disconnected"));
  BOOST_TEST(
      report(
          "certify path.csv --rhs random --aggregates a.txt --split-disconnected")["aggregates"] ==
      4);
}

BOOST_FIXTURE_TEST_CASE(coordinates_go_by_their_header, shell) {
  write("plain.xy", "0 0\n1 0\n2 1\n5 1\n");
  write("named.csv", "Y,note,X,node\n1,far,5,d\n0,,0,a\n0,,1,b\n1,,2,c\n");
  BOOST_TEST(run("coarsen path.csv --levels 1 --coords plain.xy --svg plain.svg") == 0);
  BOOST_TEST(run("coarsen path.csv --levels 1 --coords named.csv --svg named.svg") == 0);
  BOOST_TEST(read("named.svg") == read("plain.svg"));
}

BOOST_FIXTURE_TEST_CASE(resistance_files, shell) {
  write("t.txt", "terminal\na\nb\nd\n");
  const json all = report("resistance path.csv --terminals t.txt -o r.csv")["pairs"];
  BOOST_TEST((all.size() == 3 && all[2]["source"] == "b" &&
              encloses(hc::interval{all[2]["lower"], all[2]["upper"]}, 2)));
  BOOST_TEST(report("resistance path.csv --pairs r.csv")["pairs"][1]["target"] == "d");
  write("p.csv", "x,y\na,b\n");
  BOOST_TEST(fails("resistance path.csv --pairs p.csv", "p.csv:1: the graph has no vertex 'x'"));
}

BOOST_FIXTURE_TEST_CASE(outputs_lose_nothing, shell) {
  std::filesystem::create_symlink("path.csv", path("link.csv"));
  BOOST_TEST(fails("solve path.csv --rhs random -o link.csv", "would overwrite an input"));
  BOOST_TEST(fails("solve - --rhs random -o path.csv < path.csv", "would overwrite an input"));
  BOOST_TEST(fails("solve path.csv --rhs random -o u --flux ./u", "two outputs"));
  BOOST_TEST(fails("solve absent.csv --rhs random -o missing/u", "missing/u: cannot write it"));
  write("u.txt", "old");
  const auto files = file_count();
  BOOST_TEST(run("solve grid:100x100 --rhs random -o u.txt", "ulimit -f 8 &&") == 1);
  BOOST_TEST((read("u.txt") == "old" && file_count() == files));
}

// The address sanitizer reserves far more than the cap.
#ifndef HYPERCIRCLE_SANITIZED
BOOST_FIXTURE_TEST_CASE(oversized_input_is_refused_under_a_memory_cap, shell) {
  std::string gml = "graph [";
  std::string graphml = "<graphml>";
  for (int depth = 0; depth < 1'000'000; ++depth) {
    gml += " a [";
    graphml += "<a>";
  }
  const std::string banner = "%%MatrixMarket matrix coordinate real general\n";
  for (const auto& [name, text] : {std::pair{"g.mtx", banner + "2000000000 2000000000 1\n1 2 1\n"},
                                   {"g.mtx", banner + "5 5 2000000000\n"},
                                   {"g.graph", "2000000000 2000000000\n"},
                                   {"g.gr", "p sp 2000000000 0\n"},
                                   {"g.gml", gml},
                                   {"g.graphml", graphml}}) {
    write(name, text);
    BOOST_TEST(fails(std::string("info ") + name, name, "ulimit -v 2097152 &&"));
  }
  write("f.mtx", banner + "4 2000000000 0\n");
  BOOST_TEST(fails("solve path.csv --rhs f.mtx", "limit", "ulimit -v 2097152 &&"));
  BOOST_TEST(
      fails("info -", "longer than the limit", "ulimit -v 2097152 && tr '\\0' 1 < /dev/zero |"));
}
#endif

BOOST_AUTO_TEST_SUITE_END()
