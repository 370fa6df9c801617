#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(public_reduction_test)
using namespace support;

BOOST_AUTO_TEST_CASE(a_mesh_and_a_power_grid_in_180_aggregates) {
  if (!has_data()) return;
  for (const char* name : {"barth5.mtx", "power.mtx"}) {
    const hc::detail::network net(public_graph(name).graph);
    hc::reduction_options options;
    options.max_aggregates = 180;
    const auto model = hc::detail::reduce_with_guarantee(net, {}, {options, {}});
    BOOST_TEST((model.result.response.lower >= 0.95 && model.result.response.upper <= 1.05));
    BOOST_TEST(num_edges(model.result.graph) <= 12 * 180U);
    for (const hc::error_bounds& error : model.result.loads)
      BOOST_TEST(error.relative_upper <= 0.12);
    for (std::uint64_t seed = 4; seed < 7; ++seed) {
      const auto load = smoothed_noise(net, hc::detail::smooth_load_steps, seed);
      const auto exact = solve_directly(net, load);
      const hc::reduced_answer answer = answer_load(*model.answers, load, false);
      const double miss = error_of_means(*model.answers, answer.potential, exact).upper;
      BOOST_TEST((miss <= 0.1 * energy_norm_of(net, exact) && miss <= answer.error.upper));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
