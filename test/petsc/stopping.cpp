// stop_on_error with PETSc's methods, and what it refuses.

#include "petsc/distributed.hpp"
#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(stopping)

using namespace support;
using distributed::must;

struct grid_problem {
  grid_problem() {
    hc::detail::random_source random(1);
    for (double& value : numbers_of_load) value = random.uniform();
    load = distributed::vector_of(matrix, numbers_of_load);
    for (std::size_t v = 0; v < 20; ++v) conditions.leaks.emplace_back(v, 1);
  }

  // By CHOLMOD, for the matrix times `scale`.
  double true_error(double scale = 1) const {
    const auto weight = hc::with_boundary(get(boost::edge_weight, g), conditions);
    numbers error(400);
    hc::direct_solve(g, weight, numbers_of_load.data(), error.data());
    const numbers v = distributed::gathered(x);
    for (std::size_t i = 0; i < v.size(); ++i) error[i] = error[i] / scale - v[i];
    return std::sqrt(scale) * hc::energy_norm(g, weight, error.data());
  }

  hc::compact_graph g = hc::generate_graph("grid:20x20,decades=1");
  hc::boundary<hc::compact_graph> conditions;
  numbers numbers_of_load = numbers(400);
  distributed::entries entries = distributed::laplacian_entries(g, 20);
  distributed::mat_handle matrix =
      distributed::matrix_of(400, entries, distributed::random_row_count(400, 2));
  distributed::vec_handle load;
  distributed::vec_handle x = distributed::vector_of(matrix, numbers(400, 0.0));
};

BOOST_FIXTURE_TEST_CASE(any_method_stops_on_the_error, grid_problem) {
  for (const auto& [method, preconditioner] : {std::pair{KSPCG, PCHYPRE},
                                               {KSPCG, PCGAMG},
                                               {KSPCG, PCNONE},
                                               {KSPGMRES, PCBJACOBI},
                                               {KSPFGMRES, PCGAMG},
                                               {KSPLGMRES, PCJACOBI},
                                               {KSPBCGS, PCSOR},
                                               {KSPMINRES, PCJACOBI},
                                               {KSPPIPECG, PCJACOBI},
                                               {KSPRICHARDSON, PCHYPRE},
                                               {KSPPREONLY, PCREDUNDANT}}) {
    BOOST_TEST_INFO_SCOPE(method << " with " << preconditioner);
    const auto ksp = distributed::solver_for(matrix, method, preconditioner);
    const auto result = hc::petsc::stop_on_error(ksp, {1e-6});
    must(KSPSolve(ksp, load, x));
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    must(KSPGetConvergedReason(ksp, &reason));
    BOOST_TEST((result->converged && reason > 0 && result->error.relative_upper <= 1e-6));
    BOOST_TEST(true_error() <= result->error.upper + 1e-12);
  }
}

BOOST_FIXTURE_TEST_CASE(it_follows_the_matrix_and_the_guess, grid_problem) {
  const auto ksp = distributed::solver_for(matrix, KSPCG, PCJACOBI);
  const auto result = hc::petsc::stop_on_error(ksp, {1e-5});
  must(KSPSolve(ksp, load, x));
  must(MatScale(matrix, 4));
  must(KSPSetInitialGuessNonzero(ksp, PETSC_TRUE));
  must(KSPSolve(ksp, load, x));
  BOOST_TEST((result->converged && true_error(4) <= result->error.upper));
  must(KSPSolve(ksp, load, x));
  BOOST_TEST((result->converged && result->sweeps == 1U));
}

BOOST_FIXTURE_TEST_CASE(a_tolerance_below_rounding_ends_unmet, grid_problem) {
  const auto ksp = distributed::solver_for(matrix, KSPCG, PCJACOBI);
  const auto result = hc::petsc::stop_on_error(ksp, {1e-20});
  must(KSPSolve(ksp, load, x));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  must(KSPGetConvergedReason(ksp, &reason));
  BOOST_TEST((!result->converged && reason == KSP_DIVERGED_BREAKDOWN));
  BOOST_TEST(result->error.relative_upper < 1e-10);
}

BOOST_FIXTURE_TEST_CASE(other_formats_give_the_same_bound, grid_problem) {
  const double expected = hc::petsc::certify(matrix, load, x, {1.1, true}).upper;
  must(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
  for (const char* type : {MATSBAIJ, MATBAIJ, MATDENSE}) {
    distributed::mat_handle other;
    must(MatConvert(matrix, type, MAT_INITIAL_MATRIX, other.place()));
    BOOST_TEST(hc::petsc::certify(other, load, x, {1.1, true}).upper == expected);
  }
}

// Each fault is in the rows of one rank, and every rank must name it.
BOOST_FIXTURE_TEST_CASE(all_ranks_refuse_together, grid_problem) {
  const std::vector<std::pair<distributed::entries, std::string>> faults{
      {{{399, 0, 0.5}, {0, 399, 0.5}}, "which no Laplacian of this sign has"},
      {{{399, 0, -0.5}, {399, 399, 0.5}}, "no mirror image"},
      {{{399, 398, -0.5}, {399, 399, 0.5}}, "in the other direction"},
      {{{399, 399, -0.01}}, "row 399 is not diagonally dominant"},
      {{{399, 398, std::nan("")}}, "row 399, column 398 is"}};
  for (const auto& [extra, cause] : faults) {
    distributed::entries all = entries;
    all.insert(all.end(), extra.begin(), extra.end());
    const auto bad = distributed::matrix_of(400, all, distributed::random_row_count(400, 2));
    BOOST_TEST(refuses([&] { hc::petsc::certify(bad, load, x); }, cause));
    const auto ksp = distributed::solver_for(bad, KSPCG, PCNONE);
    BOOST_TEST(refuses([&] { hc::petsc::stop_on_error(ksp); }, cause));
    must(KSPSetOperators(ksp, matrix, matrix));
    hc::petsc::stop_on_error(ksp);
    must(KSPSetOperators(ksp, bad, bad));
    BOOST_TEST(KSPSolve(ksp, load, x) == PETSC_ERR_ARG_WRONG);
  }
}

BOOST_FIXTURE_TEST_CASE(vectors_are_checked, grid_problem) {
  const auto floating = distributed::matrix_of(400, distributed::laplacian_entries(g),
                                               distributed::random_row_count(400, 2));
  BOOST_CHECK_THROW(hc::petsc::certify(floating, load, x), hc::unbalanced_load);
  numbers_of_load[399] = HUGE_VAL;
  const auto infinite = distributed::vector_of(matrix, numbers_of_load);
  BOOST_TEST(refuses([&] { hc::petsc::certify(matrix, load, infinite); }, "inf at vertex 399"));
  const auto small = distributed::vector_of(distributed::matrix_of(3, {}), numbers(3));
  BOOST_TEST(refuses([&] { hc::petsc::certify(matrix, small, x); }, "the matrix's size"));
  distributed::mat_handle shell;
  must(MatCreateShell(PETSC_COMM_WORLD, 1, 1, PETSC_DETERMINE, PETSC_DETERMINE, nullptr,
                      shell.place()));
  BOOST_TEST(refuses([&] { hc::petsc::certify(shell, load, x); }, "does not give its entries"));
}

// MatRetrieveValues changes the entries, but not PETSc's count of changes.
BOOST_FIXTURE_TEST_CASE(values_that_are_retrieved_are_noticed, grid_problem) {
  must(MatSetOption(matrix, MAT_NEW_NONZERO_LOCATIONS, PETSC_FALSE));
  must(MatStoreValues(matrix));
  must(MatScale(matrix, 4));
  const auto ksp = distributed::solver_for(matrix, KSPCG, PCNONE);
  const auto result = hc::petsc::stop_on_error(ksp, {1e-6});
  must(KSPSolve(ksp, load, x));
  must(MatRetrieveValues(matrix));
  must(KSPSetInitialGuessNonzero(ksp, PETSC_TRUE));
  must(KSPSolve(ksp, load, x));
  BOOST_TEST((result->converged && true_error() <= result->error.upper));
}

// A chain of 101 vertices whose ends are to be at 1 and 0.
struct held_chain {
  explicit held_chain(double weight, const distributed::entries& more = {})
      : matrix(distributed::matrix_of(101, entries(weight, more))) {}

  static distributed::entries entries(double weight, const distributed::entries& more) {
    distributed::entries all = distributed::laplacian_entries(path_of(numbers(100, weight)));
    all.insert(all.end(), more.begin(), more.end());
    return all;
  }
  static numbers line() {
    numbers x;
    for (int i = 100; i >= 0; --i) x.push_back(i / 100.0);
    return x;
  }
  template <class ZeroRows>
  void hold_ends(ZeroRows zero_rows, double diagonal) {
    const std::array<PetscInt, 2> ends{0, 100};
    must(zero_rows(matrix, distributed::world().rank() == 0 ? 2 : 0, ends.data(), diagonal,
                   distributed::vector_of(matrix, line()), load));
  }

  distributed::mat_handle matrix;
  distributed::vec_handle load = distributed::vector_of(matrix, numbers(101, 0.0));
  distributed::vec_handle x = distributed::vector_of(matrix, numbers(101, 0.0));
};

BOOST_AUTO_TEST_CASE(unit_rows_do_not_hide_the_error) {
  for (const double diagonal : {1.0, 3e4}) {
    held_chain chain(1e-12);
    chain.hold_ends(MatZeroRowsColumns, diagonal);
    const auto ksp = distributed::solver_for(chain.matrix, KSPCG, PCJACOBI);
    const auto result = hc::petsc::stop_on_error(ksp, {1e-5});
    must(KSPSolve(ksp, chain.load, chain.x));
    BOOST_TEST(result->converged);
    BOOST_TEST(close(distributed::gathered(chain.x), held_chain::line(), 1e-5));
  }
}

BOOST_AUTO_TEST_CASE(penalties_do_not_hide_the_error) {
  held_chain chain(1, {{0, 0, 0x1p50}, {100, 100, 0x1p50}});
  numbers load(101, 0.0);
  load[0] = 0x1p50;
  const auto ksp = distributed::solver_for(chain.matrix, KSPCG, PCJACOBI);
  const auto result = hc::petsc::stop_on_error(ksp, {1e-5});
  must(KSPSolve(ksp, distributed::vector_of(chain.matrix, load), chain.x));
  BOOST_TEST(result->converged);
  BOOST_TEST(close(distributed::gathered(chain.x), held_chain::line(), 1e-5));
}

BOOST_AUTO_TEST_CASE(a_transposed_solve_is_right_or_refused) {
  held_chain rows(1);
  rows.hold_ends(MatZeroRows, 1);
  for (const PetscBool is_explicit : {PETSC_FALSE, PETSC_TRUE}) {
    const auto ksp = distributed::solver_for(rows.matrix, KSPGMRES, PCJACOBI);
    must(KSPSetUseExplicitTranspose(ksp, is_explicit));
    hc::petsc::stop_on_error(ksp);
    BOOST_TEST(KSPSolveTranspose(ksp, rows.load, rows.x) == PETSC_ERR_ARG_WRONG);
  }
  held_chain both(1);
  both.hold_ends(MatZeroRowsColumns, 1);
  const auto ksp = distributed::solver_for(both.matrix, KSPCG, PCJACOBI);
  const auto result = hc::petsc::stop_on_error(ksp);
  must(KSPSolveTranspose(ksp, both.load, both.x));
  BOOST_TEST(result->converged);
  BOOST_TEST(close(distributed::gathered(both.x), held_chain::line(), 1e-7));
}

BOOST_AUTO_TEST_SUITE_END()
