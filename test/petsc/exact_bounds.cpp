// Bounds on seeded problems, against exact fractions.

#include "petsc/distributed.hpp"
#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(exact_bounds)

using namespace support;
using distributed::must;

// A random problem as a code would assemble it in doubles, and then the problem that the manual
// says is certified for that matrix.
struct assembled {
  explicit assembled(std::uint64_t seed, double decades)
      : p(seed, {30, decades, seed % 4 != 0}), right_hand_side(p.load) {
    dense_matrix<double> a = p.matrix<double>();
    for (const auto& [v, value] : p.conditions.fixed) {
      a[v].assign(p.size, 0);
      a[v][v] = 4;
      right_hand_side[v] = 4 * value;
    }
    read_back(a);
    const double sign = seed % 5 == 0 && p.conditions.fixed.empty() && !p.list.empty() ? -1 : 1;
    for (std::size_t i = 0; i < p.size; ++i) {
      right_hand_side[i] *= sign;
      for (std::size_t j = 0; j < p.size; ++j) {
        if (a[i][j] != 0) entries.push_back({i, j, sign * a[i][j]});
      }
    }
    matrix = distributed::matrix_of(p.size, entries, distributed::random_row_count(p.size, seed));
    load = distributed::vector_of(matrix, right_hand_side);
    solution = p.solution_for<rational>(p.load);
  }

  // An exact excess is given as several leaks, which the fractions add.
  void read_back(const dense_matrix<double>& a) {
    const auto fixed = std::exchange(p.conditions.fixed, {});
    p.conditions.leaks.clear();
    p.list.clear();
    for (std::size_t i = 0; i < p.size; ++i) {
      rational excess = a[i][i];
      int degree = 0;
      for (std::size_t j = 0; j < p.size; ++j) {
        const double entry = std::min(a[i][j], a[j][i]);
        if (j == i || entry == 0) continue;
        if (j < i) p.list.push_back({i, j, -entry});
        excess += entry;
        ++degree;
      }
      const auto row =
          std::find_if(fixed.begin(), fixed.end(), [&](auto f) { return f.first == i; });
      if (row != fixed.end() && degree > 0) {
        p.conditions.fixed.push_back(*row);
      } else if (excess > rational(a[i][i]) * (degree + 1) * DBL_EPSILON) {
        p.load[i] = right_hand_side[i];
        for (const double entry : a[i]) p.conditions.leaks.emplace_back(i, entry);
      }
    }
  }

  bool holds_for(const hc::error_bounds& bounds, const numbers& v) const {
    rationals error = solution;
    for (std::size_t i = 0; i < p.size; ++i) error[i] -= v[i];
    return holds(bounds, p.energy(error), p.energy(solution));
  }

  random_problem p;
  numbers right_hand_side;
  distributed::entries entries;
  distributed::mat_handle matrix;
  distributed::vec_handle load;
  rationals solution;
};

BOOST_AUTO_TEST_CASE(certificates_hold_and_are_sharp) {
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    const double decades = seed <= 40 ? 4 : seed <= 50 ? 12 : 60;
    assembled a(seed, decades);
    for (const double noise : {1.0, 1e-7, 0.0}) {
      numbers v = a.p.random_vector(a.p.size);
      for (std::size_t i = 0; i < v.size(); ++i)
        v[i] = a.solution[i].convert_to<double>() + noise * v[i];
      for (const auto& [i, value] : a.p.conditions.fixed) v[i] = seed % 2 == 0 ? value : v[i];
      const distributed::vec_handle candidate = distributed::vector_of(a.matrix, v);
      for (const bool one_sweep : {true, false}) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", noise " << noise << ", one sweep "
                                      << one_sweep);
        const auto bounds = hc::petsc::certify(a.matrix, a.load, candidate, {1.1, one_sweep, true});
        BOOST_TEST(a.holds_for(bounds, v));
        BOOST_TEST(bounds.upper < HUGE_VAL);
        BOOST_TEST(bounds.upper == distributed::world().from_first(bounds.upper));
        if (!one_sweep && noise > 0 && decades == 4) BOOST_TEST(bounds.upper <= 1.1 * bounds.lower);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_stopped_solve_has_a_true_bound) {
  int converged = 0;
  for (std::uint64_t seed = 101; seed <= 140; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const assembled a(seed, 3);
    const distributed::ksp_handle ksp = distributed::solver_for(a.matrix, KSPGMRES, PCJACOBI);
    must(KSPSetTolerances(ksp, 1e-5, 0, 1e5, seed % 4 == 3 ? 3 : 100));
    const auto result = hc::petsc::stop_on_error(ksp, {1e-6, true});
    const distributed::vec_handle x = distributed::vector_of(a.matrix, numbers(a.p.size, 0.0));
    must(KSPSolve(ksp, a.load, x));
    BOOST_TEST(a.holds_for(result->error, distributed::gathered(x)));
    BOOST_TEST(result->converged == (result->error.relative_upper <= 1e-6));
    converged += result->converged ? 1 : 0;
  }
  BOOST_TEST(converged >= 28);
}

// Shuffled, nearly each vertex of a path is a piece, and their tree is as deep as it can be.
BOOST_AUTO_TEST_CASE(a_shuffled_path_has_its_closed_form) {
  constexpr std::size_t size = 3001;
  const auto at = [](std::size_t k) { return k * 1237 % size; };
  std::vector<hc::weighted_edge> edges;
  for (std::size_t k = 1; k < size; ++k) edges.push_back({at(k - 1), at(k), 2});
  const auto matrix = distributed::matrix_of(size, distributed::laplacian_entries({size, edges}));
  numbers load(size, 0.0);
  load[at(500)] = 1;
  load[at(2500)] = -1;
  const auto bounds =
      hc::petsc::certify(matrix, distributed::vector_of(matrix, load),
                         distributed::vector_of(matrix, numbers(size, 0.0)), {1.1, true});
  BOOST_TEST(encloses(bounds, std::sqrt(1000.0)));
  BOOST_TEST(close(bounds.upper, std::sqrt(1000.0), 1e-9));
}

BOOST_AUTO_TEST_SUITE_END()
