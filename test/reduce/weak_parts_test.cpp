// Inner solves on parts that hang on very weak edges, where the energy norm sees nothing.

#include "support/exact.hpp"
#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(weak_parts_test)
using namespace support;

// Vertex 0 is fixed at 2, and 1 A leaves at vertex 3. The ring from 4 to 8 hangs halfway between
// vertex 2 and the ground, on 1e-24 each way.
struct weak_ring {
  hc::compact_graph g{9,
                      {{0, 1, 10},
                       {1, 2, 5},
                       {0, 2, 10.0 / 3},
                       {2, 3, 4},
                       {2, 4, 1e-24},
                       {4, 5, 0.3},
                       {5, 6, 0.7},
                       {6, 7, 1.1},
                       {7, 8, 0.9},
                       {8, 4, 0.2},
                       {5, 7, 0.6},
                       {4, 6, 0.35},
                       {6, 8, 0.45},
                       {5, 8, 0.15},
                       {4, 7, 0.55}}};
  hc::boundary<hc::compact_graph> conditions{{{0, 2}}, {{6, 1e-24}}};
  numbers load{0, 0, 0, -1, 0, 0, 0, 0, 0};
  double on_ring = 1.85 / 2;
  auto weight() const { return hc::with_boundary(weights(g), conditions); }
};

BOOST_FIXTURE_TEST_CASE(direct_solves_get_a_weak_part_right, weak_ring) {
  numbers u(9);
  hc::direct_solve(g, weight(), load.data(), u.data());
  BOOST_TEST(close(u[7], on_ring, 1e-5));
  labels own(9);
  std::iota(own.begin(), own.end(), 0);
  hc::galerkin_solution(g, weight(), load.data(), own.data(), u.data());
  BOOST_TEST(close(u[7], on_ring, 1e-5));
}

// A unit on the ring leaves in two equal halves, by a potential of 5e23.
BOOST_FIXTURE_TEST_CASE(transfer_factors_are_checked, weak_ring) {
  labels zone{0, 1, 1, 1, 2, 2, 3, 3, 3};
  hc::reduction_options options;
  options.use_zones = options.transfers = true;
  const auto model = hc::reduce(g, weight(), hc::no_loads{}, zone.data(), options);
  BOOST_TEST(model.transfer_error_upper <= 1e-6);
  BOOST_REQUIRE(model.transfers.size() == 3U);
  BOOST_TEST(close(model.transfers[1].flux, {0, 0, -0.5, -0.5}, 1e-6));
  BOOST_TEST(close(model.transfers[2].flux, {0, 0, 0.5, -0.5}, 1e-6));
}

std::string weak_netlist(const weak_ring& p, const std::string& more = "") {
  std::string text = "weak ring\nV1 n0 0 2\nI1 n3 0 1\nRg n6 0 1e24\n" + more;
  for (const auto e : boost::make_iterator_range(edges(p.g))) {
    const std::string a = std::to_string(source(e, p.g));
    const std::string b = std::to_string(target(e, p.g));
    text.append("R").append(a).append(b).append(" n").append(a).append(" n").append(b);
    text.append(" ").append(hc::detail::to_text(1 / get(weights(p.g), e))).append("\n");
  }
  return text + ".end\n";
}

BOOST_FIXTURE_TEST_CASE(an_equivalent_keeps_the_voltage_of_a_weak_terminal, weak_ring) {
  const shell here;
  here.write("ring.sp", weak_netlist(*this));
  here.write("ports", "n3\nn7\n");
  here.report("reduce ring.sp --terminals ports -o small.sp");
  here.report("solve small.sp -o volts.csv");
  const hc::graph_file small = hc::read_graph(here.path("small.sp"));
  const numbers volts = hc::read_vectors(here.path("volts.csv"), small.names).columns.at(0);
  BOOST_TEST(close(volts[*small.names.find("n7")], on_ring, 1e-6));
  BOOST_TEST(close(volts[*small.names.find("n3")], 1.6, 1e-6));
}

// A current goes round the ring, so its level is in the 24th digit of the loads.
BOOST_FIXTURE_TEST_CASE(loads_that_doubles_cannot_hold_are_reported, weak_ring) {
  const shell here;
  here.write("ring.sp", weak_netlist(*this, "I2 n5 n8 0.3\n"));
  here.write("ports", "n3\nn4\nn6\nn7\n");
  const json report = here.report("reduce ring.sp --terminals ports -o small.sp", 3);
  BOOST_TEST(has_note(report["notes"], "only to within"));
}

// The weights from vertex a to the two pads nearly cancel.
BOOST_AUTO_TEST_CASE(weights_that_cancel_between_equal_pads_stay_in_the_bound) {
  const shell here;
  here.write("pads.sp",
             "pads\nV1 left 0 3\nV2 right 0 3\nR1 a left 2\nR2 a right -2.02\nR3 b left 2\n"
             "R4 a b 2k\nI1 b 0 1\n.end\n");
  const json report = here.report("reduce pads.sp --signed --max-aggregates 3 --exact");
  BOOST_TEST(report["error"].get<double>() > 6);
  BOOST_TEST(encloses(hc::interval{report["error_lower"], report["error_upper"]}, report["error"]));
}

BOOST_AUTO_TEST_SUITE_END()
