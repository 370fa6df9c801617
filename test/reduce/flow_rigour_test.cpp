// The bounds on flows against exact fractions. HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the seeds.

#include "support/exact_reduction.hpp"

BOOST_AUTO_TEST_SUITE(flow_rigour_test)
using namespace support;

using interface_values = std::map<std::pair<std::size_t, std::size_t>, rational>;

interface_values exact_flows(const random_problem& p, const labels& aggregate, const numbers& load,
                             const std::vector<hc::weighted_edge>& line_offsets) {
  const rationals u = p.solution_for<rational>(load);
  interface_values flows;
  const auto add = [&](std::size_t i, std::size_t j, const rational& flux) {
    const std::size_t a = aggregate[i];
    const std::size_t b = aggregate[j];
    if (a != b) flows[std::minmax(a, b)] += a < b ? flux : -flux;
  };
  for (const auto& [i, j, w] : p.list) add(i, j, rational(w) * (u[i] - u[j]));
  for (const auto& [i, j, offset] : line_offsets) add(i, j, rational(offset));
  return flows;
}

// What a user gets who sums the load and solves the reduced graph exactly.
interface_values reduced_flows(const random_problem& p, const labels& aggregate,
                               const numbers& load, const hc::reduction& model) {
  const std::size_t size = num_vertices(model.graph);
  dense_matrix<rational> a(size, rationals(size));
  for (const auto e : boost::make_iterator_range(edges(model.graph)))
    add_conductance(a, source(e, model.graph), target(e, model.graph),
                    get(weights(model.graph), e));
  const dense_matrix<rational> laplacian = a;
  for (const auto& [v, leak] : model.conditions.leaks) a[v][v] += rational(leak);
  rationals totals(size);
  const rationals given = p.balanced(rationals(load.begin(), load.end()));
  for (std::size_t v = 0; v < p.size; ++v) {
    totals[aggregate[v]] += given[v];
    if (p.component[v] == v && p.floats(v)) a[aggregate[v]][aggregate[v]] += 1;
  }
  for (const auto& [v, value] : model.conditions.fixed) {
    a[v].assign(size, 0);
    a[v][v] = 1;
    totals[v] = rational(value);
  }
  const rationals y = dense_solve(a, totals);
  interface_values flows;
  for (const auto& [from, to, offset, error] : model.flows.value().interfaces) {
    BOOST_TEST((laplacian[from][to] < 0));
    flows[{from, to}] = laplacian[from][to] * (y[to] - y[from]) + rational(offset);
  }
  return flows;
}

struct flow_verdict {
  bool is_finite = false;
  bool has_miss = false;  // above rounding
  bool is_sharp = false;
};

flow_verdict check_flows(random_problem& p, bool uses_zones, bool has_offsets,
                         response_kind response) {
  hc::reduction_options options;
  options.match = hc::reduction_match::flows;
  options.balance = true;
  options.offsets = has_offsets;
  options.use_zones = uses_zones;
  options.keep.assign(p.random.below(2), p.random.below(p.size));
  labels aggregate(p.size);
  for (std::size_t v = 0; v < p.size; ++v) aggregate[v] = p.random.below(4);
  for (std::size_t v = 0; v < p.size; ++v) aggregate[v] = aggregate[p.group[v]];
  std::vector<numbers> loads(1 + p.random.below(3) * p.random.below(7));
  for (numbers& load : loads) load = p.random_vector(p.size);
  for (const auto& [i, j, w] : p.list) {
    if (p.random.below(8) > 0 || p.group[i] == p.group[j]) continue;
    options.line_offsets.push_back({i, j, p.signed_uniform()});
  }
  const auto model = reduced(p, loads, aggregate, options, p.random.below(8), response);

  const hc::flow_report& report = model.flows.value();
  rational largest = 0;
  rational missed = 0;
  rational whole = 0;
  for (const numbers& load : loads) {
    interface_values exact = exact_flows(p, aggregate, load, options.line_offsets);
    interface_values carried = reduced_flows(p, aggregate, load, model);
    BOOST_TEST(carried.size() == exact.size());
    for (const auto& [from, to, offset, error] : report.interfaces) {
      const rational miss = abs(carried.at({from, to}) - exact.at({from, to}));
      BOOST_TEST(holds(hc::interval{0, error}, miss));
      largest = std::max(largest, miss);
      missed += miss * miss;
      whole += exact.at({from, to}) * exact.at({from, to});
    }
    const numbers answered = model.solve(load.data()).flows;
    BOOST_REQUIRE(answered.size() == report.interfaces.size());
    for (std::size_t k = 0; k < answered.size(); ++k) {
      const auto& [from, to, offset, error] = report.interfaces[k];
      BOOST_TEST(holds(hc::interval{0, error}, abs(rational(answered[k]) - exact.at({from, to}))));
    }
  }
  BOOST_TEST(holds(hc::interval{0, report.error_upper}, largest));
  if (report.relative_error_upper == HUGE_VAL) return {};
  BOOST_TEST((missed <= squared(report.relative_error_upper) * whole));
  if (std::isfinite(model.response.lower) && !uses_zones)
    BOOST_TEST(exact_reduction(p, aggregate, numbers(p.size, 1.0), model)
                   .response_is_within(model.response));
  return {true, missed > whole / 1000000,
          rational(report.error_upper) <= largest * 11 / 10 &&
              squared(report.relative_error_upper) * whole <= missed * 121 / 100};
}

void check_every_combination(response_kind response, unsigned seeds) {
  std::array<int, 4> counts{};  // answered, finite, with a miss, and sharp among those
  for (auto [seed, end] = seed_range(seeds); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    seed_digits digits(seed);
    problem_shape shape = shape_for(digits, 12);
    const std::array features{digits.flag(), digits.flag()};
    shape.decades = digits.one_of({8.0, 2.0, 2.0});
    random_problem p(seed, shape);
    try {
      const flow_verdict found = check_flows(p, features[0], features[1], response);
      counts = {counts[0] + 1, counts[1] + (found.is_finite ? 1 : 0),
                counts[2] + (found.has_miss ? 1 : 0),
                counts[3] + (found.has_miss && found.is_sharp ? 1 : 0)};
    } catch (const hc::input_error& e) {
      BOOST_TEST((shape.negative && contains(e.what(), "singular")), e.what());
    }
  }
  BOOST_TEST_MESSAGE(counts[0] << " reductions, " << counts[1] << " finite, " << counts[2]
                               << " with a miss, " << counts[3] << " of those within 1.1");
  BOOST_TEST(counts[1] >= 0.9 * counts[0]);
  BOOST_TEST(counts[2] >= 0.2 * counts[0]);
  BOOST_TEST(counts[3] == counts[2]);
}

BOOST_AUTO_TEST_CASE(the_bounds_hold_and_are_sharp_for_every_combination_of_features) {
  check_every_combination(response_kind::measured, 1600);
}

BOOST_AUTO_TEST_CASE(the_bounds_hold_and_are_sharp_with_a_sampled_response) {
  check_every_combination(response_kind::sampled, 400);
}

BOOST_AUTO_TEST_CASE(the_bounds_hold_over_many_decades) {
  for (auto [seed, end] = seed_range(400); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    seed_digits digits(seed);
    random_problem p(seed, {8, 30, digits.flag()});
    const std::array features{digits.flag(), digits.flag()};
    check_flows(p, features[0], features[1], response_kind::measured);
  }
}

// On a tree the loads alone decide the flows, so any miss is rounding.
BOOST_AUTO_TEST_CASE(a_tree_gets_its_flows_to_six_digits) {
  for (auto [seed, end] = seed_range(200); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    hc::detail::random_source random(seed);
    const std::size_t size = 4 + random.below(30);
    std::vector<hc::weighted_edge> list;
    numbers load(size, 0.0);
    for (std::size_t v = 1; v < size; ++v) {
      list.push_back({random.below(v), v, std::pow(10.0, 15 * random.uniform())});
      load[0] -= load[v] = 1 + random.below(9);
    }
    const hc::compact_graph g(size, list);
    hc::reduction_options options;
    options.match = hc::reduction_match::flows;
    options.max_aggregates = 2 + random.below(size - 2);
    labels aggregate(size);
    const auto model = hc::reduce(g, weights(g), load.data(), aggregate.data(), options);
    const hc::flow_report& report = model.flows.value();
    BOOST_TEST(report.relative_error_upper < 1e-6);

    numbers beyond = load;
    std::map<std::pair<std::size_t, std::size_t>, double> exact;
    for (std::size_t v = size; v-- > 1;) {
      const std::size_t parent = list[v - 1].source;
      beyond[parent] += beyond[v];
      exact[{aggregate[v], aggregate[parent]}] = beyond[v];
      exact[{aggregate[parent], aggregate[v]}] = -beyond[v];
    }
    const numbers answered = model.solve(load.data()).flows;
    for (std::size_t k = 0; k < report.interfaces.size(); ++k) {
      const auto& [from, to, offset, error] = report.interfaces[k];
      BOOST_TEST(std::abs(answered.at(k) - exact.at({from, to})) <= error);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_triangle_of_terminals_is_its_own_equivalent) {
  const hc::compact_graph g(3, {{0, 1, 100}, {1, 2, 100}, {0, 2, 0.01}});
  hc::reduction_options options;
  options.terminals = {0, 1, 2};
  labels aggregate(3);
  const auto model = hc::reduce(g, weights(g), hc::no_loads{}, aggregate.data(), options);
  numbers found;
  for (const auto e : boost::make_iterator_range(edges(model.graph)))
    found.push_back(get(weights(model.graph), e));
  BOOST_TEST(found == (numbers{100, 0.01, 100}));
}

BOOST_AUTO_TEST_CASE(only_terminals_beside_the_eliminated_part_count_towards_the_limit) {
  const hc::compact_graph g = path_of(numbers(2999, 2.0));
  hc::reduction_options options;
  for (std::size_t v = 0; v < 3000; ++v) {
    if (v < 2500 || v == 2999) options.terminals.push_back(v);
  }
  labels aggregate(3000);
  const auto model = hc::reduce(g, weights(g), hc::no_loads{}, aggregate.data(), options);
  BOOST_TEST((model.converged && num_edges(model.graph) == 2500));
  BOOST_TEST(close(model.equivalent_edges.at(0).weight, 2.0 / 500, 1e-9));
}

BOOST_AUTO_TEST_SUITE_END()
