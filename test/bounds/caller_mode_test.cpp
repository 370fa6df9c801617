// Bounds for a caller that flushes subnormal numbers.

#include "support/checks.hpp"
#include "support/hostile_mode.hpp"

BOOST_AUTO_TEST_SUITE(caller_mode_test)
using namespace support;

BOOST_AUTO_TEST_CASE(side_jobs_do_not_keep_the_callers_mode) {
  const hc::compact_graph g = hc::generate_graph("path:30000");
  const auto weight =
      hc::with_boundary(weights(g), hc::boundary<hc::compact_graph>{{}, {{0, 1e-310}}});
  numbers load(30'000, 0.0);
  load[0] = 1e-150;
  const numbers zero(30'000, 0.0);
  for (int call = 0; call < 200; ++call) {
    set_hostile_mode(FE_TONEAREST);
    const hc::error_bounds bounds =
        hc::certify(g, weight, load.data(), zero.data(), {1.1, call % 20 > 0, false, 2});
    std::fesetenv(FE_DFL_ENV);
    BOOST_TEST(encloses(bounds, 1e5, 1e-13));
  }
}

BOOST_AUTO_TEST_CASE(subnormal_fixed_values_are_not_taken_for_zero) {
  const hc::compact_graph g = path_of({1e308, 1e308});
  const auto weight =
      hc::with_boundary(weights(g), hc::boundary<hc::compact_graph>{{{0, 2e-308}, {2, 0}}, {}});
  const hc::solve_result solved = in_mode(true, FE_TONEAREST, [&] {
    return hc::solve(g, weight, numbers(3, 0.0).data(), hc::discard{}, {1e-8, 0});
  });
  BOOST_TEST(encloses(solved.energy, 2e-308));
}

BOOST_AUTO_TEST_CASE(a_visitor_cannot_change_the_mode) {
  const hc::compact_graph g = hc::generate_graph("grid:40x40");
  numbers plain(1600);
  numbers visited(1600);
  hc::solve(g, weights(g), noise_on(g).data(), plain.data());
  hc::solve(g, weights(g), noise_on(g).data(), visited.data(), {},
            [](const hc::solve_progress& /*now*/) {
              set_hostile_mode(FE_UPWARD);
              return true;
            });
  BOOST_TEST((plain == visited));
}

BOOST_AUTO_TEST_SUITE_END()
