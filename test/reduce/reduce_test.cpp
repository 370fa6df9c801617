#include <boost/graph/grid_graph.hpp>
#include <thread>

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(reduce_test)
using namespace support;

struct medium {
  auto reduce() { return hc::reduce(g, weights(g), hc::no_loads{}, aggregate.data(), options); }
  numbers smooth(std::uint64_t seed) const {
    numbers load(900);
    hc::smooth_load(g, weights(g), load.data(), seed);
    return load;
  }

  hc::compact_graph g = hc::generate_graph("grid:30x30,decades=2");
  labels aggregate = labels(900);
  hc::reduction_options options;
};

double lightest(const hc::compact_graph& g) {
  const auto all = hc::detail::edge_weights(hc::detail::data_of(g));
  return *std::min_element(all.begin(), all.end());
}

BOOST_AUTO_TEST_CASE(a_path_in_two_halves_has_its_closed_form) {
  const hc::compact_graph g = path_of(numbers(7, 1.0));
  labels zones{0, 0, 0, 0, 1, 1, 1, 1};
  hc::reduction_options options;
  options.use_zones = options.transfers = true;
  const auto model = hc::reduce(g, weights(g), hc::no_loads{}, zones.data(), options);
  // The fluxes are 1/4, 2/4, 3/4, 1 and back, so the resistance is 11/4.
  BOOST_TEST(close(lightest(model.graph), 4.0 / 11, 1e-9));
  const hc::reduced_answer answer = model.solve(numbers{1, 1, 1, 1, -1, -1, -1, -1}.data());
  BOOST_TEST((close(answer.potential, {5.5, -5.5}, 1e-9) && close(answer.load, {4, -4})));
  BOOST_TEST(answer.error.relative_upper < 1e-9);
  BOOST_TEST((model.transfers.size() == 1 && close(model.transfers[0].flux, {0, -1}, 1e-9)));
}

BOOST_FIXTURE_TEST_CASE(aggregates_are_connected_and_answer_new_loads, medium) {
  options.keep = {31, 450};
  const auto model = reduce();
  BOOST_TEST((num_vertices(model.graph) == 100 && model.converged && model.loads.size() == 3));
  BOOST_TEST((model.response.lower >= 0.95 && model.response.upper <= 1.05));
  BOOST_TEST(hc::aggregates_are_connected(g, aggregate.data()));
  for (const std::size_t v : options.keep)
    BOOST_TEST(std::count(aggregate.begin(), aggregate.end(), aggregate[v]) == 1);

  const numbers load = smooth(9);
  numbers u(900);
  hc::direct_solve(g, weights(g), load.data(), u.data());
  hc::reduced_answer answer;
  std::thread other([&] { answer = model.solve(load.data()); });
  const double bound = model.solve(load.data()).error.relative_upper;
  other.join();
  BOOST_TEST((bound < 0.1 && bound == answer.error.relative_upper));
  BOOST_TEST(close(answer.potential, hc::aggregate_means(g, aggregate.data(), u.data()), 0.03));
  BOOST_TEST(refuses([&] { model.solve(numbers(900, 1.0).data()); }, "must sum to zero"));
}

BOOST_FIXTURE_TEST_CASE(a_tolerance_ends_the_splitting, medium) {
  options.tolerance = 0.08;
  const numbers load = smooth(4);
  const auto model = hc::reduce(g, weights(g), load.data(), hc::discard{}, options);
  BOOST_TEST((model.converged && model.stopped_by == hc::stop_reason::tolerance));
  BOOST_TEST(
      (num_vertices(model.graph) < 100 && model.solve(load.data()).error.relative_upper <= 0.08));
  options.max_aggregates = 4;
  BOOST_TEST(!reduce().converged);
}

BOOST_FIXTURE_TEST_CASE(limits_on_edges_widen_the_guarantee, medium) {
  options.max_aggregates = 40;
  BOOST_TEST(lightest(reduce().graph) < 0);
  options.max_edges = 70;
  const auto sparse = reduce();
  BOOST_TEST((num_edges(sparse.graph) == 70 && !sparse.converged && sparse.response.upper < 4));
  options.max_edges = 38;
  BOOST_TEST(refuses([&] { reduce(); }, "it takes 39 edges"));
  options.max_edges = 1000;
  options.positive = true;
  const auto positive = reduce();
  BOOST_TEST((lightest(positive.graph) > 0 && !positive.converged));
  BOOST_TEST((positive.response.lower > 0.4 && positive.response.upper < 2));
}

BOOST_FIXTURE_TEST_CASE(a_kron_equivalent_has_all_the_resistances, medium) {
  for (std::size_t k = 0; k < 50; ++k) options.terminals.push_back((899 + k * 167) % 900);
  options.response_tolerance = 1e-6;
  const auto model = reduce();
  BOOST_TEST((model.converged && num_vertices(model.graph) == 50 && lightest(model.graph) > 0));
  labels all(50);
  std::iota(all.begin(), all.end(), 0);
  const auto small = hc::solver(model.graph, model.weight()).resistance_matrix(all);
  const auto large = hc::solver(g, weights(g)).resistance_matrix(options.terminals);
  for (std::size_t a = 0; a < 50; ++a) {
    for (std::size_t b = 0; b < a; ++b)
      BOOST_TEST(close(small[a][b].upper / large[a][b].lower, 1, 1e-6));
  }
  options.response_tolerance = 0.05;
  BOOST_TEST(num_edges(reduce().graph) < num_edges(model.graph) / 2);
}

BOOST_FIXTURE_TEST_CASE(every_aggregate_keeps_a_share, medium) {
  options.shares.assign(900, 0.0);
  for (std::size_t v = 0; v < 900; v += 31) options.shares[v] = 1 + static_cast<double>(v % 3);
  const auto model = reduce();
  BOOST_TEST(
      (num_vertices(model.graph) == 30 && model.stopped_by == hc::stop_reason::nothing_to_split));
  for (std::size_t v = 0; v < 900; ++v) BOOST_TEST(model.shares[v] == (v % 31 == 0 ? 1 : 0));
}

BOOST_AUTO_TEST_CASE(transfers_match_dense_solves) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    random_problem p(seed, {14, 3, seed % 2 == 1});
    labels zone = p.aggregates();
    hc::reduction_options options;
    options.use_zones = options.transfers = true;
    const auto model = hc::reduce(p.g, p.weight(), hc::no_loads{}, zone.data(), options);
    for (std::size_t a = 0; a < num_vertices(model.graph); ++a) {
      const auto member =
          static_cast<std::size_t>(std::find(zone.begin(), zone.end(), a) - zone.begin());
      std::size_t slack = p.floats(member) ? a : p.size;
      for (std::size_t v = 0; v < p.size && p.floats(member); ++v) {
        if (p.component[v] == p.component[member]) slack = std::min(slack, zone[v]);
      }
      numbers load(p.size);
      for (std::size_t v = 0; v < p.size; ++v)
        load[v] = model.shares[v] * ((zone[v] == a ? 1 : 0) - (zone[v] == slack ? 1 : 0));
      const numbers u = p.solution_for<double>(load, true);
      for (const hc::interface_transfers& across : model.transfers) {
        double flux = 0;
        for (const auto& [i, j, w] : p.list) {
          if (zone[i] == across.source && zone[j] == across.target) flux += w * (u[i] - u[j]);
          if (zone[j] == across.source && zone[i] == across.target) flux -= w * (u[i] - u[j]);
        }
        BOOST_TEST(close(across.flux.at(a), flux, 1e-7));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(any_graph_type_with_fixed_sides) {
  using grid = boost::grid_graph<2>;
  const grid g(boost::array<std::size_t, 2>{{21, 10}});
  hc::boundary<grid> sides;
  for (std::size_t y = 0; y < 10; ++y) {
    sides.fixed.push_back({{{0, y}}, 1.0});
    sides.fixed.push_back({{{20, y}}, 0.0});
  }
  numbers zero(210, 0.0);
  const auto no_load = boost::make_iterator_property_map(zero.begin(), get(boost::vertex_index, g));
  hc::reduction_options options;
  options.max_aggregates = 20;
  const auto model =
      hc::reduce(g, hc::with_boundary(hc::unit_weight{}, sides), no_load, hc::discard{}, options);
  BOOST_TEST((num_vertices(model.graph) == 20 && model.conditions.fixed.size() == 2));
  BOOST_TEST(model.solve(no_load).error.relative_upper < 0.05);
}

BOOST_FIXTURE_TEST_CASE(bad_zones_and_shares_are_refused, medium) {
  const auto is_refused = [&](const std::string& part) {
    result r = refuses([&] { reduce(); }, part);
    options = {};
    return r;
  };
  options.max_aggregates = 200001;
  BOOST_TEST(is_refused("past the limit of 200,000"));
  options.shares = {1, 2};
  BOOST_TEST(is_refused("has 2 values, but the graph has 900"));
  options.shares.assign(900, 0.0);
  BOOST_TEST(is_refused("all shares are zero"));
  options.shares.assign(900, 1.0);
  options.shares[7] = -1;
  BOOST_TEST(is_refused("vertex 7 has the share -1"));
  options.terminals = {3, 5, 3};
  BOOST_TEST(is_refused("vertex 3 is a terminal twice"));
  options.keep = {900};
  BOOST_TEST(is_refused("not in the graph"));
  aggregate[0] = aggregate[1] = 1;
  options.use_zones = true;
  options.shares.assign(900, 1.0);
  options.shares[0] = options.shares[1] = 0;
  BOOST_TEST(is_refused("all zero in the zone of vertex 0"));
  aggregate[899] = 1;
  options.use_zones = true;
  BOOST_TEST(is_refused("0 and 899 is not connected"));
}

BOOST_AUTO_TEST_SUITE_END()
