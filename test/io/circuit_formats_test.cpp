#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(circuit_formats_test)
using namespace support;

const std::string small_case = R"(% A title
function mpc = small
mpc.version = '2';
mpc.baseMVA = 50;
%{
mpc.baseMVA = 1;
%}
mpc.bus = [ % the buses
  30 1 20 0 5 0 2 1 0 230 1 1.1 0.9;
  10 3 0 0 0 0 1 1 90 230 1 Inf 0.9
  20, 2, 0, 0, 0, 0, 1, 1, 0, ... and on
      230, 7, 1.1, 0.9; 40 4 99 0 0 0 1 1 0 230 1 1.1 0.9
];
mpc.gen = [10 0 0 0 0 1 1 1 0 0; 20 10 0 0 0 1 1 1 0 0; 20 5 0 0 0 1 1 1 0 0; 30 77 0 0 0 1 1 0 0 0];
mpc.branch = [
  10 20 0 0.5 0 0 0 0 0 0 1;
  20 10 0 0.5 0 0 0 0 0 0 1;
  20 30 0 -0.125 0 0 0 0 2 180 1;
  10 30 0 0.1 0 0 0 0 0 30 0;
  30 40 0 0.1 0 0 0 0 0 0 1;
];
mpc.bus_name = {'it''s; ] % here'; "b"};
mpc.gencost(:, 5) = [1 2]';
)";

std::string changed(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

BOOST_AUTO_TEST_CASE(a_case_is_its_dc_power_flow) {
  const hc::graph_file file = parse(small_case);
  const double pi = std::acos(-1.0);
  BOOST_TEST(describe(file) == "3: 10-20=4 20-30=-4");
  BOOST_TEST(close(file.load, {0, 0.3 - 4 * pi, -0.5 + 4 * pi}));
  BOOST_TEST(close(file.flux_offsets, {0, 0, 4 * pi, 0}));
  BOOST_TEST(
      (file.conditions.fixed.size() == 1U && close(file.conditions.fixed[0].second, pi / 2)));
  BOOST_TEST((file.lines.size() == 4U && file.lines[1].source == 1U && file.lines[3].weight == 0));
  BOOST_TEST(
      (file.zones.at("area") == labels{1, 1, 2} && file.zones.at("zone") == labels{1, 7, 1}));
  BOOST_TEST((file.units.base_power == 50 && has_note(file.notes, "1 bus of type 4")));

  std::string old = changed(small_case, "mpc = small", "[baseMVA, bus, gen, branch] = small");
  while (contains(old, "mpc.")) old = changed(old, "mpc.", "");
  BOOST_TEST(graph_in(old) == describe(file));
  BOOST_TEST(parse(changed(small_case, "0 0.5", "0 0")).conditions.merged.size() == 1U);
}

BOOST_AUTO_TEST_CASE(arithmetic_is_worked_out_and_the_rest_is_refused_with_its_line) {
  const std::string indexed =
      small_case + "[F, T, R, BR_X] = idx_brch;\nbase = mpc.bus(1, 3) ^ 2;\n";
  BOOST_TEST(graph_in(indexed) == graph_in(small_case));
  BOOST_TEST(graph_in(indexed + "mpc.branch(3, BR_X) = mpc.branch(3, BR_X) * base / 100;\n") ==
             graph_in(changed(small_case, "-0.125", "-0.5")));
  BOOST_TEST(parse(small_case + "x = 1; mpc.baseMVA = 10 + x;\n").units.base_power == 11);
  BOOST_TEST(parse(changed(small_case, "= 50;", "= 50/4 * 2;")).units.base_power == 25);
  for (const char* statement :
       {"mpc = scale_load(2, mpc);", "[mpc.bus, x] = f(1);", "mpc.('gen') = 1;", "convert_ohms",
        "mpc.baseMVA*=2;", "if base == 1", "for k = 1:3"})
    BOOST_TEST(rejects(indexed + statement + "\n", "g:26: "));
  BOOST_TEST(rejects(changed(small_case, "0 0 0];", "0 0 0]';"), "g:14: "));
}

BOOST_AUTO_TEST_CASE(a_damaged_case_is_refused) {
  BOOST_TEST(rejects(changed(small_case, "20 30 0", "20 31 0"), "g:18: bus 31 is not in"));
  BOOST_TEST(rejects(changed(small_case, "40 4", "30 4"), "bus 30 is listed twice"));
  BOOST_TEST(rejects(changed(small_case, "30 1 20", "30 1 NaN"), "its Pd is nan"));
  BOOST_TEST(rejects(changed(small_case, "0 30 0;", "0 30;"),
                     "g:19: mpc.branch cannot be worked out: this row"));
  BOOST_TEST(rejects(changed(small_case, "-0.125", "0"), "no reactance"));
  BOOST_TEST(code_of([] {
               parse(small_case, "g", {{}, hc::weight_meaning::unit});
             }) == "fixed_meaning");
  for (std::size_t size = small_case.find("mpc.version"); size <= small_case.find("];\nmpc.bus_");
       ++size)
    BOOST_TEST(rejects(small_case.substr(0, size), "g:"), size);
}

std::string netlist(const std::string& cards) {
  return "R1 is no card\n" + cards + "\n.op\n.END\n";
}

BOOST_AUTO_TEST_CASE(a_netlist_is_its_operating_point) {
  const hc::graph_file file = parse(netlist(
      "Vdd 0 Top DC -2 AC 1\nR1 top a\n* between\n+ 0.5k ; why\nr2 A TOP r=500Ohm\nI1 a GND 2mA\n"
      "L1 a b 1u ic=0\nV2 b c 0\nC1 c 0 1p\nR3 c 0 .004MEG $ why\ni2 0 c 1m pulse(0, 1, 2n)\n"
      ".control\nop\n.endc"));
  BOOST_TEST(describe(file) == "5: 0-c=0.00025 top-a=0.004");
  BOOST_TEST(close(file.load, {0.001, 0, -0.002, 0, 0.001}));
  BOOST_TEST((file.conditions.fixed == decltype(file.conditions.fixed){{0, 0}, {1, 2}}));
  BOOST_TEST((file.conditions.merged.size() == 2U && file.names.find("TOP") == 1U));
  BOOST_TEST(has_note(parse("R1 a 0 5\nR2 a 0 5\n.end\n").notes, "always the title"));
  BOOST_TEST(graph_in("title\nRa a b 1\nRb b c 2\n.end\n") == "4: a-b=1 b-c=0.5");
}

BOOST_AUTO_TEST_CASE(any_other_card_is_refused_with_its_line) {
  for (const auto& [card, part] : std::vector<std::pair<std::string, std::string>>{
           {"D1 a 0 diode", "the element 'd1'"},
           {"X1 a b cell", "'x1' needs the subcircuit 'cell'"},
           {".include more.sp", "'.include' cannot"},
           {".options rshunt=1e9", "the option rshunt"},
           {"V1 a 0 am(1 1 1k)", "'v1' has"},
           {"R1 a b 4k7", "'r1' has '4k7'"},
           {"R1 a b {r}", "'r1' has '{r}'"},
           {"R1 a b 1k w=2", "'r1' has the parameter 'w'"},
           {"I1 a b 1 m=0", "'i1' "},
           {"R1 a b", "'r1' needs two nodes"},
           {"R1 a b -1", "the edge between a and b"},
           {"R1 7 7.0 1", "the node '7.0'"}})
    BOOST_TEST(rejects(netlist("R0 a 0 1\n" + card), "g:3: " + part));
  BOOST_TEST(rejects(netlist("V1 a 0 1\nV2 a 0 2"), "g:3: the node 'a' is held at both"));
  BOOST_TEST(rejects(netlist("R1 a 0 1") + "R2 a 0 1\n", "follows .end"));
  BOOST_TEST(rejects("title\nR1 a 0 1\nR2 a 0 1", "truncated", "g.sp"));
}

BOOST_AUTO_TEST_SUITE_END()
