#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(terminals_test)
using namespace support;

// The larger of inflow and outflow, for each vertex's group.
rationals exact_currents(const random_problem& p, const rationals& u) {
  const dense_matrix<rational> a = p.matrix<rational>();
  rationals in(p.size, 0);
  rationals out(p.size, 0);
  for (std::size_t i = 0; i < p.size; ++i) {
    const auto add = [&](const rational& flux) { (flux > 0 ? out : in)[p.group[i]] += abs(flux); };
    for (std::size_t j = 0; j < p.size; ++j) add(a[i][j] * (u[j] - u[i]));
    add(std::accumulate(a[i].begin(), a[i].end(), rational(0)) * u[i]);
  }
  rationals through;
  for (const std::size_t group : p.group) through.push_back(std::max(in[group], out[group]));
  return through;
}

bool is_within(const numbers& found, const rationals& exact, double bound) {
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (!std::isfinite(found[i]) || std::isnan(bound)) return false;
    if (bound < HUGE_VAL && abs(rational(found[i]) - exact[i]) > rational(bound)) return false;
  }
  return true;
}

void merge_region(random_problem& p, const labels& region) {
  for (const std::size_t v : region) {
    for (labels* of : {&p.component, &p.group})
      std::replace(of->begin(), of->end(), std::size_t{(*of)[v]}, std::size_t{(*of)[region[0]]});
  }
}

problem_shape shape_for(std::uint64_t seed) {
  return {12, seed % 5 == 0 ? 24.0 : 3.0, seed % 2 == 0, seed % 3 == 0, seed % 10 == 7};
}

// Terminal a against terminal b, or with b past the end against all.
rationals driven(random_problem& p, const std::vector<labels>& terminals, std::size_t a,
                 std::size_t b, const hc::interval& claimed) {
  const bool is_to_all = b == terminals.size();
  for (std::size_t t = 0; t < terminals.size(); ++t) {
    if (t == a || t == b || is_to_all) merge_region(p, terminals[t]);
  }
  const std::size_t source = terminals[a][0];
  for (const labels& other : terminals) {
    if (is_to_all && p.group[other[0]] != p.group[source])
      p.conditions.fixed.emplace_back(other[0], 0);
  }
  numbers load(p.size, 0.0);
  load[source] += 1;
  if (!is_to_all) load[terminals[b][0]] -= 1;
  if (p.balanced(load) != load) {
    BOOST_TEST((claimed.lower == HUGE_VAL && claimed.upper == HUGE_VAL));
    return rationals(p.size, 0);  // NOLINT(modernize-return-braced-init-list): that is two items
  }
  const rationals u = p.solution_for<rational>(load, true);
  BOOST_TEST(holds(claimed, p.energy(u)));
  return exact_currents(p, u);
}

BOOST_AUTO_TEST_CASE(resistances_and_currents_hold_against_fractions) {
  for (std::uint64_t seed = 1; seed <= 150; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      random_problem p(seed, shape_for(seed));
      std::vector<labels> terminals(4);
      for (labels& region : terminals) {
        do region.push_back(p.random.below(static_cast<unsigned>(p.size)));
        while (p.random.below(4) == 0);
      }
      hc::terminal_options options;
      options.one_to_all = seed % 4 == 3;
      options.tolerance = seed % 7 == 0 ? 0.1 : 1e-8;
      numbers summed(p.size);
      numbers largest(p.size);
      const hc::terminal_result found = hc::terminal_currents(
          p.g, p.signed_weight(), terminals, summed.data(), largest.data(), options);
      BOOST_TEST((found.converged || seed % 5 == 0));

      rationals exact_sum(p.size, 0);
      rationals exact_largest(p.size, 0);
      std::size_t k = 0;
      for (std::size_t a = 0; a < 4; ++a) {
        for (std::size_t b = a + 1; b <= 4; ++b) {
          if ((b == 4) != options.one_to_all) continue;
          random_problem same(seed, shape_for(seed));
          const rationals through = driven(same, terminals, a, b, found.resistances.at(k++));
          for (std::size_t i = 0; i < p.size; ++i) {
            exact_sum[i] += through[i];
            exact_largest[i] = std::max(exact_largest[i], through[i]);
          }
        }
      }
      BOOST_TEST(is_within(summed, exact_sum, found.summed_error_upper));
      BOOST_TEST(is_within(largest, exact_largest, found.largest_error_upper));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_currents_of_a_load_hold_from_any_start) {
  for (std::uint64_t seed = 1; seed <= 150; ++seed) {
    random_problem p(seed, shape_for(seed));
    numbers start = p.random_vector(p.size);
    numbers current(p.size);
    const hc::enclose_result found = hc::solver(p.g, p.signed_weight())
                                         .current(p.load.data(), start.data(), current.data(),
                                                  {seed % 7 == 0 ? 0.5 : 1e-6, true});
    BOOST_TEST(is_within(current, exact_currents(p, p.solution_for<rational>(p.load)),
                         found.max_error_upper),
               "seed " << seed);
    BOOST_TEST((found.converged || seed % 5 == 0), "seed " << seed);
  }
}

// On a path, a vertex carries one unit for each pair that it lies between or belongs to.
BOOST_AUTO_TEST_CASE(more_terminals_than_are_held_at_once) {
  constexpr std::size_t count = 150;
  const hc::compact_graph g = path_of(numbers(count - 1, 4.0));
  std::vector<labels> terminals;
  numbers expected;
  for (std::size_t v = 0; v < count; ++v) {
    terminals.push_back({v});
    expected.push_back(static_cast<double>((v + 1) * (count - v) - 1));
  }
  numbers summed(count);
  const auto found = hc::terminal_currents(g, weights(g), terminals, summed.data(), hc::discard{});
  BOOST_TEST((found.converged && close(summed, expected, 1e-9)));
  for (std::size_t a = 0, k = 0; a < count; ++a) {
    for (std::size_t b = a + 1; b < count; ++b)
      BOOST_REQUIRE(encloses(found.resistances[k++], static_cast<double>(b - a) / 4));
  }
}

BOOST_AUTO_TEST_CASE(chosen_pairs_hubs_and_threads) {
  const hc::compact_graph g = hc::generate_graph("powerlaw:9000,decades=2");
  const std::vector<labels> terminals{{0}, {8999}, {}, {17, 4000}};
  hc::terminal_options options{1e-8, {{1, 0}, {2, 0}, {1, 1}, {3, 1}}};
  numbers one(9000);
  numbers two(9000);
  const auto found =
      hc::terminal_currents(g, weights(g), terminals, one.data(), hc::discard{}, options);
  options.threads = 2;
  hc::terminal_currents(g, weights(g), terminals, two.data(), hc::discard{}, options);
  BOOST_TEST((one == two && close(one[8999], 2, 1e-7)));
  BOOST_TEST(close(found.resistances[0].lower,
                   hc::effective_resistance(g, weights(g), 0, 8999).lower, 1e-7));
  BOOST_TEST((found.resistances[1].lower == HUGE_VAL && found.resistances[2].upper == 0));
  options.pairs = {{0, 4}};
  BOOST_TEST(refuses(
      [&] {
        hc::terminal_currents(g, weights(g), terminals, hc::discard{}, hc::discard{}, options);
      },
      "terminal 4"));
}

BOOST_AUTO_TEST_SUITE_END()
