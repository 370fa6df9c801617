#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(guided_matching_test)
using namespace support;

std::size_t distinct(const labels& all) {
  return std::set<std::size_t>(all.begin(), all.end()).size();
}

BOOST_AUTO_TEST_CASE(aggregates_end_where_the_features_jump) {
  const hc::compact_graph g = hc::generate_graph("grid:20x10");
  hc::detail::random_source random(1);
  labels region(200);
  numbers feature(200);
  for (std::size_t v = 0; v < 200; ++v) {
    region[v] = v % 20 < 3 ? 0 : v % 20 < 14 ? 1 : 2;
    feature[v] = static_cast<double>(region[v]) + 0.01 * random.uniform();
  }
  const numbers mass(200, 1.0);
  labels aggregate(200);
  BOOST_TEST(hc::match_by_features(g, weights(g), mass.data(), feature.data(), aggregate.data(),
                                   {3}) == 3);
  BOOST_TEST(aggregate == region);
}

BOOST_AUTO_TEST_CASE(heavy_vertices_get_small_aggregates) {
  const hc::compact_graph g = hc::generate_graph("path:400");
  numbers place(400);
  std::iota(place.begin(), place.end(), 0);
  numbers mass(400, 1.0);
  std::fill(mass.begin(), mass.begin() + 200, 1000);
  labels aggregate(400);
  hc::match_by_features(g, weights(g), mass.data(), place.data(), aggregate.data(), {55});
  const std::size_t among_heavy = aggregate[199] + 1;
  BOOST_TEST(among_heavy >= 3 * (55 - among_heavy));
}

BOOST_AUTO_TEST_CASE(any_count_is_met_by_connected_aggregates_at_any_scale) {
  for (unsigned seed = 0; seed < 400; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    random_problem p(seed, {60, seed % 3 * 20.0, false, seed % 2 == 1});
    const double scale = std::array{0.0, 1e-300, 1.0, 1e300}[p.random.below(4)];
    std::vector<numbers> features(p.random.below(4));
    std::vector<const double*> maps;
    for (numbers& x : features) {
      for (double& entry : x = p.random_vector(p.size)) entry *= scale;
      maps.push_back(x.data());
    }
    numbers mass = p.random_vector(p.size);
    for (double& m : mass) m = std::pow(1e200, m);
    const hc::guided_matching_options options{1 + p.random.below(70), p.random.below(2) * 3.0};
    labels aggregate(p.size);
    const std::size_t count =
        hc::match_by_features(p.g, p.weight(), mass.data(), maps, aggregate.data(), options);
    BOOST_TEST(count ==
               std::clamp(options.max_aggregates, distinct(p.component), distinct(p.group)));
    BOOST_TEST(hc::split_disconnected(p.g, p.weight(), labels(aggregate).data()) == count);
    for (const auto& [a, b] : p.conditions.merged) BOOST_TEST(aggregate[a] == aggregate[b]);
  }
}

BOOST_AUTO_TEST_CASE(bad_masses_and_features_are_refused) {
  const hc::compact_graph g = hc::generate_graph("path:2");
  const auto code_for = [&](numbers mass, numbers feature, std::size_t count) {
    return code_of([&] {
      hc::match_by_features(g, weights(g), mass.data(), feature.data(), hc::discard{}, {count});
    });
  };
  BOOST_TEST(code_for({1, 0}, {1, 2}, 1) == "bad_vector");
  BOOST_TEST(code_for({1, 1}, {1, NAN}, 1) == "bad_vector");
  BOOST_TEST(code_for({1, 1}, {1, 2}, 0) == "bad_input");
}

// The coarse problem is the large one on potentials that are constant on each aggregate.
BOOST_AUTO_TEST_CASE(a_coarsening_has_the_galerkin_solution) {
  for (unsigned seed = 0; seed < 400; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    random_problem p(seed, {50, 3, seed % 2 == 1, seed % 3 == 1});
    const hc::coarsening_options options{1 + p.random.below(20), true};
    labels aggregate(p.size);
    const hc::coarsening coarse =
        seed % 5 < 2 ? hc::coarsen(p.g, p.weight(), p.load.data(), aggregate.data(), options)
                     : hc::coarsen(p.g, p.weight(), aggregate.data(), options);
    BOOST_TEST(coarse.sizes.size() == distinct(aggregate));
    BOOST_TEST(coarse.notes.empty() == (coarse.sizes.size() <= options.max_aggregates));
    numbers means(coarse.sizes.size());
    hc::solve_options exactly;
    exactly.balance = true;
    exactly.tolerance = 1e-13;
    hc::solve(coarse.graph, coarse.weight(),
              hc::aggregate_sums(p.g, aggregate.data(), p.load.data()).data(), means.data(),
              exactly);
    numbers potential(p.size);
    numbers image(p.size);
    hc::prolongate(p.g, aggregate.data(), means, potential.data());
    hc::laplacian(p.g, p.weight(), potential.data(), image.data());
    numbers sums = hc::aggregate_sums(p.g, aggregate.data(), minus(p.load, image).data());
    for (const auto& [v, value] : p.conditions.fixed) {
      BOOST_TEST(potential[v] == value);
      sums[aggregate[v]] = 0;
    }
    for (const double sum : sums) BOOST_TEST(close(sum, 0, 1e-8));
  }
}

BOOST_AUTO_TEST_SUITE_END()
