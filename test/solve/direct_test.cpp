// The path through a factor: its bounds against exact fractions, and when it is taken.
// HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the usual seeds.

#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(direct_test)
using namespace support;

template <class Solver>
std::vector<hc::solve_result> solve_many(const Solver& solver, const std::vector<numbers>& loads,
                                         std::vector<numbers>& potentials,
                                         const hc::solve_options& options = {}) {
  potentials = loads;
  std::vector<const double*> from;
  std::vector<double*> to;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    from.push_back(loads[k].data());
    to.push_back(potentials[k].data());
  }
  return solver.solve_all(from, to, options);
}

std::vector<numbers> some_loads(const hc::compact_graph& g, std::size_t count) {
  std::vector<numbers> loads(count, numbers(num_vertices(g)));
  for (std::size_t k = 0; k < count; ++k) hc::smooth_load(g, weights(g), loads[k].data(), k + 1);
  return loads;
}

// Returns how many answers the factor's own certificate confirmed.
int check_direct(random_problem& p, double scale) {
  hc::solve_options options;
  options.balance = true;
  options.method = hc::solve_method::direct;
  options.tolerance = p.random.below(2) == 0 ? 1e-8 : 1e300;  // The second takes any first answer.
  options.value_tolerance = options.tolerance < 1 ? 1e-6 : HUGE_VAL;
  std::vector<numbers> loads{p.random_vector(p.size), p.load, numbers(p.size, 0.0),
                             dipole(p.size, 0, p.size - 1)};
  loads.resize(p.random.below(3) == 0 ? 1 : 4);
  for (double& x : loads[0]) x *= scale;
  // The set-up gets the method too, and so finds the gap by a factor.
  const hc::detail::engine solver(
      make_network(hc::detail::numbering(p.g), p.signed_weight(), hc::detail::signs::any),
      {1, options.method});
  std::vector<hc::detail::values> given;
  given.reserve(loads.size());
  for (const numbers& load : loads) given.emplace_back(load.begin(), load.end());
  std::vector<hc::detail::values> potentials;
  const auto results = solver.solve(given, potentials, options);
  int confirmed = 0;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const rationals u = p.solution_for<rational>(loads[k]);
    if (results[k].error.upper == HUGE_VAL) continue;
    rationals miss = u;
    for (std::size_t i = 0; i < p.size; ++i) {
      miss[i] -= rational(potentials[k][i]);
      BOOST_TEST(
          holds(hc::interval{-results[k].max_error_upper, results[k].max_error_upper}, miss[i]));
    }
    BOOST_TEST(holds(results[k].error, squared_norm(p, miss), squared_norm(p, u)));
    BOOST_TEST(holds(results[k].energy, p.energy(u)));
    confirmed += results[k].iterations == 1 ? 1 : 0;
  }
  return confirmed;
}

BOOST_AUTO_TEST_CASE(the_bounds_hold_for_every_combination_of_features) {
  int problems = 0;
  int confirmed = 0;
  for (auto [seed, end] = seed_range(1440); seed < end; ++seed, ++problems) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    seed_digits digits(seed);
    problem_shape shape{12};
    const bool is_signed = digits.flag();
    shape.shorts = digits.flag();
    const unsigned boundary = digits.below(3);
    shape.decades = digits.one_of({1.0, 6.0, 15.0, 60.0});
    shape.negative = is_signed && shape.decades < 20;
    shape.grounded = boundary > 0;
    shape.repeats_fixed = boundary == 2;
    random_problem p(seed, shape);
    try {
      confirmed += check_direct(p, digits.one_of({1.0, 1.0, 1.0, 1e-90, 1e-160, 1e130}));
    } catch (const hc::input_error& e) {
      BOOST_TEST((shape.negative && e.code() == hc::error_code::singular_matrix), e.what());
    }
  }
  BOOST_TEST(confirmed > problems);
}

BOOST_AUTO_TEST_CASE(many_loads_get_the_same_bits_alone_and_on_any_threads) {
  const hc::compact_graph g = hc::generate_graph("grid:70x65,decades=2");
  const std::vector<numbers> loads = some_loads(g, 75);
  std::vector<numbers> together;
  std::vector<numbers> again;
  for (const hc::solve_result& result : solve_many(hc::solver(g, weights(g)), loads, together))
    BOOST_TEST((result.converged && result.iterations == 1));
  solve_many(hc::solver(g, weights(g), 3), loads, again);
  BOOST_TEST((again == together));

  hc::solve_options options;
  options.method = hc::solve_method::direct;
  hc::solve(g, weights(g), loads[74].data(), again[0].data(), options);
  BOOST_TEST((again[0] == together[74]));
  options.method = hc::solve_method::multilevel;
  BOOST_TEST(solve_many(hc::solver(g, weights(g)), loads, again, options)[3].iterations > 5U);
  BOOST_TEST(close(again[3], together[3], 1e-7));
}

BOOST_AUTO_TEST_CASE(a_solver_changes_over_only_where_a_factor_pays) {
  for (const auto& [name, pays] : {std::pair{"grid:80x80", true}, {"powerlaw:9000", false}}) {
    const hc::compact_graph g = hc::generate_graph(name);
    const hc::solver solver(g, weights(g));
    const numbers load = some_loads(g, 1)[0];
    numbers u = load;
    BOOST_TEST(solver.solve(load.data(), u.data()).iterations > 3U);
    for (int k = 0; k < 40; ++k) solver.solve(load.data(), u.data());
    const hc::solve_result last = solver.solve(load.data(), u.data());
    BOOST_TEST((last.converged && (last.iterations == 1) == pays), name);
  }
}

BOOST_AUTO_TEST_CASE(loads_are_all_read_before_they_are_overwritten_and_checked_before_any_answer) {
  const hc::compact_graph g = hc::generate_graph("grid:9x9");
  const hc::solver solver(g, weights(g), 2);
  std::vector<numbers> vectors = some_loads(g, 70);
  std::vector<numbers> expected;
  solve_many(solver, vectors, expected);
  std::vector<double*> from;
  from.reserve(vectors.size());
  for (numbers& x : vectors) from.push_back(x.data());
  solver.solve_all(from, std::vector<double*>(from.rbegin(), from.rend()));
  BOOST_TEST((vectors.front() == expected.back() && vectors.back() == expected.front()));

  vectors[69][5] = NAN;
  const numbers first = vectors[0];
  BOOST_TEST(refuses([&] { solver.solve_all(from, from); }, "nan at vertex 5"));
  BOOST_TEST((vectors[0] == first));
}

// Each square of the grid has one diagonal of this weight. The matrix is definite above -1/2.
hc::compact_graph with_diagonals(std::size_t side, double weight) {
  hc::detail::arc_list arcs;
  const auto n = static_cast<hc::detail::index>(side);
  for (hc::detail::index v = 0; v < n * n; ++v) {
    if (v % n + 1 < n) arcs.push_back({v, v + 1, 1});
    if (v / n + 1 < n) arcs.push_back({v, v + n, 1});
    if (v % n + 1 < n && v / n + 1 < n) arcs.push_back({v, v + n + 1, weight});
  }
  return assemble(rows_of(side * side, std::move(arcs)), hc::symmetrize::refuse,
                  hc::detail::name_by_number, nullptr, hc::detail::signs::any);
}

BOOST_AUTO_TEST_CASE(a_definite_matrix_may_have_any_number_of_negative_weights) {
  const hc::compact_graph g = with_diagonals(70, -0.45);
  numbers exact(4900);
  for (std::size_t v = 0; v < exact.size(); ++v) exact[v] = static_cast<double>(v % 7) - 3;
  numbers load(exact.size(), 0.0);
  for (const auto e : boost::make_iterator_range(edges(g))) {
    const double flux = get(weights(g), e) * (exact[source(e, g)] - exact[target(e, g)]);
    load[source(e, g)] += flux;
    load[target(e, g)] -= flux;
  }
  numbers u(exact.size());
  BOOST_TEST(hc::solve(g, weights(g), load.data(), u.data()).converged);
  BOOST_TEST(close(u, exact, 1e-9));
  const hc::compact_graph indefinite = with_diagonals(70, -0.51);
  BOOST_TEST(refuses([&] { hc::solve(indefinite, weights(indefinite), load.data(), u.data()); },
                     "the limit is 3,000"));
}

BOOST_AUTO_TEST_SUITE_END()
