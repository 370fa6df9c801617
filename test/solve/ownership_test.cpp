// A solver, a model and an edge space own what they certify: nothing that the user does later to a
// weight map reaches them.

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(ownership_test)
using namespace support;

// Two parallel pipes of weights 1 and 3, and then one of weight 2. A unit flows through.
struct pipeline {
  pipeline() {
    add_edge(0, 1, support::pipe{1, 0}, g);
    add_edge(0, 1, support::pipe{3, 1}, g);
    add_edge(1, 2, support::pipe{2, 2}, g);
  }
  auto weight() { return get(&support::pipe::weight, g); }
  auto map_of(numbers& x) {
    return boost::make_iterator_property_map(x.begin(), get(&support::pipe::number, g));
  }
  void set_weights(const numbers& x) {
    for (const auto e : boost::make_iterator_range(edges(g))) g[e].weight = x[g[e].number];
  }

  template <class Solver>
  void check_fluxes(const Solver& solver, const numbers& expected) {
    numbers u(3), flux(3), lower(3), upper(3), indicators(3);
    solver.solve(load.data(), u.data());
    solver.conservative_flux(load.data(), u.data(), map_of(flux));
    BOOST_TEST(close(flux, expected));
    solver.enclose_flux(load.data(), u.data(), map_of(lower), map_of(upper));
    for (std::size_t e = 0; e < 3; ++e)
      BOOST_TEST(encloses(hc::interval{lower[e], upper[e]}, expected[e]));
    const numbers zero(3, 0.0);
    const double error =
        solver.locate_error(load.data(), zero.data(), hc::discard{}, map_of(indicators)).upper;
    BOOST_TEST(close(sum_of(indicators), error * error, 1e-6));
  }

  pipe_graph g{3};
  numbers load = dipole(3, 0, 2);
};

BOOST_FIXTURE_TEST_CASE(a_solver_keeps_its_weights, pipeline) {
  hc::solver solver(g, weight());
  set_weights({15, 5, 10});
  check_fluxes(solver, {0.25, 0.75, 1});

  const auto copy = solver;
  solver.update(weight());
  check_fluxes(solver, {0.75, 0.25, 1});
  check_fluxes(copy, {0.25, 0.75, 1});

  set_weights({1, -1, 7});
  BOOST_CHECK_THROW(solver.update(weight()), hc::input_error);
  check_fluxes(solver, {0.75, 0.25, 1});
}

BOOST_FIXTURE_TEST_CASE(the_map_may_be_gone, pipeline) {
  auto kept = std::make_unique<numbers>(numbers{2, 2, 1});
  const hc::solver solver(g, map_of(*kept));
  const labels aggregate{0, 1, 1};
  const hc::coarse_edge_space space(g, map_of(*kept), aggregate.data(), hc::flux_space::tree);
  kept->assign(3, 9.0);
  kept.reset();
  check_fluxes(solver, {0.5, 0.5, 1});
  numbers flux(3);
  space.extend({1}, map_of(flux));
  BOOST_TEST(close(flux, {0.5, 0.5, 0.5}));
}

BOOST_FIXTURE_TEST_CASE(a_new_edge_is_noticed, pipeline) {
  const hc::solver solver(g, weight());
  add_edge(0, 2, support::pipe{1, 3}, g);
  numbers flux(4);
  BOOST_TEST(refuses([&] { solver.conservative_flux(load.data(), load.data(), map_of(flux)); },
                     "edges have changed"));
}

BOOST_AUTO_TEST_CASE(a_model_outlives_its_graph) {
  labels aggregate(30);
  hc::reduction_options options;
  options.terminals = {0, 29};
  const auto model = hc::reduce(hc::generate_graph("path:30"), hc::unit_weight{}, hc::no_loads{},
                                aggregate.data(), options);
  const hc::reduced_answer answer = model.solve(dipole(30, 0, 29).data());
  BOOST_TEST(close(answer.potential[0] - answer.potential[1], 29, 1e-3));
}

BOOST_AUTO_TEST_SUITE_END()
