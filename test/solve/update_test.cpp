// New weights in an old solver.

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(update_test)
using namespace support;

BOOST_AUTO_TEST_CASE(the_answer_and_its_flux_are_those_of_the_new_weights) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    random_problem p(seed, {40, 4, seed % 2 == 1});
    numbers earlier;
    for (const auto& e : p.list) earlier.push_back(e.weight);
    // Small changes keep the set-up. Large ones, and an edge that comes back, renew it.
    for (std::size_t k = 0; k < earlier.size(); ++k)
      earlier[k] *= 1 + static_cast<double>(k % 3) * (seed % 3 == 0 ? 100 : 0.5);
    if (seed % 5 == 0 && !earlier.empty()) earlier[0] = 0;
    hc::solver solver(p.g, hc::with_boundary(p.edge_map(earlier), p.conditions));
    solver.update(p.plain_weight());

    numbers v(p.size);
    const hc::solve_result result = solver.solve(p.load.data(), v.data());
    BOOST_TEST((result.converged && close(v, p.solution(), 1e-7)));
    numbers flux(p.list.size());
    solver.conservative_flux(p.load.data(), v.data(), p.edge_map(flux));
    numbers expected;
    for (const auto& e : p.list) expected.push_back(e.weight * (v[e.source] - v[e.target]));
    BOOST_TEST(close(flux, expected, 1e-5));
  }
}

BOOST_AUTO_TEST_CASE(many_steps_take_about_the_iterations_of_fresh_solves) {
  const hc::compact_graph g = hc::generate_graph("grid:90x80,decades=2");
  const numbers load = noise_on(g);
  numbers weight;
  for (const auto e : boost::make_iterator_range(edges(g))) weight.push_back(get(weights(g), e));
  hc::solver solver(g, weights(g));
  hc::detail::random_source random(1);
  for (int step = 0; step < 12; ++step) {
    for (double& w : weight) w *= std::exp2(2 * random.uniform() - 1);
    solver.update(on_edges(weight, g));
    numbers v(load.size());
    numbers u(load.size());
    const hc::solve_result result = solver.solve(load.data(), v.data());
    const hc::solve_result fresh = hc::solve(g, on_edges(weight, g), load.data(), u.data());
    hc::direct_solve(g, on_edges(weight, g), load.data(), u.data());
    BOOST_TEST(encloses(result.error, hc::energy_norm(g, on_edges(weight, g), minus(u, v).data())));
    BOOST_TEST((result.converged && 2 * result.iterations <= 3 * fresh.iterations));
  }
}

BOOST_AUTO_TEST_CASE(conditions_can_change_and_a_bad_weight_changes_nothing) {
  const hc::compact_graph g = hc::generate_graph("path:4");
  numbers weight{2, 2, 2};
  hc::solver solver(g, weights(g));
  const hc::solver copy = solver;
  solver.update(
      hc::with_boundary(on_edges(weight, g), hc::boundary<hc::compact_graph>{{}, {}, {{1, 2}}}));
  BOOST_TEST(encloses(solver.effective_resistance(0, 3), 1));
  weight[0] = -1;
  BOOST_TEST(refuses([&] { solver.update(on_edges(weight, g)); }, "has weight -1"));
  BOOST_TEST(encloses(solver.effective_resistance(0, 3), 1));
  solver.update(hc::allow_negative(on_edges(weight, g)));
  BOOST_TEST(encloses(solver.effective_resistance(0, 3), -0.5));
  BOOST_TEST(encloses(copy.effective_resistance(0, 3), 3));
}

BOOST_AUTO_TEST_SUITE_END()
