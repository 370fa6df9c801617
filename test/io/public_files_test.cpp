#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(public_files_test)
using namespace support;

std::string counts_of(const hc::graph_file& file) {
  return std::to_string(num_vertices(file.graph)) + " " + std::to_string(num_edges(file.graph)) +
         " " + std::to_string(hc::detail::network(file.graph).components().count);
}

BOOST_AUTO_TEST_CASE(graphs_have_their_published_counts) {
  if (!has_data()) return;
  const std::map<std::string, std::string> expected{
      {"barth5.mtx", "15606 45878 1"},        {"vsp_p0291_seymourl_iiasa.mtx", "10498 53868 1"},
      {"ford2.mtx", "100196 222246 1"},       {"wing.graph", "62032 121544 1"},
      {"wave.graph.bz2", "156317 1059331 1"}, {"PGPgiantcompo.graph", "10680 24316 1"},
      {"as-22july06.gml", "22963 48436 1"},   {"netscience.mtx", "1589 2742 396"},
      {"wiki-Vote.txt", "7115 100762 24"},    {"rome99.gr", "3353 4831 1"},
      {"494_bus.mtx", "494 586 1"},           {"spe10_layer85.mtx", "13200 26120 1"}};
  for (const auto& [name, counts] : expected) BOOST_TEST(counts_of(public_graph(name)) == counts);
  BOOST_TEST(code_of([] { hc::read_graph(data_path("graphs/rome99.gr")); }) ==
             "directions_disagree");
  const hc::graph_file bus = public_graph("494_bus.mtx");
  BOOST_TEST(has_note(bus.notes, "by rounding"));
  BOOST_TEST(bus.conditions.leaks.size() == 1);
}

BOOST_AUTO_TEST_CASE(the_four_forms_of_power_agree_even_without_their_names) {
  if (!has_data()) return;
  for (const std::string name : {"power.mtx", "power.graph", "power.gml", "out.opsahl-powergrid"}) {
    std::ifstream in(data_path("graphs/" + name));
    const hc::graph_file file = hc::read_graph(in, "unnamed");
    BOOST_TEST(counts_of(file) == "4941 6594 1");
    BOOST_TEST(
        encloses(hc::effective_resistance(file.graph, file.weight(), 0, 4940), 3.933992957, 1e-9),
        name);
  }
}

BOOST_AUTO_TEST_CASE(other_readers_test_files_are_read_or_refused_with_their_reason) {
  if (!has_data()) return;
  // The first entry that is part of a file's name says what must come of it.
  const std::vector<std::pair<std::string, std::string>> expected{
      {"bad1", "negative"},
      {"bad2", "weight 0"},
      {"bad3", "listed twice"},
      {"bad4", "lists itself"},
      {"bad5", "list it back"},
      {"bad6", "found '-1'"},
      {"bad7", "missing"},
      {"bad8", "not an index"},
      {"bad9", "missing"},
      {"fig8", "7 11 1"},
      {"ilp_test", "7 8 1"},
      {"multi.", "multigraph"},
      {"example_weighted", "132 328 6"},
      {"test.mgraph", "766 1314 1"},
      {"bad_value.", "not a number"},
      {"bad_value_", "square"},
      {"invalid_bad", "banner"},
      {"matrix_coord_too_long", "more entries"},
      {"truncated_header_1", "sizes"},
      {"truncated_header_2", "symmetry"},
      {"truncated_line_", "missing"},
      {"truncated_lines", "promises 12"},
      {"complex", "complex"},
      {"vector", "square"},
      {"2col", "square"},
      {"3by4", "square"},
      {"eye3", "3 0 3"},
      {"lines_indented", "1 0 1"},
      {"kepner", "7 10 1"},
      {"nist_ex1", "is -280"},
      {"hermitian_real", "3 2 1"},
      {"hermitian", "complex"},
      {"skew", "mixed"},
      {"array_symmetric", "3 3 1"},
      {"symmetric_row", "3 2 1"}};
  for (const auto& entry : std::filesystem::recursive_directory_iterator(data_path("formats"))) {
    if (!entry.is_regular_file()) continue;
    const std::string name = entry.path().filename().string();
    const auto rule = std::find_if(expected.begin(), expected.end(),
                                   [&](const auto& e) { return contains(name, e.first); });
    std::string outcome;
    try {
      outcome = counts_of(hc::read_graph(entry.path().string()));
    } catch (const hc::input_error& e) {
      outcome = e.what() + entry.path().string().size();
    }
    BOOST_TEST((rule != expected.end() && contains(outcome, rule->second)),
               name << ": " << outcome);
  }
}

BOOST_AUTO_TEST_SUITE_END()
