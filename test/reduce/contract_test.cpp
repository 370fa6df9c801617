// One table of options gives the same results, or the same refusals, from C++ and from the program.
// python/tests/test_contract.py puts the same table to Python.

#include "support/random_problem.hpp"
#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(contract_test)
using namespace support;

// A row of the table, as options and as flags.
struct trial {
  trial(const json& given, const std::string& graph, const shell& here)
      : file(hc::open_graph(graph)), zones(num_vertices(file.graph)), flags("reduce " + graph) {
    const auto listed = [&](const std::string& name, const labels& numbers) {
      std::string text;
      for (const std::size_t v : numbers) text += std::to_string(v + 1) + "\n";
      flags += " --" + name + " " + here.write(name + ".txt", text);
      return numbers;
    };
    const auto number = [&](const char* key, const std::string& flag, auto& option) {
      if (!given.contains(key)) return;
      option = given[key].get<std::decay_t<decltype(*std::optional(option))>>();
      flags += " --" + flag + " " + given[key].dump();
    };
    const auto toggle = [&](const char* key, const std::string& flag) {
      flags += given.contains(key) ? " --" + flag : "";
      return given.contains(key);
    };
    number("max_aggregates", "max-aggregates", options.max_aggregates);
    number("tol", "tol", options.tolerance);
    number("response_tol", "response-tol", options.response_tolerance);
    number("basis_tol", "basis-tol", options.basis_tolerance);
    number("max_edges", "max-edges", options.max_edges);
    options.positive = toggle("positive", "positive");
    options.basis = toggle("basis", "save small.model");
    options.transfers = toggle("transfers", "transfers transfers.csv");
    if (toggle("offsets", "offsets offsets.csv")) options.offsets = true;
    const std::string match = given.value("match", "");
    if (toggle("match", "match " + match))
      options.match =
          match == "flows" ? hc::reduction_match::flows : hc::reduction_match::transport;
    if (toggle("method", "method direct")) options.method = hc::solve_method::direct;
    wants_indicators = toggle("indicators", "indicators indicators.csv");
    if (given.contains("keep")) options.keep = listed("keep", given["keep"]);
    if (given.contains("terminals")) options.terminals = listed("terminals", given["terminals"]);
    options.use_zones = given.contains("aggregates");
    for (std::size_t v = 0; v < zones.size(); ++v) zones[v] = 4 * v / zones.size();
    if (options.use_zones) listed("aggregates", zones);
    load = file.load;
    options.line_offsets = hc::line_offsets(file);
    if (load.empty() && toggle("load", "rhs dipole:20,100")) load = dipole(zones.size(), 19, 99);
  }

  hc::reduced_model<hc::compact_graph> reduce() {
    const std::vector<const double*> loads(load.empty() ? 0 : 1, load.data());
    numbers indicators(zones.size());
    return wants_indicators ? hc::reduce(file.graph, file.weight(), loads, zones.data(),
                                         indicators.data(), options)
                            : hc::reduce(file.graph, file.weight(), loads, zones.data(), options);
  }

  hc::graph_file file;
  labels zones;
  std::string flags;
  hc::reduction_options options;
  numbers load;
  bool wants_indicators = false;
};

void check_result(const hc::reduction& model, const json& report, const json& expected) {
  double error = 0;
  for (const hc::error_bounds& bounds : model.loads) error = std::max(error, bounds.relative_upper);
  BOOST_TEST(report["aggregates"] == num_vertices(model.graph));
  BOOST_TEST((report["response_lower"] == model.response.lower &&
              report["response_upper"] == model.response.upper));
  BOOST_TEST(report.value("relative_error_upper", 0.0) == error);
  BOOST_TEST(report.contains("all_loads_error_upper") == model.basis.has_value());
  BOOST_TEST(
      (!model.flows || report["relative_flow_error_upper"] == model.flows->relative_error_upper));

  BOOST_TEST(num_vertices(model.graph) == expected.value("aggregates", num_vertices(model.graph)));
  BOOST_TEST(model.converged == expected.value("converged", true));
  BOOST_TEST(model.basis.has_value() == expected.value("basis", false));
  BOOST_TEST(error <= expected.value("error_below", HUGE_VAL));
  if (!expected.contains("offsets")) return;
  const auto& interfaces = model.flows.value().interfaces;
  BOOST_TEST(std::all_of(interfaces.begin(), interfaces.end(),
                         [](const auto& e) { return e.error_upper < 1e-6; }));
}

BOOST_AUTO_TEST_CASE(the_library_and_the_program_agree_on_every_row) {
  const json table = json::parse(std::ifstream(HYPERCIRCLE_TEST_DIR "/reduce/contract.json"));
  for (const json& row : table["rows"]) {
    BOOST_TEST_INFO_SCOPE(row.dump());
    const shell here;
    const std::string name = row["options"].value("graph", "small");
    const std::string graph = table["graphs"][name];
    trial asked(row["options"], name == "case" ? HYPERCIRCLE_TEST_DIR "/" + graph : graph, here);
    try {
      const auto model = asked.reduce();
      BOOST_TEST(!row["expect"].contains("refused"));
      check_result(model, here.report(asked.flags, model.converged ? 0 : 3), row["expect"]);
    } catch (const hc::input_error& e) {
      BOOST_TEST(name_of(e.code()) == row["expect"].value("refused", "no refusal"));
      BOOST_TEST(here.fails(asked.flags, e.what()));
    }
  }
}

BOOST_AUTO_TEST_CASE(options_with_descriptors_cannot_pass_for_those_with_positions) {
  BOOST_TEST(
      (!std::is_convertible_v<hc::reduction_options_for<pipe_graph>, hc::reduction_options>));
  BOOST_TEST((!std::is_convertible_v<hc::reshape_options_for<pipe_graph>, hc::reshape_options>));
  BOOST_TEST((!std::is_convertible_v<hc::eigen_options_for<pipe_graph>, hc::eigen_options>));
}

BOOST_AUTO_TEST_CASE(the_users_rules_decide_what_is_split_and_how) {
  const hc::compact_graph g = hc::open_graph("grid:16x16").graph;
  for (const auto match : {hc::reduction_match::response, hc::reduction_match::flows}) {
    hc::reduction_options options;
    options.match = match;
    options.max_aggregates = 8;
    std::vector<std::size_t> counts;
    options.mark = [&](const numbers& indicators) {
      labels all(counts.emplace_back(indicators.size()));
      std::iota(all.begin(), all.end(), 0);
      return all;
    };
    options.split = [](const hc::split_context& context) {
      labels halves(context.members().size(), 0);
      std::fill_n(halves.begin(), halves.size() / 2, 1);
      return halves;
    };
    labels aggregate(256);
    hc::reduce(g, weights(g), hc::no_loads{}, aggregate.data(), options);
    BOOST_TEST(counts == (labels{1, 2, 4}));
    for (std::size_t v = 0; v < 256; ++v) BOOST_TEST(aggregate[v] == aggregate[v / 32 * 32]);
  }
}

// A dipole inside one zone has no totals, so all its error lies there.
BOOST_AUTO_TEST_CASE(the_indicators_say_where_the_error_lies_and_about_how_large_it_is) {
  const hc::compact_graph g = hc::open_graph("grid:16x16").graph;
  labels zones(256);
  for (std::size_t v = 0; v < 256; ++v) zones[v] = v / 64;
  hc::reduction_options options;
  options.use_zones = true;
  numbers indicator(256);
  hc::reduce(g, weights(g), dipole(256, 150, 169).data(), zones.data(), indicator.data(), options);
  const numbers parts = hc::aggregate_sums(g, zones.data(), indicator.data());
  BOOST_TEST((parts[0] == 0 && parts[1] == 0 && parts[3] == 0));
  BOOST_TEST((parts[2] >= 1 && parts[2] <= 2));

  options = {};
  options.max_aggregates = 30;
  options.match = hc::reduction_match::flows;
  const auto model =
      hc::reduce(g, weights(g), hc::no_loads{}, zones.data(), indicator.data(), options);
  const double ratio = std::sqrt(std::accumulate(indicator.begin(), indicator.end(), 0.0)) /
                       model.flows.value().relative_error_upper;
  BOOST_TEST((ratio > 0.5 && ratio < 5));
}

BOOST_AUTO_TEST_SUITE_END()
