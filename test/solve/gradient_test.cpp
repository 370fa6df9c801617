// Gradients against difference quotients of exact fractions, with a step of 2^-400.
// HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the seeds.

#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(gradient_test)
using namespace support;

using objective = std::function<rational(const random_problem&)>;

// A parallel edge raises the weight by exactly the step.
rational difference_quotient(random_problem p, const hc::weighted_edge& e, const objective& of) {
  constexpr double step = 0x1p-400;
  const rational before = of(p);
  p.list.push_back({e.source, e.target, step});
  return (of(p) - before) / rational(step);
}

// Returns whether the bound is also small.
bool holds_sharply(const random_problem& p, const numbers& derivative,
                   const hc::gradient_result& found, const objective& of) {
  double largest = 1e-3;
  for (std::size_t e = 0; e < p.list.size(); ++e) {
    const rational miss = abs(difference_quotient(p, p.list[e], of) - rational(derivative[e]));
    BOOST_TEST(found.errors_upper[e] <= found.error_upper);
    BOOST_TEST((found.errors_upper[e] == HUGE_VAL ||
                miss <= rational(found.errors_upper[e]) + rational(0x1p-250)),
               "edge " << e);
    largest = std::max(largest, std::abs(derivative[e]));
  }
  return found.error_upper <= 1e-4 * largest;
}

rational product(const numbers& a, const rationals& b) {
  rational sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += rational(a[i]) * b[i];
  return sum;
}

BOOST_AUTO_TEST_CASE(derivatives_lie_within_their_bounds) {
  const auto [first, last] = seed_range(96);
  unsigned sharp = 0;
  unsigned tight_runs = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      seed_digits digits(seed);
      const unsigned kind = digits.below(3);
      random_problem p(seed,
                       {6, digits.one_of({1.0, 6.0}), digits.flag(), digits.flag(), digits.flag()});
      hc::solve_options options;
      options.balance = true;
      // An answer that is far off tests the bound more than a good one does.
      const bool is_guess_alone = digits.flag();
      if (is_guess_alone) options.max_iterations = 0;
      const hc::solver<pipe_graph> solver(p.g, p.signed_weight());
      numbers derivative(p.list.size());
      const auto map = p.edge_map(derivative);
      numbers other = p.random_vector(p.size);
      hc::gradient_result found;
      objective of;
      if (kind == 0) {
        found = solver.gradient(p.load.data(), other.data(), map, options);
        of = [&](const random_problem& q) {
          return product(other, q.solution_for<rational>(q.load));
        };
      } else if (kind == 1) {
        found = solver.energy_gradient(p.load.data(), map, options);
        of = [](const random_problem& q) { return q.energy(q.solution_for<rational>(q.load)); };
      } else {
        const auto [from, to, weight] = p.list[0];
        found = solver.resistance_gradient(from, to, map, options);
        other.assign(p.size, 0.0);
        other[from] += 1;
        other[to] -= 1;
        of = [&](const random_problem& q) {
          return product(other, q.solution_for<rational>(other, true));
        };
      }
      const bool is_sharp = holds_sharply(p, derivative, found, of);
      tight_runs += is_guess_alone ? 0U : 1U;
      sharp += !is_guess_alone && is_sharp ? 1U : 0U;
    }
  }
  BOOST_TEST(sharp >= 0.9 * tight_runs);
}

BOOST_AUTO_TEST_CASE(bad_requests_are_refused) {
  const hc::compact_graph g(4, {{0, 1, 1}, {2, 3, 1}});
  const hc::solver<hc::compact_graph> solver(g, weights(g));
  BOOST_TEST(refuses([&] { solver.resistance_gradient(0, 3, hc::discard{}); }, "no path joins"));
  const numbers load{1, -1, 0, 0};
  const numbers bad{0, NAN, 0, 0};
  BOOST_TEST(
      refuses([&] { solver.gradient(load.data(), bad.data(), hc::discard{}); }, "the sensitivity"));
}

BOOST_AUTO_TEST_SUITE_END()
