// Every value, where the energy norm says little: under penalties, and on weak edges.

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(values_test)
using namespace support;

BOOST_AUTO_TEST_CASE(penalties_of_any_size) {
  for (const std::size_t side : {24, 90}) {
    const hc::compact_graph g =
        hc::generate_graph("grid:" + std::to_string(side) + "x" + std::to_string(side));
    for (int power = 12; power <= 30; ++power) {
      const double penalty = std::pow(10.0, power);
      hc::boundary<hc::compact_graph> sides;
      numbers load(side * side, 0.0);
      numbers expected;
      for (std::size_t v = 0; v < load.size(); ++v) {
        const std::size_t row = v / side;
        if (row == 0 || row == side - 1) sides.leaks.emplace_back(v, penalty);
        if (row == 0) load[v] = 0.7 * penalty;
        expected.push_back(0.7 - 0.7 * static_cast<double>(row) / static_cast<double>(side - 1));
      }
      numbers v(load.size());
      const hc::solve_result solved =
          hc::solve(g, hc::with_boundary(weights(g), sides), load.data(), v.data());
      BOOST_TEST((solved.converged && solved.max_error_upper <= 1e-6), "1e" << power);
      BOOST_TEST(close(v, expected, solved.max_error_upper + 1e-11));
    }
  }
}

BOOST_AUTO_TEST_CASE(stiff_edges_in_a_chain) {
  for (const double stiff : {1e12, 1e16, 1e20, 1e30}) {
    numbers chain;
    for (int k = 0; k < 50; ++k) chain.insert(chain.end(), {stiff, 3.0});
    const hc::compact_graph g = path_of(chain);
    const hc::solver solver(
        g, hc::with_boundary(weights(g), hc::boundary<hc::compact_graph>{{{100, 0.1}}, {}}));
    numbers v(101);
    BOOST_TEST(solver.solve(dipole(101, 0, 100).data(), v.data(), {1e-6}).converged);
    numbers lower(100);
    numbers upper(100);
    solver.enclose_flux(dipole(101, 0, 100).data(), v.data(), on_edges(lower, g),
                        on_edges(upper, g));
    for (std::size_t e = 0; e < 100; ++e)
      BOOST_TEST((lower[e] <= 1 && 1 <= upper[e] && upper[e] - lower[e] < 1e-9));
  }
}

// A blob with single outliers and with tight groups of them. Each point joins its six nearest.
std::vector<hc::weighted_edge> point_cloud(std::size_t size, std::uint64_t seed) {
  hc::detail::random_source random(seed);
  const auto jitter = [&] { return random.uniform() + random.uniform() + random.uniform() - 1.5; };
  std::vector<hc::point> at;
  for (std::size_t v = 0; v < size; ++v) {
    const double spread = v < size * 9 / 10 ? 1 : 6;
    const bool follows = spread > 1 && v % 5 > 1;
    at.push_back(follows ? hc::point{at.back().x + jitter() / 50, at.back().y + jitter() / 50}
                         : hc::point{spread * jitter(), spread * jitter()});
  }
  std::vector<hc::weighted_edge> list;
  for (std::size_t v = 0; v < size; ++v) {
    std::vector<std::pair<double, std::size_t>> near;
    for (std::size_t w = 0; w < size; ++w)
      near.emplace_back(std::pow(at[v].x - at[w].x, 2) + std::pow(at[v].y - at[w].y, 2), w);
    std::partial_sort(near.begin(), near.begin() + 7, near.end());
    for (std::size_t k = 1; k < 7; ++k)
      list.push_back({v, near[k].second,
                      std::max(std::exp(-near[k].first * static_cast<double>(size) / 6), 1e-130)});
  }
  return list;
}

BOOST_AUTO_TEST_CASE(point_clouds_with_weights_down_to_1e_minus_130) {
  using number = boost::multiprecision::number<boost::multiprecision::gmp_float<200>,
                                               boost::multiprecision::et_off>;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const std::size_t size = seed < 3 ? 450 : 4000;
    const auto list = point_cloud(size, seed);
    const hc::compact_graph g(size, list);
    const hc::solver solver(g, hc::with_boundary(weights(g), hc::boundary<hc::compact_graph>{
                                                                 {{0, 0.0}, {1, 1.0}}, {}}));
    const numbers load(size, 0.0);
    numbers v(size);
    numbers lower(size);
    numbers upper(size);
    const hc::solve_result solved = solver.solve(load.data(), v.data());
    BOOST_TEST((solved.converged && solved.max_error_upper <= 1e-6));
    BOOST_TEST(solver.enclose(load.data(), v.data(), lower.data(), upper.data()).converged);
    for (std::size_t i = 0; i < size; ++i)
      BOOST_TEST((v[i] >= 0 && v[i] <= 1 && upper[i] - lower[i] < 2e-6));
    if (seed >= 3) continue;

    dense_matrix<number> a(size, std::vector<number>(size, 0));
    std::vector<number> b(size, 0);
    for (const auto& [i, j, w] : list) {
      for (const auto& [row, other] : {std::pair{i, j}, {j, i}}) {
        a[row][row] += w;
        if (row > 1) a[row][other] -= w;
      }
    }
    b[1] = a[1][1];
    const std::vector<number> u = dense_solve(a, b);
    for (std::size_t i = 0; i < size; ++i) {
      BOOST_TEST((lower[i] - 1e-60 <= u[i] && u[i] <= upper[i] + 1e-60));
      BOOST_TEST((abs(u[i] - v[i]) <= solved.max_error_upper));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_subnormal_bridge_between_two_triangles) {
  const hc::compact_graph g(
      6, {{0, 1, 1}, {1, 2, 1}, {2, 0, 1}, {2, 3, 1e-310}, {3, 4, 1}, {4, 5, 1}, {5, 3, 1}});
  for (const std::size_t first : {0, 3}) {
    const hc::interval r = hc::effective_resistance(g, weights(g), first, first + 1);
    BOOST_TEST((encloses(r, 2.0 / 3, 1e-15) && r.upper - r.lower < 1e-8));
  }
}

BOOST_AUTO_TEST_CASE(a_missed_value_tolerance_names_the_worst_vertices) {
  const hc::compact_graph g = hc::generate_graph("grid:20x20");
  hc::solve_options options;
  options.value_tolerance = 1e-20;
  const hc::solve_result solved =
      hc::solve(g, weights(g), noise_on(g).data(), hc::discard{}, options);
  BOOST_TEST(
      (!solved.converged && solved.worst_vertices.size() == 5 && solved.max_error_upper < 1e-14));
}

BOOST_AUTO_TEST_SUITE_END()
