// Prescribed drops, or voltage sources, against exact fractions.

#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(drops_test)
using namespace support;

// Some shorts of a random problem become drops. The exact solution is a known offset at each vertex
// plus the solution with plain shorts, for the load less the offsets' own outflow.
struct circuit : random_problem {
  circuit(unsigned seed, double decades)
      : random_problem(seed, {14, decades, seed % 3 != 0, false, seed % 5 == 4}),
        offset(size, 0),
        stated(conditions) {
    for (std::size_t k = 1 + random.below(size / 2); k-- > 0;) {
      const std::size_t a = random.below(size);
      const std::size_t b = random.below(size);
      const double drop = random.below(4) == 0 ? 0 : signed_uniform();
      if (group[a] == group[b] || is_held(b)) continue;
      tie(a, b, drop);
    }
    if (seed % 4 == 3) load.assign(size, 0.0);
    load = balanced(load);
  }

  bool is_held(std::size_t v) const {
    return std::any_of(conditions.fixed.begin(), conditions.fixed.end(),
                       [&](const auto& fixed) { return group[fixed.first] == group[v]; });
  }

  void tie(std::size_t a, std::size_t b, double drop) {
    const rational shift = offset[a] - rational(drop) - offset[b];
    for (std::size_t v = 0; v < size; ++v) offset[v] += group[v] == group[b] ? shift : 0;
    for (labels* of : {&component, &group})
      std::replace(of->begin(), of->end(), std::size_t{(*of)[b]}, std::size_t{(*of)[a]});
    conditions.merged.emplace_back(a, b);
    if (drop == 0) stated.merged.emplace_back(a, b);
    if (drop != 0) stated.drops.emplace_back(a, b, drop);
  }

  rationals outflow_of(const rationals& x) const {
    rationals out;
    for (const rationals& row : matrix<rational>())
      out.push_back(std::inner_product(row.begin(), row.end(), x.begin(), rational(0)));
    return out;
  }

  rationals exact() const {
    rationals f = outflow_of(offset);
    for (std::size_t v = 0; v < size; ++v) f[v] = rational(load[v]) - f[v];
    rationals u = solution_for<rational>(f);
    for (std::size_t v = 0; v < size; ++v) u[v] += offset[v];
    return balanced(u);
  }

  auto with_drops() const { return hc::with_boundary(hc::allow_negative(plain_weight()), stated); }

  rational squared_error(const rationals& u, const numbers& v) const {
    rationals error = u;
    for (std::size_t i = 0; i < size; ++i) error[i] -= rational(v[i]);
    return squared_norm(*this, error);
  }

  rationals offset;
  hc::boundary<pipe_graph> stated;
};

// What the sources carry from their first ends balances the load at every free vertex.
void check_source_currents(const circuit& p, const rationals& u,
                           const std::vector<hc::interval>& found) {
  std::vector<std::pair<std::size_t, std::size_t>> ends = p.stated.merged;
  for (const auto& [a, b, drop] : p.stated.drops) ends.emplace_back(a, b);
  BOOST_REQUIRE(found.size() == ends.size());
  rationals low = p.outflow_of(u);
  const rationals load = p.balanced(rationals(p.load.begin(), p.load.end()));
  rationals high = low;
  for (std::size_t k = 0; k < ends.size(); ++k) {
    BOOST_REQUIRE(std::isfinite(found[k].upper - found[k].lower));
    low[ends[k].first] += rational(found[k].lower);
    high[ends[k].first] += rational(found[k].upper);
    low[ends[k].second] -= rational(found[k].upper);
    high[ends[k].second] -= rational(found[k].lower);
  }
  for (const auto& fixed : p.stated.fixed) low[fixed.first] = high[fixed.first] = load[fixed.first];
  for (std::size_t v = 0; v < p.size; ++v) BOOST_TEST((low[v] <= load[v] && load[v] <= high[v]));
}

template <class Solver>
void check_intervals(const circuit& p, const Solver& solver, const rationals& u, const numbers& v) {
  numbers lower(p.size);
  numbers upper(p.size);
  solver.enclose(p.load.data(), v.data(), lower.data(), upper.data(), {1e-15});
  for (std::size_t i = 0; i < p.size; ++i)
    BOOST_TEST((holds({lower[i], upper[i]}, u[i]) && upper[i] - lower[i] < HUGE_VAL));
  lower.resize(p.list.size());
  upper.resize(p.list.size());
  solver.enclose_flux(p.load.data(), v.data(), p.edge_map(lower), p.edge_map(upper), {1e-15});
  for (std::size_t e = 0; e < p.list.size(); ++e) {
    const auto& [i, j, w] = p.list[e];
    BOOST_TEST(holds({lower[e], upper[e]}, rational(w) * (u[i] - u[j])));
  }
  check_source_currents(p, u, solver.merged_fluxes(p.load.data(), v.data(), {1e-15}));
}

BOOST_AUTO_TEST_CASE(every_bound_holds_exactly) {
  const auto [first, last] = seed_range(240);
  unsigned with_current = 0;
  unsigned converged = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const circuit p(seed, seed % 5 == 4 || seed % 2 == 0 ? 3 : 16);
    const hc::solver solver(p.g, p.with_drops());
    const rationals u = p.exact();
    const rational energy = squared_norm(p, u);
    numbers v(p.size);
    for (const double tolerance : {1e-2, 0.0, 1e-6}) {
      hc::solve_options options{tolerance};
      if (seed % 7 == 1 && seed % 5 != 4) options.method = hc::solve_method::direct;
      const hc::solve_result solved = solver.solve(p.load.data(), v.data(), options);
      BOOST_TEST(holds(solved.error, p.squared_error(u, v), energy));
      BOOST_TEST(holds(solved.energy, p.energy(u)));
      for (std::size_t i = 0; i < p.size; ++i)
        BOOST_TEST(holds({-solved.max_error_upper, solved.max_error_upper}, u[i] - rational(v[i])));
      if (tolerance != 1e-6 || energy == 0) continue;
      ++with_current;
      converged += solved.converged ? 1 : 0;
    }
    check_intervals(p, solver, u, v);
    for (const double noise : {0.0, 1e-12, 1e-3}) {
      for (std::size_t i = 0; i < p.size; ++i) v[i] += noise * static_cast<double>(i % 3);
      BOOST_TEST(holds(solver.certify(p.load.data(), v.data()), p.squared_error(u, v), energy));
    }
  }
  BOOST_TEST(converged >= 0.97 * with_current);
}

// A load of 1e6 times the drop, rounded, would leave 1e-11 to flow out through 1e-12.
BOOST_AUTO_TEST_CASE(a_source_in_a_stiff_loop_that_hangs_on_a_weak_edge) {
  const hc::compact_graph g(5, {{0, 1, 1e-12}, {2, 3, 1e6 / 3}, {3, 1, 1e6 / 7}, {2, 4, 1e5}});
  hc::boundary<hc::compact_graph> conditions{{{0, 0.0}}, {}};
  conditions.drops = {{2, 1, 0.1}};
  const hc::solver solver(g, hc::with_boundary(weights(g), conditions));
  const numbers load(5, 0.0);
  numbers v(5);
  BOOST_TEST(solver.solve(load.data(), v.data()).converged);
  BOOST_TEST(close(v, {0, 0, 0.1, 0.07, 0.1}, 1e-7));
  numbers current(5);
  BOOST_TEST(solver.current(load.data(), v.data(), current.data()).converged);
  BOOST_TEST(close(current, {0, 1e4, 1e4, 1e4, 0}, 1e-6));
}

BOOST_AUTO_TEST_CASE(a_response_sees_a_short) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    const circuit p(5 * seed + 1, 3);
    const hc::interval plain = hc::effective_resistance(p.g, p.weight(), 0, 1);
    const hc::interval found = hc::effective_resistance(p.g, p.with_drops(), 0, 1);
    BOOST_TEST((found.lower <= plain.upper && plain.lower <= found.upper));
    numbers lower(p.size);
    numbers expected(p.size);
    hc::vertex_resistances(p.g, p.weight(), expected.data(), hc::discard{});
    hc::vertex_resistances(p.g, p.with_drops(), lower.data(), hc::discard{});
    BOOST_TEST(close(lower, expected, 1e-7));
  }
}

BOOST_AUTO_TEST_CASE(what_cannot_heed_them_says_so) {
  const hc::compact_graph g = path_of({1, 1, 1, 1});
  hc::boundary<hc::compact_graph> conditions{{{0, 0.0}, {4, 1.0}}, {}};
  conditions.drops = {{1, 2, 0.5}};
  const auto weight = hc::with_boundary(weights(g), conditions);
  const numbers load(5, 0.0);
  numbers v(5);
  hc::direct_solve(g, weight, load.data(), v.data());
  BOOST_TEST(close(v, {0, 0.5, 0, 0.5, 1}));

  labels aggregate{0, 1, 1, 1, 2};
  const auto is_refused = [](const auto& action) { return refuses(action, "prescribed drop"); };
  BOOST_TEST(is_refused(
      [&] { hc::galerkin_solution(g, weight, load.data(), aggregate.data(), v.data()); }));
  BOOST_TEST(is_refused([&] { hc::reshape(g, weight, load.data(), aggregate.data(), v.data()); }));
  BOOST_TEST(is_refused([&] { hc::reduce(g, weight, hc::no_loads{}, hc::discard{}); }));
  hc::reduction_options options;
  options.terminals = {2};
  const auto model = hc::reduce(g, weight, hc::no_loads{}, hc::discard{}, options);
  BOOST_TEST(is_refused([&] { model.solve(load.data()); }));
  BOOST_TEST(close(model.ward_loads(load.data()).potential[0], 0, 1e-9));
}

BOOST_AUTO_TEST_CASE(drops_that_contradict_each_other_are_refused) {
  const hc::compact_graph g = path_of({1, 1, 1});
  const auto is_refused = [&](decltype(hc::boundary<hc::compact_graph>::drops) drops,
                              const char* cause) {
    hc::boundary<hc::compact_graph> conditions{{{0, 0.0}, {3, 1.0}}, {}};
    conditions.drops = std::move(drops);
    return refuses([&] { hc::solver(g, hc::with_boundary(weights(g), conditions)); }, cause);
  };
  BOOST_TEST(is_refused({{1, 2, 0.5}, {2, 1, 0.5}}, "do not sum to zero"));
  BOOST_TEST(is_refused({{1, 1, 0.5}}, "do not sum to zero"));
  BOOST_TEST(is_refused({{3, 0, 2}}, "another fixed vertex"));
  BOOST_TEST(is_refused({{1, 2, std::nan("")}}, "doubles cannot hold"));
}

BOOST_AUTO_TEST_SUITE_END()
