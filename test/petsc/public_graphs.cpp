// Certificates on the public graphs, in their own order and shuffled, against CHOLMOD.

#include <hypercircle/graph/operators.hpp>

#include "linear/direct_solver.hpp"
#include "petsc/distributed.hpp"
#include "support/checks.hpp"
#include "support/shuffling.hpp"

BOOST_AUTO_TEST_SUITE(public_graphs)

using namespace support;

// The candidate is what 30 steps of conjugate gradients leave. Only the first rank factorises.
void check_against_cholmod(const hc::compact_graph& g) {
  const hc::detail::network net(g);
  const hc::detail::values load = smoothed_noise(net, 4, 1);
  const auto matrix = distributed::matrix_of(net.size(), distributed::laplacian_entries(g));
  const auto f = distributed::vector_of(matrix, {load.begin(), load.end()});
  const auto x = distributed::vector_of(matrix, numbers(net.size(), 0.0));
  const auto ksp = distributed::solver_for(matrix, KSPCG, PCJACOBI);
  distributed::must(KSPSetTolerances(ksp, 0, 0, 1e30, 30));
  distributed::must(KSPSolve(ksp, f, x));
  const numbers v = distributed::gathered(x);

  const hc::error_bounds sharp = hc::petsc::certify(matrix, f, x);
  const hc::error_bounds quick = hc::petsc::certify(matrix, f, x, {1.1, true});
  BOOST_TEST(sharp.upper <= 1.1 * sharp.lower);
  if (distributed::world().rank() > 0) return;
  const double error =
      energy_norm_of(net, hc::detail::direct_solver(net).error_of(load, {v.begin(), v.end()}));
  BOOST_TEST(encloses(sharp, error, 1e-12));
  BOOST_TEST(encloses(quick, error, 1e-12));
}

BOOST_AUTO_TEST_CASE(bounds_hold_and_are_sharp) {
  if (!has_data()) return;
  for (const char* name : {"barth5.mtx", "spe10_layer85.mtx", "ford2.mtx"}) {
    BOOST_TEST_INFO_SCOPE(name);
    const hc::compact_graph g = public_graph(name).graph;
    check_against_cholmod(g);
    check_against_cholmod(shuffled(g));
  }
}

BOOST_AUTO_TEST_SUITE_END()
