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

BOOST_AUTO_TEST_CASE(a_correction_cannot_move_fixed_vertices) {
  namespace detail = hc::detail;
  const detail::engine engine(detail::network(path_of({1, 1}), {{{0, 0.0}, {2, 0.0}}}), 1);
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
