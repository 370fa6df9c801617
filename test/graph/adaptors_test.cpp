// Weight adaptors in any order, and what each algorithm makes of the conditions that they bring.

#include <hypercircle/ublas.hpp>

#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(adaptors_test)
using namespace support;
using conditions = hc::boundary<hc::compact_graph>;

template <class WeightMap>
numbers potential_with(const hc::compact_graph& g, WeightMap weight, numbers load = {}) {
  load.resize(num_vertices(g), 0.0);
  numbers u(load.size());
  BOOST_TEST(hc::solve(g, weight, load.data(), u.data()).converged);
  return u;
}

// On a path of five: 3 at one end, a short in the middle, and a leak of 1 at the other end.
BOOST_AUTO_TEST_CASE(conditions_hold_in_any_order_and_at_any_depth) {
  const hc::compact_graph g = path_of({1, 1, 1, 1});
  const conditions fixed{{{0, 4}}, {}};
  const conditions leak{{}, {{4, 1}}};
  const conditions merged{{}, {}, {{1, 2}}};
  const numbers expected{4, 3, 3, 2, 1};
  using hc::allow_negative;
  using hc::with_boundary;
  const auto all = with_boundary(with_boundary(with_boundary(weights(g), fixed), leak), merged);
  BOOST_TEST(close(potential_with(g, all), expected, 1e-7));
  BOOST_TEST(close(potential_with(g, allow_negative(all)), expected, 1e-7));
  const auto inner = allow_negative(with_boundary(hc::unit_weight{}, leak));
  const auto mixed =
      allow_negative(with_boundary(allow_negative(with_boundary(inner, merged)), fixed));
  BOOST_TEST(close(potential_with(g, mixed), expected, 1e-7));

  hc::solver solver(g, with_boundary(weights(g), conditions{{{0, 9}}, {}}));
  solver.update(mixed);
  numbers u(5);
  solver.solve(numbers(5, 0.0).data(), u.data());
  BOOST_TEST(close(u, expected, 1e-7));

  labels aggregate(5);
  const auto model = hc::reduce(g, mixed, hc::no_loads{}, aggregate.data());
  BOOST_TEST((model.conditions.fixed.size() == 1 && !model.conditions.leaks.empty()));
  BOOST_TEST(aggregate[1] == aggregate[2]);
  BOOST_TEST(refuses(
      [&] {
        potential_with(g, with_boundary(all, conditions{{{0, 5}}, {}}));
      },
      "fixed at both 4 and 5"));
}

BOOST_AUTO_TEST_CASE(consent_to_negative_weights_counts_at_any_depth) {
  const hc::compact_graph g = path_of({1});
  const conditions fixed{{{0, 1}}, {}};
  const conditions leak{{}, {{1, -0.5}}};
  const auto inside =
      hc::with_boundary(hc::with_boundary(hc::allow_negative(weights(g)), fixed), leak);
  const auto plain = hc::with_boundary(hc::with_boundary(weights(g), fixed), leak);
  BOOST_TEST(close(potential_with(g, inside), {1, 2}, 1e-7));
  BOOST_TEST(close(potential_with(g, hc::allow_negative(plain)), {1, 2}, 1e-7));
  BOOST_CHECK_THROW(potential_with(g, plain), hc::input_error);
}

// The negative of a path's Laplacian, with a Dirichlet row first and a leak last.
hc::graph_file assembled_path() {
  return parse(
      "%%MatrixMarket matrix coordinate real general\n3 3 6\n"
      "1 1 2\n2 1 1\n2 2 -2\n2 3 1\n3 2 1\n3 3 -2\n");
}

BOOST_AUTO_TEST_CASE(a_file_keeps_its_conditions_under_more) {
  const hc::graph_file file = assembled_path();
  const auto weight = hc::with_boundary(file.weight(), conditions{{}, {{2, 1}}});
  BOOST_TEST(close(potential_with(file.graph, weight, {10, 0, -5}), {5, 4, 3}, 1e-7));
  const auto twice = hc::with_boundary(file.weight(), conditions{{}, {}, {}, {{0, 2}}});
  BOOST_TEST(close(potential_with(file.graph, twice, {6, 0, 0}), {3, 2, 1}, 1e-7));
  const auto clash = hc::with_boundary(file.weight(), conditions{{}, {}, {}, {{0, 3}}});
  BOOST_TEST(refuses([&] { potential_with(file.graph, clash); }, "two different Dirichlet rows"));
}

BOOST_AUTO_TEST_CASE(laplacian_is_the_matrix_that_the_conditions_came_from) {
  const hc::graph_file file = assembled_path();
  const numbers u{3, 7, 1};
  numbers product(3);
  hc::laplacian(file.graph, file.weight(), u.data(), product.data());
  BOOST_TEST(close(product, {6, -10, 5}));
  BOOST_TEST(close(potential_with(file.graph, file.weight(), product), u, 1e-7));
}

BOOST_AUTO_TEST_CASE(aggregates_take_a_matrix_as_it_was_assembled) {
  const hc::graph_file file = assembled_path();
  const hc::compact_graph& g = file.graph;
  const numbers right_hand_side{6, -10, 5};
  const numbers exact{3, 7, 1};
  labels aggregate{0, 1, 2};
  hc::reduction_options options;
  options.use_zones = true;
  options.response_tolerance = 1e-6;
  const auto model =
      hc::reduce(g, file.weight(), right_hand_side.data(), aggregate.data(), options);
  BOOST_TEST(close(model.solve(right_hand_side.data()).potential, exact, 1e-5));
  BOOST_TEST(close(model.ward_loads(right_hand_side.data()).load, {0, 10, -5}, 1e-5));
  BOOST_TEST(refuses(
      [&] {
        model.solve(numbers{7, 0, 0}.data());
      },
      "differ in the matrix's Dirichlet"));

  numbers u(3);
  hc::galerkin_solution(g, file.weight(), right_hand_side.data(), aggregate.data(), u.data());
  BOOST_TEST(close(u, exact));
  BOOST_TEST(
      hc::reduce_graph(g, file.weight(), right_hand_side.data(), aggregate.data()).misfit[0] <
      1e-5);
  BOOST_TEST(hc::reshape(g, file.weight(), right_hand_side.data(), aggregate.data(), hc::discard{})
                 .error.upper < 1e-9);
  BOOST_TEST(hc::minimize_functional_bound(g, file.weight(), right_hand_side.data(), exact.data(),
                                           aggregate.data(), hc::flux_space::whole, hc::discard{},
                                           hc::discard{})
                 .upper < 1e-9);
}

// Two paths of three, which only a short joins.
struct shorted_paths {
  hc::compact_graph g{6, {{0, 1, 1}, {1, 2, 1}, {3, 4, 1}, {4, 5, 1}}};
  auto weight() const { return hc::with_boundary(weights(g), conditions{{}, {}, {{2, 3}}}); }
};

BOOST_FIXTURE_TEST_CASE(aggregates_keep_merged_vertices_together, shorted_paths) {
  labels aggregate(6);
  BOOST_TEST(hc::match_vertices(g, weight(), aggregate.data()) == 2U);
  BOOST_TEST(aggregate[2] == aggregate[3]);
  const hc::hierarchy levels(g, weight());
  BOOST_TEST(levels.parent(0, 2) == levels.parent(0, 3));
  BOOST_TEST(levels.aggregate_count(levels.height()) == 1U);

  aggregate = {0, 1, 1, 1, 1, 2};
  BOOST_TEST(hc::split_disconnected(g, weight(), aggregate.data()) == 3U);
  BOOST_TEST(num_edges(hc::quotient_graph(g, weight(), aggregate.data())) == 2U);
  aggregate = {0, 0, 0, 1, 1, 1};
  BOOST_TEST(refuses([&] { hc::quotient_graph(g, weight(), aggregate.data()); },
                     "2 and 3 are merged, but in different aggregates"));
}

BOOST_FIXTURE_TEST_CASE(fluxes_on_edges_alone_refuse_shorts, shorted_paths) {
  const labels aggregate{0, 0, 0, 1, 1, 1};
  const numbers demand = dipole(6, 0, 5);
  numbers flux(4);
  const auto space = hc::flux_space::tree;
  const std::string cause = "cannot take merged vertices";
  BOOST_TEST(refuses(
      [&] { hc::tree_flux(g, weight(), aggregate.data(), demand.data(), on_edges(flux, g)); },
      cause));
  BOOST_TEST(refuses([&] { hc::coarse_edge_space(g, weight(), aggregate.data(), space); }, cause));
  BOOST_TEST(refuses([&] { hc::edge_basis_matrix(g, weight(), aggregate.data(), space); }, cause));
}

BOOST_AUTO_TEST_SUITE_END()
