#include <boost/property_map/function_property_map.hpp>

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(shorts_and_signs_test)
using namespace support;

BOOST_AUTO_TEST_CASE(every_algorithm_keeps_groups_together_or_says_that_it_cannot) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    random_problem p(seed, {30, 3, seed % 2 == 1, true});
    numbers v(p.size);
    hc::direct_solve(p.g, p.weight(), p.load.data(), v.data());
    BOOST_TEST(close(v, p.solution(), 1e-9));

    labels aggregate(p.size);
    hc::reshape_options options;
    options.tolerance = 0.5;
    if (seed % 3 == 0) options.split = hc::unmatch_splitting{};
    const auto reshaped =
        hc::reshape(p.g, p.weight(), p.load.data(), aggregate.data(), hc::discard{}, options);
    for (std::size_t i = 0; i < p.size; ++i) BOOST_TEST(aggregate[i] == aggregate[p.group[i]]);
    hc::galerkin_solution(p.g, p.weight(), p.load.data(), aggregate.data(), v.data());
    BOOST_TEST(p.error_of(v) <= reshaped.error.upper + 1e-9);
    BOOST_TEST(
        refuses([&] { hc::poincare_constant(p.g, p.weight()); }, "cannot take merged vertices"));
  }
}

BOOST_AUTO_TEST_CASE(conflicting_fixed_values_are_refused) {
  const hc::compact_graph g = path_of({1, 1, 1});
  const hc::boundary<hc::compact_graph> clash{{{0, 1.0}, {3, 2.0}}, {}, {{0, 2}, {2, 3}}};
  BOOST_TEST(refuses([&] { hc::solver(g, hc::with_boundary(weights(g), clash)); },
                     "0 and 3 are merged, but fixed at 1 and 2"));
}

struct triangle {
  explicit triangle(double third) {
    add_edge(0, 1, support::pipe{2, 0}, g);
    add_edge(1, 2, support::pipe{2, 1}, g);
    add_edge(0, 2, support::pipe{third, 2}, g);
  }
  auto plain() const { return get(&support::pipe::weight, g); }
  auto weight() const { return hc::allow_negative(plain()); }
  pipe_graph g;
};

BOOST_AUTO_TEST_CASE(negative_weights_need_consent_and_a_regular_matrix) {
  const triangle t(-0.5);
  BOOST_TEST(encloses(hc::effective_resistance(t.g, t.weight(), 0, 2), 2));
  BOOST_TEST(refuses([&] { hc::effective_resistance(t.g, t.plain(), 0, 2); }, "not negative"));
  const triangle indefinite(-3);
  const hc::interval negative = hc::effective_resistance(indefinite.g, indefinite.weight(), 0, 2);
  BOOST_TEST(
      (negative.lower <= -0.5 && -0.5 <= negative.upper && negative.upper - negative.lower < 1e-8));
  const triangle singular(-1);
  BOOST_TEST(refuses([&] { hc::solver(singular.g, singular.weight()); }, "singular"));

  numbers x = dipole(3, 0, 2);
  labels aggregate(3);
  const auto needs_positive = [](const auto& action) {
    return refuses(action, "needs positive weights");
  };
  BOOST_TEST(needs_positive(
      [&] { hc::reshape(t.g, t.weight(), x.data(), aggregate.data(), hc::discard{}); }));
  BOOST_TEST(needs_positive([&] { hc::hierarchy(t.g, t.weight()); }));
  BOOST_TEST(needs_positive([&] { hc::poincare_constant(t.g, t.weight()); }));
  BOOST_TEST(needs_positive([&] { hc::direct_solve(t.g, t.weight(), x.data(), x.data()); }));
}

BOOST_AUTO_TEST_CASE(too_many_negative_weights_are_refused_at_once) {
  const hc::compact_graph g = hc::generate_graph("path:20000");
  const auto alternating = boost::make_function_property_map<hc::compact_graph::edge_descriptor>(
      [&](const auto& e) { return std::min(source(e, g), target(e, g)) % 2 == 0 ? 1.0 : -1.0; });
  BOOST_TEST(
      refuses([&] { hc::solver(g, hc::allow_negative(alternating)); }, "too large to confirm"));
}

BOOST_AUTO_TEST_CASE(a_reduced_graph_is_solved_like_any_other) {
  const hc::compact_graph g = hc::generate_graph("grid:40x40");
  const numbers load = noise_on(g);
  const auto model = hc::reduce(g, weights(g), hc::no_loads{}, hc::discard{});
  const hc::reduced_answer answer = model.solve(load.data());
  numbers v(100);
  BOOST_TEST(hc::solve(model.graph, model.weight(), answer.load.data(), v.data()).converged);
  BOOST_TEST(close(minus(v, numbers(100, v[0] - answer.potential[0])), answer.potential, 1e-7));
}

BOOST_AUTO_TEST_SUITE_END()
