// GML and GraphML.

#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(attributed_formats_test)
using namespace support;

std::string graphml(const std::string& keys, const std::string& edge_elements) {
  return "<?xml version='1.0' encoding='utf-8'?>\n<graphml "
         "xmlns='http://graphml.graphdrawing.org/xmlns'>\n" +
         keys +
         "<graph edgedefault='directed'><node id='a&amp;b'/><node id='c'><data "
         "key='n'>1</data></node><node id='d'/>\n" +
         edge_elements + "</graph></graphml>\n";
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

BOOST_AUTO_TEST_CASE(gml_as_networkx_and_gephi_write_it) {
  BOOST_TEST(graph_in("graph [\n node [ id 0 label \"K&#246;ln [1]\" ]\n node [ id 1 label \"b\" "
                      "]\n edge [ source 0 target 1 weight 2.5 ]\n]") == "2: Köln [1]-b=2.5");
  const hc::graph_file gephi = parse(
      "Creator \"Gephi\"\ngraph\n[\n# c\n edge[id 5 source 3 target 1 value 4.0]\n edge [ source 3 "
      "target 9 ]\n"
      "node [ id 3 label \"x\" graphics [ id 7 ] ] node [ id 1 label \"x\" ] node [ id 9 ] ]\n");
  BOOST_TEST(describe(gephi) == "3: 1-3=4 3-9=1");
  BOOST_TEST(has_note(gephi.notes, "gave the weight 1 to 1 edge"));
  BOOST_TEST(has_note(gephi.notes, "go by their ids"));
}

BOOST_AUTO_TEST_CASE(gml_faults) {
  BOOST_TEST(rejects("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]",
                     "g:2: an edge ends at '2', which is not a node"));
  BOOST_TEST(rejects("graph [ node [ id 1 ] node [ id 1 ] ]", "declared twice"));
  BOOST_TEST(rejects("graph [ node [ id 1 ]", "ends inside"));
  BOOST_TEST(rejects("graph [ node [ id 1 label \"x ] ]", "not closed"));
  BOOST_TEST(rejects("graph [ " + repeated("a [ ", 100'000), "deeper than the limit"));
}

BOOST_AUTO_TEST_CASE(graphml_weights_defaults_and_attributes) {
  const std::string two_edges =
      "<edge source='a&amp;b' target='c'><data key='w'>\n 2.5 </data></edge><edge source='c' "
      "target='d'/>";
  BOOST_TEST(graph_in(graphml("<key id='w' for='edge' attr.name='weight'/>", two_edges)) ==
             "3: a&b-c=2.5 c-d=1");
  BOOST_TEST(
      graph_in(graphml("<key id='w' for='edge' attr.name='Weight'><default>7</default></key>",
                       two_edges)) == "3: a&b-c=2.5 c-d=7");

  const std::string length = "<key id='w' for='edge' attr.name='length' attr.type='string'/>";
  const std::string street =
      graphml(length,
              "<edge source='c' target='d' id='0'><data key='w'>4</data></edge><edge source='d' "
              "target='c' id='0'><data key='w'>4</data></edge>");
  const hc::read_options by_length{{}, hc::weight_meaning::resistance, {}, "length"};
  BOOST_TEST(graph_in(street, "g", by_length) == "3: c-d=0.25");
  BOOST_TEST(code_of([&] { parse(street); }) == "ambiguous_weights");
  const hc::graph_file named =
      parse(graphml("<key id='w' for='edge' attr.name='lanes' attr.type='string'/>", two_edges));
  BOOST_TEST(has_note(named.notes, "edges do have 'lanes'"));
  BOOST_TEST((named.notes.front().code == hc::note_code::other_attributes));
  BOOST_TEST(rejects(graphml(length, two_edges), "has no attribute 'length'", "g", by_length));
}

BOOST_AUTO_TEST_CASE(graphml_faults) {
  BOOST_TEST(rejects(graphml("", "<edge source='c' target='z'/>"), "g:4: an edge ends at 'z'"));
  BOOST_TEST(rejects(graphml("", "<hyperedge/>"), "hyperedge"));
  BOOST_TEST(rejects(graphml("", "<edge"), "not well formed"));
  BOOST_TEST(rejects("<graphml>" + repeated("<a>", 100'000), "deeper than the limit"));
  BOOST_TEST(
      rejects("<?xml version='1.0'?><!DOCTYPE graphml [<!ENTITY a 'b'>]><graphml/>", "entities"));
  BOOST_TEST(rejects("<?xml version='1.0'?><gexf/>", "not graphml"));
}

BOOST_AUTO_TEST_CASE(an_element_inside_a_weight_is_refused) {
  const std::string key = "<graphml><key id='w' attr.name='weight'>";
  const std::string digits(100, '1');
  for (const std::string& text :
       {key + "<default>" + digits + "<key id='v' attr.name='weight'><default>2",
        key + "</key><graph><edge source='a' target='b'><data key='w'>" + digits +
            "<graph><edge>2"}) {
    BOOST_TEST(rejects(text, "a weight holds the element"));
  }
}

BOOST_AUTO_TEST_SUITE_END()
