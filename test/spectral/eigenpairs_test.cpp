#include "support/exact.hpp"

using namespace support;

BOOST_AUTO_TEST_SUITE(eigenpairs_test)

// A problem's matrices on its free groups, whose eigenvalues are counted by Sylvester's law.
template <class Number>
struct exact_pencil {
  exact_pencil(const random_problem& p, const hc::eigen_options& options)
      : a(p.size, std::vector<Number>(p.size, 0)), mass(p.size, 0), own_mass(p.size, 1) {
    const dense_matrix<Number> whole = p.matrix<Number>();
    std::vector<bool> is_fixed(p.size, false);
    for (const auto& entry : p.conditions.fixed) is_fixed[p.group[entry.first]] = true;
    for (std::size_t i = 0; i < p.size; ++i) {
      if (options.normalized) own_mass[i] = whole[i][i];
      if (!options.capacities.empty()) own_mass[i] = Number(options.capacities[i]);
      if (is_fixed[p.group[i]]) continue;
      mass[p.group[i]] += own_mass[i];
      for (std::size_t j = 0; j < p.size; ++j)
        a[p.group[i]][p.group[j]] += is_fixed[p.group[j]] ? 0 : whole[i][j];
    }
    std::set<std::size_t> floating;
    for (std::size_t i = 0; i < p.size; ++i) {
      dimension += mass[i] > 0 ? 1 : 0;
      if (mass[i] > 0 && p.floats(i)) floating.insert(p.component[i]);
    }
    zeros = floating.size();
    dimension -= zeros;
  }

  // The eigenvalues above 0 and below x. A pivot of zero is raised by far less than any rounding.
  std::size_t count_below(double x) const {
    if (x == 0 || x == HUGE_VAL) return x == 0 ? 0 : dimension;
    dense_matrix<Number> b = a;
    for (std::size_t i = 0; i < b.size(); ++i) b[i][i] -= Number(x) * mass[i];
    std::size_t negative = 0;
    for (std::size_t k = 0; k < b.size(); ++k) {
      negative += b[k][k] < 0 ? 1 : 0;
      if (b[k][k] == 0) b[k][k] = Number(DBL_MIN) * Number(DBL_MIN);
      for (std::size_t i = k + 1; i < b.size(); ++i) {
        if (b[i][k] == 0) continue;
        const Number factor = b[i][k] / b[k][k];
        for (std::size_t j = k + 1; j <= i; ++j) b[i][j] -= factor * b[j][k];
      }
    }
    return negative - zeros;
  }

  dense_matrix<Number> a;
  std::vector<Number> mass;
  std::vector<Number> own_mass;
  std::size_t dimension = 0;
  std::size_t zeros = 0;
};

template <class Number>
void check_intervals(const exact_pencil<Number>& exact, const hc::eigen_result& found) {
  labels below;
  labels up_to;
  for (const auto& [lower, upper] : found.eigenvalues) {
    below.push_back(exact.count_below(lower));
    up_to.push_back(exact.count_below(upper));
  }
  for (std::size_t k = 0; k < below.size(); ++k) {
    BOOST_TEST(encloses(found.eigenvalues[k], found.estimates[k]));
    BOOST_TEST((!found.complete || (below[k] <= k && k < up_to[k])), "eigenvalue " << k);
    // By Hall's theorem each interval has an eigenvalue of its own if no range is asked for too
    // many.
    for (const std::size_t end : up_to) {
      std::size_t inside = 0;
      for (std::size_t j = 0; j < below.size(); ++j)
        inside += below[j] >= below[k] && up_to[j] <= end ? 1 : 0;
      BOOST_TEST((inside == 0 || below[k] + inside <= end));
    }
  }
}

void check_vectors(const random_problem& p, const exact_pencil<rational>& exact,
                   const hc::eigen_result& found, const std::vector<numbers>& vectors) {
  for (std::size_t k = 0; k < vectors.size(); ++k) {
    const rationals x(vectors[k].begin(), vectors[k].end());
    BOOST_TEST(close((p.energy(x) / rational(found.estimates[k])).convert_to<double>(), 1, 1e-6));
    for (const auto& entry : p.conditions.fixed) BOOST_TEST(vectors[k][entry.first] == 0);
    for (const auto& [v, w] : p.conditions.merged) BOOST_TEST(vectors[k][v] == vectors[k][w]);
    for (std::size_t j = 0; j <= k; ++j) {
      rational product = 0;
      for (std::size_t i = 0; i < p.size; ++i)
        product += exact.own_mass[i] * x[i] * rational(vectors[j][i]);
      BOOST_TEST(close(product.convert_to<double>(), j == k ? 1 : 0, 1e-9));
    }
  }
}

hc::eigen_options drawn_masses(random_problem& p, double decades) {
  hc::eigen_options options;
  const unsigned kind = p.random.below(4);
  options.normalized = kind == 1;
  for (std::size_t i = 0; kind >= 2 && i < p.size; ++i) {
    const bool is_zero = kind == 3 && i > 0 && p.random.below(2) == 0;
    options.capacities.push_back(is_zero ? 0 : std::pow(10.0, decades * p.signed_uniform() / 4));
  }
  return options;
}

BOOST_AUTO_TEST_CASE(intervals_hold_against_exact_counts) {
  const auto [first, last] = seed_range(120);
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const double decades = std::array{0.0, 3.0, 9.0, 40.0, 250.0}[seed % 5];
      random_problem p(seed, {decades > 10 ? 7U : 11U, decades, seed % 2 == 1, seed % 3 == 0});
      if (seed % 7 < 2 && decades < 10) p.scale_weights(seed % 7 == 0 ? 0x1p700 : 0x1p-700);
      hc::eigen_options options = drawn_masses(p, std::min(decades, 40.0));
      if (seed % 11 == 0) options.method = hc::solve_method::multilevel;
      const exact_pencil<rational> exact(p, options);
      if (exact.dimension == 0) continue;
      const std::size_t count = 1 + p.random.below(static_cast<unsigned>(exact.dimension));
      std::vector<numbers> vectors;
      const hc::eigen_result found = hc::eigenpairs(p.g, p.weight(), count, vectors, options);
      BOOST_REQUIRE(found.eigenvalues.size() == count);
      check_intervals(exact, found);
      if (decades > (seed % 11 == 0 ? 10 : 100)) continue;
      BOOST_TEST((found.converged && (found.complete || seed % 11 == 0)));
      if (decades < 10) check_vectors(p, exact, found, vectors);
    }
  }
}

using many_digits = boost::multiprecision::number<boost::multiprecision::gmp_float<200>,
                                                  boost::multiprecision::et_off>;

// Inverse iteration takes the vector to the true one.
double true_angle(const random_problem& p, const exact_pencil<many_digits>& exact, double value,
                  const numbers& vector) {
  dense_matrix<many_digits> shifted = exact.a;
  std::vector<many_digits> x(p.size, 0);
  for (std::size_t i = 0; i < p.size; ++i) {
    shifted[i][i] -= many_digits(value) * (1 + many_digits(1e-30)) * exact.mass[i];
    if (exact.mass[i] == 0) shifted[i][i] += many_digits(shifted[i][i] == 0 ? 1 : 1e-100);
    x[p.group[i]] = vector[i];
  }
  const auto product = [&](const auto& a, const auto& b) {
    many_digits sum = 0;
    for (std::size_t i = 0; i < p.size; ++i) sum += exact.mass[i] * a[i] * b[i];
    return sum;
  };
  std::vector<many_digits> y = x;
  for (int step = 0; step < 4; ++step) {
    for (std::size_t i = 0; i < p.size; ++i) y[i] *= exact.mass[i];
    y = dense_solve(shifted, y);
  }
  const many_digits square = 1 - product(x, y) * product(x, y) / (product(x, x) * product(y, y));
  return std::asin(std::sqrt(std::abs(square.convert_to<double>())));
}

BOOST_AUTO_TEST_CASE(signed_eigenvalues_and_all_angles_hold) {
  const auto [first, last] = seed_range(72);
  unsigned checked = 0;
  unsigned sharp = 0;
  unsigned signed_count = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      seed_digits digits(seed);
      const bool is_signed = digits.flag();
      random_problem p(seed, {seed % 19 == 0 ? 90U : 10U, digits.one_of({1.0, 7.0}), digits.flag(),
                              digits.flag()});
      // Each new weight is smaller than a quarter of the two that it closes a triangle with.
      for (std::size_t e = p.list.size(); is_signed && e-- > 1;) {
        const hc::weighted_edge a = p.list[e];
        for (std::size_t k = 0; k < e; ++k) {
          const hc::weighted_edge b = p.list[k];
          if (a.source != b.target) continue;
          p.join(b.source, a.target, -std::min(a.weight, b.weight) / 5);
          break;
        }
      }
      if (!is_semidefinite(p.matrix<rational>())) continue;
      hc::eigen_options options = drawn_masses(p, 4);
      if (seed % 19 == 0) options.tolerance = 1e-3;
      const exact_pencil<many_digits> exact(p, options);
      if (exact.dimension == 0) continue;
      signed_count +=
          std::any_of(p.list.begin(), p.list.end(), [](const auto& e) { return e.weight < 0; })
              ? 1U
              : 0U;
      const std::size_t count = std::min<std::size_t>(exact.dimension, 1 + p.random.below(3));
      std::vector<numbers> vectors;
      const hc::eigen_result found =
          hc::eigenpairs(p.g, p.signed_weight(), count, vectors, options);
      BOOST_TEST((found.converged && found.complete));
      check_intervals(exact, found);
      for (std::size_t k = 0; k < count; ++k) {
        const auto [lower, upper] = found.eigenvalues[k];
        if (exact.count_below(upper * 1.001) > exact.count_below(lower / 1.001) + 1) continue;
        BOOST_TEST(true_angle(p, exact, found.estimates[k], vectors[k]) <= found.angles_upper[k]);
        ++checked;
        sharp += found.angles_upper[k] < 1e-3 ? 1U : 0U;
      }
    }
  }
  BOOST_TEST((sharp >= 0.85 * checked && checked >= last - first));
  BOOST_TEST(signed_count >= (last - first) / 4);
}

BOOST_AUTO_TEST_CASE(zeros_come_first_on_request) {
  const hc::compact_graph g(5, {{0, 1, 1}, {1, 2, 1}, {3, 4, 1}});
  hc::eigen_options options;
  options.with_zeros = true;
  std::vector<numbers> vectors;
  const hc::eigen_result found = hc::eigenpairs(g, weights(g), 3, vectors, options);
  BOOST_TEST(
      (found.eigenvalues[1].upper == 0 && encloses(found.eigenvalues[2], 1) && found.complete));
  BOOST_TEST((close(vectors[1][4], std::sqrt(0.5), 1e-15) && vectors[1][0] == 0));
  BOOST_TEST(hc::eigenpairs(g, weights(g), 1, vectors, options).zero_eigenvalues == 1U);
  BOOST_TEST(
      refuses([&] { hc::eigenpairs(g, weights(g), 6, vectors, options); }, "eigenvalues is 5"));
}

// Only graphs of this size reach the iteration; smaller ones are solved densely.
BOOST_AUTO_TEST_CASE(intervals_from_lanczos_hold_against_counts_to_many_digits) {
  const auto [first, last] = seed_range(16);
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const double decades = std::array{0.0, 4.0, 10.0, 24.0, 60.0}[seed % 5];
      random_problem p(seed, {150, decades, seed % 2 == 1, seed % 7 == 0});
      hc::eigen_options options = drawn_masses(p, std::min(decades, 20.0));
      if (seed % 3 == 0 && decades < 20) options.method = hc::solve_method::multilevel;
      if (seed % 13 == 0) options.max_solves = 9;
      const exact_pencil<many_digits> exact(p, options);
      if (exact.dimension < 50) continue;
      const hc::eigen_result found =
          hc::eigenpairs(p.g, p.weight(), 1 + p.random.below(5), hc::discard{}, options);
      check_intervals(exact, found);
      BOOST_TEST((options.max_solves || found.converged));
      BOOST_TEST((options.max_solves ||
                  found.complete == (options.method != hc::solve_method::multilevel)));
    }
  }
}

// The eigenvalues of a grid are sums of those of its paths.
numbers grid_eigenvalues(const labels& sides, double leak = 0) {
  numbers sums{leak};
  for (const std::size_t side : sides) {
    numbers next;
    for (const double sum : sums) {
      for (std::size_t k = 0; k < side; ++k)
        next.push_back(sum + std::pow(2 * std::sin(M_PI * static_cast<double>(k) /
                                                   static_cast<double>(2 * side)),
                                      2));
    }
    sums = next;
  }
  std::sort(sums.begin(), sums.end());
  return {sums.begin() + (leak > 0 ? 0 : 1), sums.end()};
}

void check_closed_form(const hc::eigen_result& found, const numbers& exact, bool is_proved = true) {
  BOOST_TEST((found.converged && found.complete == is_proved));
  for (std::size_t k = 0; k < found.eigenvalues.size(); ++k)
    BOOST_TEST(encloses(found.eigenvalues[k], exact[k], 1e-15), "eigenvalue " << k);
}

BOOST_AUTO_TEST_CASE(every_copy_of_a_repeated_eigenvalue_is_found) {
  for (const std::size_t count : {1, 2, 9, 14}) {
    for (const hc::solve_method method : {hc::solve_method::direct, hc::solve_method::multilevel}) {
      hc::eigen_options options;
      options.method = method;
      const auto check = [&](const char* name, const numbers& exact) {
        const hc::compact_graph g = hc::generate_graph(name);
        BOOST_TEST_CONTEXT(name << ", " << count)
        check_closed_form(hc::eigenpairs(g, weights(g), count, hc::discard{}, options), exact,
                          method == hc::solve_method::direct);
      };
      check("grid:24x24", grid_eigenvalues({24, 24}));
      check("grid:8x8x8", grid_eigenvalues({8, 8, 8}));
      check("star:500", numbers(count, 1.0));
    }
  }
}

BOOST_AUTO_TEST_CASE(many_equal_components_share_their_eigenvalues) {
  std::vector<hc::weighted_edge> list;
  for (std::size_t v = 0; v < std::size_t{7} * 40; ++v) {
    if (v % 40 != 0) list.push_back({v - 1, v, 1});
  }
  const hc::compact_graph g(7 * 40 + 3, list);
  numbers exact;
  for (const double value : grid_eigenvalues({40})) exact.insert(exact.end(), 7, value);
  const hc::eigen_result found = hc::eigenpairs(g, weights(g), 10, hc::discard{});
  check_closed_form(found, exact);
  BOOST_TEST(found.zero_eigenvalues == 10);
}

BOOST_AUTO_TEST_CASE(a_leak_at_every_vertex_does_not_slow_the_search) {
  const hc::compact_graph g = hc::generate_graph("grid:60x45");
  hc::boundary<hc::compact_graph> leaks;
  for (std::size_t v = 0; v < num_vertices(g); ++v) leaks.leaks.emplace_back(v, 8);
  const hc::eigen_result found =
      hc::eigenpairs(g, hc::with_boundary(weights(g), leaks), 6, hc::discard{});
  check_closed_form(found, grid_eigenvalues({60, 45}, 8));
  BOOST_TEST(found.solves < 150);
}

// Cholesky's pivots would lose the link, and with it the eigenvalue.
BOOST_AUTO_TEST_CASE(a_very_weak_link_keeps_its_eigenvalue) {
  for (const double link : {1e-18, 1e-40, 1e-110}) {
    numbers chain(199, 1.0);
    chain[99] = link;
    const hc::compact_graph g = path_of(chain);
    const double half = grid_eigenvalues({100})[0];
    std::vector<numbers> vectors;
    check_closed_form(hc::eigenpairs(g, weights(g), 3, vectors), {link / 50, half, half});
    BOOST_TEST(close(std::abs(vectors[0][0] - vectors[0][199]), 2 / std::sqrt(200.0), 1e-9));
    BOOST_TEST(
        close(std::pow(hc::energy_norm(g, weights(g), vectors[2].data()), 2) / half, 1, 1e-9));
  }
}

BOOST_AUTO_TEST_CASE(a_search_that_is_cut_short_leaves_valid_intervals) {
  const hc::compact_graph g = hc::generate_graph("grid:50x37");
  const numbers exact = grid_eigenvalues({50, 37});
  const auto check = [&](const hc::eigen_result& found) {
    BOOST_TEST(!found.converged);
    auto next = exact.begin();
    for (std::size_t k = 0; k < found.eigenvalues.size(); ++k) {
      next = found.complete ? exact.begin() + static_cast<std::ptrdiff_t>(k)
                            : std::lower_bound(next, exact.end(), found.eigenvalues[k].lower);
      BOOST_TEST(encloses(found.eigenvalues[k], *next++, 1e-15));
    }
  };
  hc::eigen_options options;
  for (const std::size_t limit : {1, 12, 16, 20, 24}) {
    options.max_solves = limit;
    const hc::eigen_result found = hc::eigenpairs(g, weights(g), 8, hc::discard{}, options);
    check(found);
    BOOST_TEST(found.solves <= limit + 20);
  }
  check(hc::eigenpairs(g, weights(g), 8, hc::discard{}, {},
                       [](const hc::spectral_progress& now) { return now.solves < 15; }));
  check(hc::eigenpairs(g, weights(g), 8, hc::discard{}, hc::eigen_options{1e-30}));
}

BOOST_AUTO_TEST_CASE(bad_requests_are_refused_with_their_cause) {
  const hc::compact_graph g(5, {{0, 1, 1}, {1, 2, 1}, {3, 4, 1}});
  const auto asking = [&](std::size_t count, const hc::eigen_options& options = {}) {
    return [&g, count, options] { hc::eigenpairs(g, weights(g), count, hc::discard{}, options); };
  };
  BOOST_TEST(refuses(asking(0), "at least 1"));
  BOOST_TEST(refuses(asking(4), "not zero is 3"));
  BOOST_TEST(refuses(asking(1, {{1e-6, true}, numbers(5, 1.0)}), "not both"));
  BOOST_TEST(refuses(asking(1, {{}, {1, 1, -1, 1, 1}}), "vertex 2 has the capacity -1"));
  BOOST_TEST(refuses(asking(1, {{}, {1, 1}}), "capacities"));
  BOOST_TEST(refuses(asking(1, {{NAN}}), "tolerance"));
  BOOST_TEST(refuses([&] { hc::eigenpairs(g, weights(g), 2, std::vector<double*>{}); },
                     "one property map"));
  random_problem p(3);
  p.join(0, 1, -1e6);
  BOOST_TEST(code_of([&] { hc::fiedler_vector(p.g, p.signed_weight(), hc::discard{}); }) ==
             "indefinite_response");
}

BOOST_AUTO_TEST_SUITE_END()
