// The time of flight and breakthrough curves, against formulas and dense solves.

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(transport_test)
using namespace support;

struct flight {
  template <class Graph, class WeightMap>
  flight(const Graph& g, WeightMap weight, const numbers& potential, const numbers& capacities)
      : forward(potential.size()), backward(potential.size()) {
    hc::time_of_flight(g, weight, potential.data(), capacities.data(), forward.data(),
                       backward.data());
  }

  numbers forward;
  numbers backward;
};

BOOST_AUTO_TEST_CASE(along_a_path_the_time_is_the_volume_so_far) {
  const hc::compact_graph g(5, {{0, 1, 1}, {1, 2, 2}, {2, 3, 4}, {1, 4, 1}});
  const flight times(g, weights(g), {7, 3, 1, 0, 3}, {1, 2, 3, 4, 10});
  BOOST_TEST(close({times.forward.begin(), times.forward.end() - 1}, {0.05, 0.15, 0.3, 0.5}));
  BOOST_TEST(close({times.backward.begin(), times.backward.end() - 1}, {0.5, 0.45, 0.35, 0.2}));
  BOOST_TEST((times.forward[4] == HUGE_VAL && times.backward[4] == HUGE_VAL));
}

BOOST_AUTO_TEST_CASE(merged_vertices_are_one_cell) {
  const hc::compact_graph g(4, {{0, 1, 1}, {2, 3, 1}});
  hc::boundary<hc::compact_graph> conditions;
  conditions.merged = {{1, 2}};
  const flight times(g, hc::with_boundary(weights(g), conditions), {2, 1, 1, 0}, {1, 1, 1, 1});
  BOOST_TEST(close(times.forward, {0.25, 0.75, 0.75, 1}));
}

BOOST_AUTO_TEST_CASE(two_tanks_fill_as_the_formula_says) {
  const hc::compact_graph g = path_of({3});
  const numbers potential{1, 0};
  const numbers capacities{5, 5};
  const numbers curve =
      hc::breakthrough_curve(g, weights(g), potential.data(), capacities.data(), {3, 3000});
  for (std::size_t k = 0; k < curve.size(); k += 100) {
    const double t = 2 * static_cast<double>(k + 1) / 1000;
    BOOST_TEST(std::abs(curve[k] - (1 - std::exp(-t) * (1 + t))) < 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(both_agree_with_dense_solves) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    hc::detail::random_source random(seed);
    const std::size_t size = 3 + random.below(20);
    std::vector<hc::weighted_edge> list;
    numbers potential(size);
    numbers capacities(size);
    for (std::size_t v = 0; v < size; ++v) {
      potential[v] = random.uniform();
      capacities[v] = random.below(4);
      for (int k = 0; v > 0 && k < 2; ++k)
        list.push_back({random.below(v), v, 1 + random.uniform()});
    }
    capacities[0] = 1;

    dense_matrix<double> upwind(size, numbers(size, 0.0));
    numbers surplus(size, 0.0);
    for (auto [i, j, weight] : list) {
      if (potential[i] < potential[j]) std::swap(i, j);
      const double flux = weight * (potential[i] - potential[j]);
      upwind[j][j] += flux;
      upwind[j][i] -= flux;
      surplus[i] += flux;
      surplus[j] -= flux;
    }
    numbers sources = surplus;
    for (std::size_t v = 0; v < size; ++v) upwind[v][v] += sources[v] = std::max(surplus[v], 0.0);
    numbers volumes = capacities;
    for (double& volume : volumes) volume *= sum_of(sources) / sum_of(capacities);
    const hc::compact_graph g(size, list);
    BOOST_TEST(close(flight(g, weights(g), potential, capacities).forward,
                     dense_solve(upwind, volumes), 1e-9));

    for (std::size_t v = 0; v < size; ++v) upwind[v][v] += 2 * volumes[v];
    numbers tracer(size, 0.0);
    for (const double found :
         hc::breakthrough_curve(g, weights(g), potential.data(), capacities.data(), {2, 4})) {
      for (std::size_t v = 0; v < size; ++v) tracer[v] = 2 * volumes[v] * tracer[v] + sources[v];
      tracer = dense_solve(upwind, tracer);
      double produced = 0;
      for (std::size_t v = 0; v < size; ++v) produced += (sources[v] - surplus[v]) * tracer[v];
      BOOST_TEST(close(found, produced / sum_of(sources), 1e-9));
    }
  }
}

BOOST_AUTO_TEST_CASE(bad_input_is_refused) {
  const hc::compact_graph g = path_of({1, 1});
  const auto run = [&](const numbers& potential, const numbers& capacities, double duration) {
    return [=] {
      hc::breakthrough_curve(g, weights(g), potential.data(), capacities.data(), {duration});
    };
  };
  BOOST_TEST(refuses(run({1, 1, 1}, {1, 1, 1}, 2), "nothing flows"));
  BOOST_TEST(refuses(run({2, 1, NAN}, {1, 1, 1}, 2), "potential"));
  BOOST_TEST(refuses(run({2, 1, 0}, {1, -1, 1}, 2), "capacit"));
  BOOST_TEST(refuses(run({2, 1, 0}, {1, 1, 1}, 0), "duration"));
}

BOOST_AUTO_TEST_SUITE_END()
