#include <Eigen/Cholesky>
#include <Eigen/IterativeLinearSolvers>
#include <hypercircle/eigen.hpp>

#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(preconditioner_test)
using namespace support;

using sparse = Eigen::SparseMatrix<double>;

sparse matrix_of(const hc::compact_graph& g, double leak) {
  const auto size = static_cast<int>(num_vertices(g));
  std::vector<Eigen::Triplet<double>> entries{{0, 0, leak}};
  for (const auto& e : boost::make_iterator_range(edges(g))) {
    const auto i = static_cast<int>(source(e, g));
    const auto j = static_cast<int>(target(e, g));
    const double w = get(weights(g), e);
    entries.insert(entries.end(), {{i, i, w}, {j, j, w}, {i, j, -w}, {j, i, -w}});
  }
  sparse matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Eigen::VectorXd noise(Eigen::Index size, std::uint64_t seed) {
  hc::detail::random_source random(seed);
  Eigen::VectorXd x(size);
  for (Eigen::Index i = 0; i < size; ++i) x(i) = random.uniform() - 0.5;
  return x;
}

BOOST_AUTO_TEST_CASE(it_is_symmetric_and_definite_under_all_conditions) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    const random_problem p(seed, {20, 3, seed % 2 == 0, false, seed % 4 < 2});
    const hc::preconditioner cycle = hc::solver(p.g, p.signed_weight()).preconditioner();
    Eigen::MatrixXd m = Eigen::MatrixXd::Identity(p.size, p.size);
    for (Eigen::Index k = 0; k < m.cols(); ++k) cycle.apply(&m(0, k), &m(0, k));
    BOOST_TEST((m - m.transpose()).norm() <= 1e-10 * m.norm(), "seed " << seed);
    BOOST_TEST(m.llt().info() == Eigen::Success, "seed " << seed);
  }
}

BOOST_AUTO_TEST_CASE(it_is_linear_and_symmetric_over_many_levels) {
  const hc::eigen_preconditioner cycle(matrix_of(hc::generate_graph("grid:120x120,decades=4"), 0));
  const Eigen::VectorXd x = noise(14400, 1);
  const Eigen::VectorXd y = noise(14400, 2);
  const Eigen::VectorXd both = cycle.solve(3 * x - 0.7 * y);
  BOOST_TEST((both - 3 * cycle.solve(x) + 0.7 * cycle.solve(y)).norm() <= 1e-10 * both.norm());
  BOOST_TEST(std::abs(x.dot(cycle.solve(y)) - y.dot(cycle.solve(x))) <=
             1e-10 * x.dot(cycle.solve(x)));
}

BOOST_AUTO_TEST_CASE(eigen_converges_with_it_and_agrees_with_solve) {
  const sparse matrix = matrix_of(hc::generate_graph("grid:120x120,decades=4"), 1);
  const Eigen::VectorXd load = noise(14400, 3);
  Eigen::VectorXd certified;
  BOOST_TEST(hc::solve(matrix, load, certified).converged);
  for (const sparse& given : {matrix, sparse(matrix.triangularView<Eigen::Lower>())}) {
    Eigen::ConjugateGradient<sparse, Eigen::Lower, hc::eigen_preconditioner> cg(given);
    const Eigen::VectorXd x = cg.setTolerance(1e-8).solve(load);
    BOOST_TEST((cg.info() == Eigen::Success && cg.iterations() <= 40));
    BOOST_TEST((x - certified).norm() <= 1e-6 * certified.norm());
    BOOST_TEST(hc::certify(matrix, load, x).relative_upper < 1e-7);
  }
  BOOST_TEST(refuses([&] { hc::solve(matrix, noise(5, 1), certified); }, "5 entries"));
}

BOOST_AUTO_TEST_CASE(a_solver_is_a_plain_member) {
  struct simulation {
    hc::compact_graph g{3, {{0, 1, 2}, {1, 2, 2}}};
    hc::solver<hc::compact_graph> solver{g, weights(g)};
  } own;
  BOOST_TEST(encloses(own.solver.effective_resistance(0, 2), 1));
  own.solver = hc::solver(own.g, hc::unit_weight{});
  BOOST_TEST(encloses(own.solver.effective_resistance(0, 2), 2));
}

BOOST_AUTO_TEST_SUITE_END()
