#include <thread>

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(solver_test)
using namespace support;

struct rough_grid {
  hc::compact_graph g = hc::generate_graph("grid:130x110,decades=3");
  hc::solver<hc::compact_graph, decltype(weights(g))> solver{g, weights(g)};
  numbers load = noise_on(g);
  numbers potential = numbers(load.size());

  double true_error(const numbers& f, const numbers& v) const {
    numbers u(f.size());
    hc::direct_solve(g, weights(g), f.data(), u.data());
    return hc::energy_norm(g, weights(g), minus(u, v).data());
  }
};

BOOST_AUTO_TEST_CASE(agrees_with_a_dense_solve_and_its_flux_is_conservative) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    random_problem p(seed, {40, 4, seed % 2 == 1});
    const hc::solver solver(p.g, p.weight());
    numbers v(p.size);
    BOOST_TEST(solver.solve(p.load.data(), v.data()).converged);
    BOOST_TEST(close(v, p.solution(), 1e-7));

    if (p.conditions.leaks.empty()) v = p.random_vector(p.size);
    numbers flux(p.list.size());
    solver.conservative_flux(p.load.data(), v.data(), p.edge_map(flux));
    numbers outflow = p.outflow(flux);
    for (const auto& [vertex, leak] : p.conditions.leaks) outflow[vertex] += leak * v[vertex];
    for (const auto& fixed : p.conditions.fixed) outflow[fixed.first] = p.load[fixed.first];
    BOOST_TEST(close(outflow, p.load, 1e-9));
  }
}

BOOST_FIXTURE_TEST_CASE(indicators_sum_to_the_squared_bound, rough_grid) {
  numbers on_edge(num_edges(g));
  numbers on_vertex(load.size());
  for (const bool one_sweep : {false, true}) {
    const hc::error_bounds bounds = solver.locate_error(load.data(), load.data(), on_vertex.data(),
                                                        on_edges(on_edge, g), {1.1, one_sweep});
    BOOST_TEST(encloses(bounds, true_error(load, load)));
    BOOST_TEST(close(sum_of(on_edge), bounds.upper * bounds.upper, 1e-9));
    BOOST_TEST(close(sum_of(on_vertex), bounds.upper * bounds.upper, 1e-9));
  }
}

BOOST_FIXTURE_TEST_CASE(certify_meets_any_efficiency_even_at_rounding, rough_grid) {
  hc::direct_solve(g, weights(g), load.data(), potential.data());
  for (const double efficiency : {3.0, 1.1, 1.000001}) {
    const hc::error_bounds bounds = solver.certify(load.data(), potential.data(), {efficiency});
    BOOST_TEST(bounds.upper <= efficiency * bounds.lower);
    BOOST_TEST(bounds.relative_upper <= 1e-13);
  }
  BOOST_TEST(refuses([&] { solver.certify(load.data(), potential.data(), {1.0}); }, "above 1"));
}

BOOST_AUTO_TEST_CASE(a_candidate_may_miss_the_fixed_values) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    random_problem p(seed, {24, 3, true});
    const numbers v = p.random_vector(p.size);
    const hc::error_bounds bounds = hc::certify(p.g, p.weight(), p.load.data(), v.data());
    BOOST_TEST(encloses(bounds, p.error_of(v), 1e-10));
    BOOST_TEST(bounds.upper <= 1.1 * bounds.lower);
  }
}

BOOST_FIXTURE_TEST_CASE(a_good_guess_needs_no_iteration, rough_grid) {
  const std::size_t cold = solver.solve(load.data(), potential.data(), {1e-9}).iterations;
  BOOST_TEST(solver.solve(load.data(), potential.data(), {1e-8, 1000, true}).iterations == 0);
  BOOST_TEST(solver.solve(load.data(), potential.data(), {1e-11, 1000, true}).iterations <
             cold / 2);
}

BOOST_FIXTURE_TEST_CASE(every_early_stop_leaves_a_valid_bound, rough_grid) {
  const auto check = [&](const hc::solve_result& result, std::size_t most_iterations) {
    BOOST_TEST(!result.converged);
    BOOST_TEST(result.iterations <= most_iterations);
    BOOST_TEST(result.error.upper >= true_error(load, potential) - 1e-13);
    return result.error.relative_upper;
  };
  check(solver.solve(load.data(), potential.data(), {1e-8, 0}), 0);
  check(solver.solve(load.data(), potential.data(), {1e-8, 3}), 3);
  check(solver.solve(load.data(), potential.data(), {},
                     [](const hc::solve_progress& now) { return now.iterations < 2; }),
        2);
  BOOST_TEST(check(solver.solve(load.data(), potential.data(), {1e-30}), 100) <= 1e-13);
}

BOOST_FIXTURE_TEST_CASE(a_block_of_loads_of_any_scale, rough_grid) {
  std::vector<numbers> data;
  std::vector<double*> loads;
  std::vector<double*> potentials;
  for (unsigned k = 0; k < 22; ++k) {
    numbers& x = data.emplace_back(noise_on(g, k));
    for (double& value : x) value *= k == 4 ? 0 : std::pow(10.0, 40.0 * k - 200);
    (k < 11 ? loads : potentials).push_back(x.data());
    if (k >= 11) std::fill(x.begin(), x.end(), 1.0);
  }
  const std::vector<hc::solve_result> results = solver.solve_all(loads, potentials);
  for (std::size_t k = 0; k < 11; ++k) {
    BOOST_TEST(results[k].converged);
    BOOST_TEST(encloses(results[k].error, true_error(data[k], data[k + 11])));
  }
}

BOOST_FIXTURE_TEST_CASE(no_bit_depends_on_threads, rough_grid) {
  solver.solve(load.data(), potential.data());
  std::vector<numbers> others(3, numbers(load.size()));
  hc::solver(g, weights(g), 3).solve(load.data(), others[0].data());
  std::thread beside([&] { solver.solve(load.data(), others[1].data()); });
  solver.solve(load.data(), others[2].data());
  beside.join();
  for (const numbers& other : others) BOOST_TEST((other == potential));
}

BOOST_FIXTURE_TEST_CASE(terminals_agree_with_single_pairs, rough_grid) {
  const labels terminals{0, 7000, 7001, 14'299, 7000};
  const auto matrix = solver.resistance_matrix(terminals);
  for (std::size_t a = 0; a < terminals.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      hc::direct_solve(g, weights(g), dipole(load.size(), terminals[a], terminals[b]).data(),
                       potential.data());
      BOOST_TEST(encloses(matrix[a][b], potential[terminals[a]] - potential[terminals[b]], 1e-12));
      BOOST_TEST(matrix[b][a].upper - matrix[b][a].lower <= 1e-8 * matrix[b][a].lower);
    }
  }
}

BOOST_FIXTURE_TEST_CASE(bad_vectors_are_named, rough_grid) {
  potential[5] = HUGE_VAL;
  BOOST_TEST(refuses([&] { solver.certify(load.data(), potential.data()); },
                     "the candidate is inf at vertex 5"));
  BOOST_TEST(
      refuses([&] { solver.solve(potential.data(), load.data()); }, "the load is inf at vertex 5"));
  BOOST_TEST(refuses([&] { solver.effective_resistance(0, 99'999); }, "not in the graph"));
}

BOOST_AUTO_TEST_CASE(hard_weights_leaks_and_dense_parts) {
  std::vector<hc::weighted_edge> clique;
  for (std::size_t i = 0; i < 400; ++i) {
    for (std::size_t j = 0; j < i; ++j)
      clique.push_back({i, j, 1.0 + static_cast<double>(i * j % 5)});
  }
  for (const hc::compact_graph& g :
       {hc::generate_graph("grid:70x70,decades=14"), hc::generate_graph("powerlaw:4000,decades=10"),
        hc::compact_graph(400, clique), hc::generate_graph("grid:60x60,anisotropy=1e-9"),
        hc::generate_graph("grid:2x3000")}) {
    for (const double leak : {0.0, 1e-9, 1.0, 1e9}) {
      hc::boundary<hc::compact_graph> leaks;
      for (std::size_t v = 0; v < num_vertices(g); v += 3) leaks.leaks.emplace_back(v, leak);
      const hc::solve_result result = hc::solve(g, hc::with_boundary(weights(g), leaks),
                                                noise_on(g).data(), hc::discard{}, {1e-7});
      BOOST_TEST(result.converged, num_vertices(g) << " vertices, leak " << leak << ": "
                                                   << result.error.relative_upper);
    }
  }
}

BOOST_AUTO_TEST_CASE(an_input_in_no_order_is_solved_as_well) {
  const hc::compact_graph ordered = hc::generate_graph("grid:200x200,decades=1");
  const auto scattered = [](std::size_t v) { return v * 15'013 % 40'000; };
  std::vector<hc::weighted_edge> list;
  for (const auto e : boost::make_iterator_range(edges(ordered)))
    list.push_back(
        {scattered(source(e, ordered)), scattered(target(e, ordered)), get(weights(ordered), e)});
  const hc::compact_graph g(40'000, list);
  const numbers load = noise_on(g);
  numbers v(load.size());
  numbers u(load.size());
  const hc::solve_result result = hc::solve(g, weights(g), load.data(), v.data());
  hc::direct_solve(g, weights(g), load.data(), u.data());
  BOOST_TEST((result.converged && result.iterations < 30 && close(v, u, 1e-6)));
}

BOOST_AUTO_TEST_CASE(odd_sides_take_no_more_iterations_than_even_ones) {
  const auto iterations = [](const char* description) {
    const hc::compact_graph g = hc::generate_graph(description);
    numbers v(num_vertices(g));
    return hc::solve(g, weights(g), noise_on(g).data(), v.data()).iterations;
  };
  BOOST_TEST(iterations("grid:127x127") <= iterations("grid:128x128") + 1);
  BOOST_TEST(iterations("grid:31x31x31") <= iterations("grid:32x32x32") + 1);
}

BOOST_AUTO_TEST_SUITE_END()
