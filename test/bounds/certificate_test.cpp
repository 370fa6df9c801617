// The certificate's own arithmetic, and what it must not take on trust.

#include "solve/parts.hpp"
#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(certificate_test)
using namespace support;
using hc::detail::wide;

rational exactly(wide x) {
  rational scale = 1;
  for (; x != 0 && magnitude(x) > 0x1p400; x = x * 0x1p-400) scale *= 0x1p400;
  for (; x != 0 && magnitude(x) < 0x1p-400; x = x * 0x1p400) scale *= 0x1p-400;
  const auto high = static_cast<double>(x);
  return (rational(high) + rational(static_cast<double>(x - high))) * scale;
}

BOOST_AUTO_TEST_CASE(wide_numbers_are_accurate_over_any_range) {
  hc::detail::random_source random(1);
  const auto draw = [&](double decades) {
    const auto one = [&] {
      return (2 * random.uniform() - 1) * std::pow(10.0, decades * (2 * random.uniform() - 1));
    };
    return wide{one()} * one();
  };
  const auto is_near = [](const rational& found, const rational& exact) {
    return abs(found - exact) <= rational(hc::detail::wide_epsilon / 256) * abs(exact);
  };
  for (int k = 0; k < 6000; ++k) {
    const wide a = draw(k % 2 == 0 ? 300 : 5);
    const wide b = k % 3 == 0 ? -a * (1 + draw(1) * 1e-20) : draw(k % 2 == 0 ? 300 : 5);
    BOOST_TEST(is_near(exactly(a + b), exactly(a) + exactly(b)));
    BOOST_TEST(is_near(exactly(a * b), exactly(a) * exactly(b)));
    BOOST_TEST(is_near(exactly(a / b), exactly(a) / exactly(b)));
    BOOST_TEST(is_near(exactly(root(magnitude(a))) * exactly(root(magnitude(a))), abs(exactly(a))));
    BOOST_TEST((a < b) == (exactly(a) < exactly(b)));
    BOOST_TEST(holds(hc::interval{-round_up(-a), round_up(a)}, exactly(a)));
  }
  const wide nan = wide{HUGE_VAL} - HUGE_VAL;
  BOOST_TEST((!(nan < 1) && !(nan >= 1) && round_up(nan) == HUGE_VAL && round_down(nan) == 0));
}

// A plain sum would round each light edge of the hub away, or up to twice its size.
BOOST_AUTO_TEST_CASE(the_energy_of_a_long_row_is_enclosed) {
  constexpr std::size_t leaves = 40'000;
  for (const double light : {0x1.ep-54, 0x1.1p-53}) {
    std::vector<hc::weighted_edge> edges{{0, 1, 1}};
    for (std::size_t v = 2; v <= leaves; ++v) edges.push_back({0, v, light});
    const hc::detail::network net(hc::compact_graph(leaves + 1, edges));
    hc::detail::values potential(net.size(), 1.0);
    potential[0] = 0;
    hc::detail::balls residual(net.size(), {0, 0, 0});
    const auto norm = subtract_laplacian(net, potential, residual, 1);
    const rational energy = 1 + rational(light) * (leaves - 1);
    BOOST_TEST((exactly(norm.lower) * exactly(norm.lower) <= energy));
    BOOST_TEST((exactly(norm.upper) * exactly(norm.upper) >= energy));
    BOOST_TEST((norm.upper - norm.lower < 1e-12));
  }
}

BOOST_AUTO_TEST_CASE(a_correction_cannot_move_fixed_vertices) {
  namespace detail = hc::detail;
  const detail::engine engine(detail::network(path_of({1, 1}), {{{0, 0.0}, {2, 0.0}}}), {});
  const detail::values load{0, 2, 0};
  const detail::problem posed = engine.inner().pose(load);
  detail::residual_store store;
  detail::equilibrator bounds(posed, store);
  const auto any = [](const detail::certificate& /*c*/) { return true; };
  // The solution is (0, 1, 0). As it stands, this correction would leave no residual either.
  detail::values z{5, 1, -5};
  BOOST_TEST(
      encloses(error_bounds_of(bounds.certify({0, 0, 0}, z, nullptr, any)), std::sqrt(2.0), 1e-15));
  BOOST_TEST(error_bounds_of(bounds.certify({5, 1, -5}, z, nullptr, any)).upper == HUGE_VAL);
}

BOOST_AUTO_TEST_SUITE_END()
