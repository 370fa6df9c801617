// Transfer factors, ranges of flows and monitored flows, against exact fractions.
// HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the seeds.

#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(transfer_factors_test)
using namespace support;

struct drawn_lines {
  explicit drawn_lines(unsigned seed)
      : digits(seed),
        p(seed, {10, digits.one_of({1.0, 8.0}), digits.flag(), digits.flag(), digits.flag()}),
        listed(edges(p.g).first, edges(p.g).second) {
    options.method = digits.one_of({hc::solve_method::automatic, hc::solve_method::direct});
  }

  rational flow(std::size_t k, const rationals& u) const {
    return rational(p.g[listed[k]].weight) *
           (u[source(listed[k], p.g)] - u[target(listed[k], p.g)]);
  }

  seed_digits digits;
  random_problem p;
  std::vector<pipe_graph::edge_descriptor> listed;
  hc::transfer_options options;
};

BOOST_AUTO_TEST_CASE(factors_lie_within_their_bounds) {
  const auto [first, last] = seed_range(160);
  unsigned converged = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    const drawn_lines drawn(seed);
    const random_problem& p = drawn.p;
    std::vector<numbers> factors(drawn.listed.size(), numbers(p.size));
    std::vector<double*> rows;
    rows.reserve(factors.size());
    for (numbers& row : factors) rows.push_back(row.data());
    const hc::transfer_result found =
        hc::transfer_factors(p.g, p.signed_weight(), drawn.listed, rows, drawn.options);
    converged += found.converged ? 1U : 0U;
    for (std::size_t v = 0; v < p.size; ++v) {
      numbers unit(p.size, 0.0);
      unit[v] = 1;
      const rationals u = p.solution_for<rational>(unit, true);
      for (std::size_t k = 0; k < rows.size(); ++k)
        BOOST_TEST((abs(drawn.flow(k, u) - rational(rows[k][v])) <= rational(found.error_upper[k])),
                   "seed " << seed);
    }
  }
  BOOST_TEST(converged >= 0.97 * (last - first));
}

BOOST_AUTO_TEST_CASE(monitored_flows_lie_within_their_bounds) {
  const auto [first, last] = seed_range(160);
  unsigned sharp = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    drawn_lines drawn(seed);
    random_problem& p = drawn.p;
    hc::reduction_options_for<pipe_graph> options;
    options.match = hc::reduction_match::flows;
    options.balance = true;
    options.max_aggregates = p.size;
    // Beyond 100 edges the model takes another way.
    for (unsigned k = drawn.digits.flag() ? 60 : 1; k-- > 0;)
      options.monitor.insert(options.monitor.end(), drawn.listed.begin(), drawn.listed.end());
    labels aggregate(p.size);
    const auto model = hc::reduce(p.g, p.signed_weight(), p.load.data(), aggregate.data(), options);
    const numbers load = p.random_vector(p.size);
    const hc::monitored_answer found = model.monitored_flows(load.data());
    const rationals u = p.solution_for<rational>(load);
    for (std::size_t k = 0; k < drawn.listed.size(); ++k)
      BOOST_TEST(
          (abs(drawn.flow(k, u) - rational(found.flows[k])) <= rational(found.errors_upper[k])),
          "seed " << seed);
    const double widest = *std::max_element(found.errors_upper.begin(), found.errors_upper.end());
    sharp += widest < 1e-5 ? 1U : 0U;
  }
  BOOST_TEST(sharp >= 0.95 * (last - first));
}

// Every corner of the balanced loads has all vertices but one at a limit.
BOOST_AUTO_TEST_CASE(ranges_reach_the_extreme_dispatches_and_no_further) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    random_problem p(seed, {6, 2, false, false, seed % 2 == 1});
    for (std::size_t v = 1; v < p.size; ++v) p.join(v - 1, v, 1);
    if (seed % 4 > 1) p.conditions.fixed = {{0, 0.5}, {p.size - 1, 0}};
    const std::vector listed(edges(p.g).first, edges(p.g).second);
    numbers lowest(p.size, -1.0);
    numbers highest = lowest;
    for (std::size_t v = 1; v < p.size; ++v) highest[v] = 1 + p.random.below(4);
    const std::vector<hc::interval> ranges =
        hc::flow_ranges(p.g, p.signed_weight(), listed, lowest.data(), highest.data());
    std::vector<hc::interval> reached(listed.size(), {HUGE_VAL, -HUGE_VAL});
    for (unsigned corner = 0; corner < p.size << p.size; ++corner) {
      numbers load(p.size);
      for (unsigned v = 0; v < p.size; ++v)
        load[v] = (corner >> v & 1) != 0 ? highest[v] : lowest[v];
      const unsigned slack = corner >> p.size;
      load[slack] -= sum_of(load);
      if (load[slack] < lowest[slack] || load[slack] > highest[slack]) continue;
      const rationals u = p.solution_for<rational>(load);
      for (std::size_t k = 0; k < listed.size(); ++k) {
        const rational flow = rational(p.g[listed[k]].weight) *
                              (u[source(listed[k], p.g)] - u[target(listed[k], p.g)]);
        BOOST_TEST(holds(ranges[k], flow), "seed " << seed);
        reached[k] = {std::min(reached[k].lower, flow.convert_to<double>()),
                      std::max(reached[k].upper, flow.convert_to<double>())};
      }
    }
    for (std::size_t k = 0; k < listed.size(); ++k) {
      BOOST_TEST(close(ranges[k].lower, reached[k].lower, 1e-4));
      BOOST_TEST(close(ranges[k].upper, reached[k].upper, 1e-4));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_short_has_factors_unless_it_is_in_a_loop) {
  const hc::compact_graph g(5, {{0, 1, 2}, {2, 3, 1}});
  const std::vector<hc::weighted_edge> listed{{2, 1, HUGE_VAL}, {3, 4, HUGE_VAL}};
  hc::boundary<hc::compact_graph> conditions;
  conditions.fixed = {{0, 7}};
  conditions.merged = {{1, 2}, {3, 4}, {4, 3}};
  numbers bridge(5);
  numbers looped(5);
  const hc::transfer_result found =
      hc::transfer_factors(g, hc::with_boundary(weights(g), conditions), listed,
                           std::vector{bridge.data(), looped.data()});
  BOOST_TEST(close(bridge, {0, 0, 1, 1, 1}, 1e-6));
  BOOST_TEST((found.error_upper[0] < 1e-6 && found.error_upper[1] == HUGE_VAL));
  BOOST_TEST((std::isnan(looped[0]) && !found.converged));
}

BOOST_AUTO_TEST_SUITE_END()
