#include "support/exact.hpp"

using namespace support;

BOOST_AUTO_TEST_SUITE(all_resistances_test)

// Every resistance and every measure of a small problem, from its pseudo-inverse in fractions.
struct exact_resistances {
  explicit exact_resistances(const random_problem& problem) : p(problem) {
    for (std::size_t v = 0; v < p.size; ++v) {
      numbers unit(p.size, 0.0);
      unit[v] = 1;
      inverse.push_back(p.solution_for<rational>(unit, true));
    }
  }

  bool are_joined(std::size_t a, std::size_t b) const {
    return p.component[a] == p.component[b] || (!p.floats(a) && !p.floats(b));
  }
  rational between(std::size_t a, std::size_t b) const {
    return inverse[a][a] + inverse[b][b] - 2 * inverse[a][b];
  }
  rational sum_from(std::size_t a) const {
    rational sum = 0;
    for (std::size_t b = 0; b < p.size; ++b) sum += are_joined(a, b) ? between(a, b) : 0;
    return sum;
  }

  const random_problem& p;
  dense_matrix<rational> inverse;
};

bool is_within(const hc::interval& x, double tolerance) {
  return x.upper - x.lower <= tolerance * std::abs(x.lower);
}

// Returns the number of solves.
std::size_t check_all_resistances(const random_problem& p, const hc::all_resistances_options& goal,
                                  bool must_converge) {
  const exact_resistances exact(p);
  numbers lower(p.list.size());
  numbers upper(p.list.size());
  const auto across =
      hc::edge_resistances(p.g, p.signed_weight(), p.edge_map(lower), p.edge_map(upper), goal);
  for (std::size_t e = 0; e < p.list.size(); ++e) {
    const hc::interval found{lower[e], upper[e]};
    BOOST_TEST(holds(found, exact.between(p.list[e].source, p.list[e].target)), "edge " << e);
    BOOST_TEST((!across.converged || is_within(found, goal.tolerance)));
  }
  lower.resize(p.size);
  upper.resize(p.size);
  const auto at = hc::vertex_resistances(p.g, p.signed_weight(), lower.data(), upper.data(), goal);
  rational kirchhoff = 0;
  for (std::size_t v = 0; v < p.size; ++v) {
    BOOST_TEST(holds({lower[v], upper[v]}, exact.inverse[v][v]), "vertex " << v);
    BOOST_TEST((!at.converged || is_within({lower[v], upper[v]}, goal.tolerance)));
    kirchhoff += exact.sum_from(v) / 2;
  }
  BOOST_TEST(holds(at.kirchhoff, kirchhoff));
  BOOST_TEST((!must_converge || (across.converged && at.converged)));
  return across.solves + at.solves;
}

void check_closeness(const random_problem& p, const hc::all_resistances_options& goal) {
  const exact_resistances exact(p);
  numbers closeness(p.size);
  BOOST_TEST(hc::current_flow_closeness(p.g, p.weight(), closeness.data(), goal).converged);
  for (std::size_t v = 0; v < p.size; ++v) {
    const rational sum = exact.sum_from(v);
    std::size_t joined = 0;
    for (std::size_t w = 0; w < p.size; ++w) joined += exact.are_joined(v, w) ? 1 : 0;
    if (sum == 0) {
      BOOST_TEST(closeness[v] == (joined == 1 ? 0 : HUGE_VAL));
    } else {
      BOOST_TEST(close((sum * rational(closeness[v])).convert_to<double>(), 1, goal.tolerance));
    }
  }
}

BOOST_AUTO_TEST_CASE(one_factor_encloses_every_resistance_over_many_decades) {
  const auto [first, last] = seed_range(90);
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const double decades = std::array{0.0, 4.0, 12.0, 30.0, 80.0}[seed % 5];
      random_problem p(seed, {11, decades, seed % 2 == 1, seed % 3 == 0});
      if (seed % 7 < 2) p.scale_weights(seed % 7 == 0 ? 0x1p800 : 0x1p-800);
      BOOST_TEST(check_all_resistances(p, {1e-9}, true) == 0);
      if (seed % 4 < 2) check_closeness(p, {1e-9});
    }
  }
}

BOOST_AUTO_TEST_CASE(solves_take_over_where_the_factor_cannot_serve) {
  const auto [first, last] = seed_range(48);
  std::size_t solves = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const unsigned kind = seed % 4;
      const random_problem p(seed,
                             {9, kind == 0 ? 400.0 : 3.0, seed % 3 > 0, seed % 5 < 2, kind == 1});
      hc::all_resistances_options goal{kind == 2 ? 1e-13 : 1e-6};
      if (kind == 3) goal.method = hc::solve_method::multilevel;
      solves += check_all_resistances(p, goal, kind == 3);
      if (kind == 3) check_closeness(p, goal);
    }
  }
  BOOST_TEST(solves > 5 * (last - first));
}

// Its factor has blocks of the full width, and goes through the BLAS.
BOOST_AUTO_TEST_CASE(a_complete_graph_with_product_weights_has_its_closed_form) {
  constexpr std::size_t size = 460;
  hc::detail::random_source random(5);
  numbers mass(size);
  for (double& m : mass) {
    const auto exponent = static_cast<int>(random.below(80));
    m = std::ldexp(1 + random.below(1000), exponent);
  }
  std::vector<hc::weighted_edge> list;
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) list.push_back({j, i, mass[i] * mass[j]});
  }
  const hc::compact_graph g(size, list);
  numbers lower(list.size());
  numbers upper(list.size());
  BOOST_TEST(
      hc::edge_resistances(g, weights(g), on_edges(lower, g), on_edges(upper, g), {1e-8}).solves ==
      0);
  const rational total = std::accumulate(mass.begin(), mass.end(), rational(0));
  std::size_t wrong = 0;
  for (const auto e : boost::make_iterator_range(edges(g))) {
    if (get(boost::edge_index, g, e) % 41 != 0) continue;
    const rational exact =
        (1 / rational(mass[source(e, g)]) + 1 / rational(mass[target(e, g)])) / total;
    wrong += holds({get(on_edges(lower, g), e), get(on_edges(upper, g), e)}, exact) ? 0 : 1;
  }
  BOOST_TEST(wrong == 0);
}

BOOST_AUTO_TEST_CASE(meshes_agree_with_certified_solves) {
  for (const char* name : {"grid:70x60,decades=14", "grid:12x12x12,decades=6", "powerlaw:1500"}) {
    const hc::compact_graph g = hc::generate_graph(name);
    numbers lower(num_edges(g));
    numbers upper(num_edges(g));
    BOOST_TEST(hc::edge_resistances(g, weights(g), on_edges(lower, g), on_edges(upper, g)).solves ==
               0);
    const hc::solver solver(g, weights(g));
    for (const auto e : boost::make_iterator_range(edges(g))) {
      const std::size_t k = get(boost::edge_index, g, e);
      if (k % 397 != 0) continue;
      const hc::interval solved =
          solver.effective_resistances({{source(e, g), target(e, g)}}, {1e-12})[0];
      BOOST_TEST((lower[k] <= solved.upper && solved.lower <= upper[k]), name << " edge " << k);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_tiny_leak_leaves_the_kirchhoff_index_its_digits) {
  const hc::compact_graph g = hc::generate_graph("path:300");
  hc::boundary<hc::compact_graph> leak;
  leak.leaks = {{0, 1e-40}};
  const auto found =
      hc::vertex_resistances(g, hc::with_boundary(weights(g), leak), hc::discard{}, hc::discard{});
  BOOST_TEST(encloses(found.kirchhoff, (300.0 * 300 * 300 - 300) / 6));
  BOOST_TEST((found.converged && found.solves == 0));
}

BOOST_AUTO_TEST_CASE(edges_of_no_weight_and_loops_are_measured_too) {
  pipe_graph g(5);
  std::size_t count = 0;
  for (const auto& [a, b, weight] : std::vector<hc::weighted_edge>{
           {0, 1, 2}, {1, 2, 2}, {2, 3, 2}, {0, 3, 0}, {3, 4, 0}, {1, 1, 5}})
    add_edge(a, b, support::pipe{weight, count++}, g);
  numbers upper(count);
  const auto on_lines = boost::make_iterator_property_map(upper.begin(), get(&pipe::number, g));
  BOOST_TEST(hc::edge_resistances(g, get(&pipe::weight, g), hc::discard{}, on_lines).converged);
  BOOST_TEST(std::exchange(upper[4], 0) == HUGE_VAL);
  BOOST_TEST(close(upper, {0.5, 0.5, 0.5, 1.5, 0, 0}, 1e-6));
}

BOOST_AUTO_TEST_CASE(a_visitor_ends_the_solves_and_leaves_valid_intervals) {
  const hc::compact_graph g = hc::generate_graph("cycle:200");
  numbers lower(200);
  numbers upper(200);
  const auto found = hc::edge_resistances(
      g, weights(g), on_edges(lower, g), on_edges(upper, g),
      {1e-6, 1, hc::solve_method::multilevel},
      [](const hc::spectral_progress& now) { return now.total == 200 && now.solves < 20; });
  BOOST_TEST((!found.converged && found.solves >= 20 && found.solves < 40));
  for (std::size_t e = 0; e < 200; ++e) BOOST_TEST(holds({lower[e], upper[e]}, rational(199, 200)));
}

BOOST_AUTO_TEST_CASE(closeness_needs_a_semidefinite_matrix) {
  random_problem p(3);
  p.join(0, 1, -1e6);
  BOOST_TEST(code_of([&] { hc::current_flow_closeness(p.g, p.signed_weight(), hc::discard{}); }) ==
             "indefinite_response");
}

BOOST_AUTO_TEST_SUITE_END()
