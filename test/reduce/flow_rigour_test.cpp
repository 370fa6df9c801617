// The bounds on flows and means against exact fractions. HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the
// seeds.

#include "support/exact_reduction.hpp"

BOOST_AUTO_TEST_SUITE(flow_rigour_test)
using namespace support;

using interface_values = std::map<std::pair<std::size_t, std::size_t>, rational>;

interface_values exact_flows(const random_problem& p, const labels& aggregate, const rationals& u,
                             const std::vector<hc::weighted_edge>& line_offsets) {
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

struct small_answer {
  rationals means;
  interface_values flows;
};

// What a user gets who sums the load, adds what the offsets bring, and solves exactly.
small_answer solve_reduced(const random_problem& p, const labels& aggregate, const numbers& load,
                           const std::vector<hc::weighted_edge>& line_offsets,
                           const hc::reduction& model) {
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
  for (const auto& [from, to, offset, error] : model.flows.value().interfaces) {
    totals[from] -= rational(offset);
    totals[to] += rational(offset);
  }
  for (const auto& [i, j, offset] : line_offsets) {
    totals[aggregate[i]] += rational(offset);
    totals[aggregate[j]] -= rational(offset);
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
  return {y, flows};
}

// Sums the squares of the means' errors and of their spread, over the loads.
class mean_judge {
 public:
  mean_judge(const random_problem& p, const labels& aggregate, const numbers& capacities,
             const hc::reduction& model)
      : p_(p),
        aggregate_(aggregate),
        model_(model),
        shares_(capacities.begin(), capacities.end()),
        masses_(num_vertices(model.graph)),
        component_(masses_.size()) {
    shares_.resize(p.size, 1);
    for (std::size_t v = 0; v < p.size; ++v) {
      masses_[aggregate[v]] += shares_[v];
      component_[aggregate[v]] = p.component[v];
    }
    // Fixed vertices of one value are one aggregate, which joins their components.
    for (std::size_t v = 0; v < p.size; ++v) join(aggregate[v], aggregate[p.component[v]]);
    for (const auto e : boost::make_iterator_range(edges(model.graph)))
      join(source(e, model.graph), target(e, model.graph));
  }

  void add(const rationals& u, rationals errors) {
    rationals means(masses_.size());
    for (std::size_t v = 0; v < p_.size; ++v)
      means[aggregate_[v]] += shares_[v] * u[v] / masses_[aggregate_[v]];
    for (const auto& [a, value] : model_.conditions.fixed) means[a] = rational(value);
    for (std::size_t a = 0; a < means.size(); ++a) errors[a] -= means[a];
    auto grounded = model_.conditions.leaks;
    spread += square_of(means, grounded);
    for (const auto& fixed : model_.conditions.fixed) grounded.push_back(fixed);
    error += square_of(errors, grounded);
  }

  rational error = 0;
  rational spread = 0;

 private:
  void join(std::size_t a, std::size_t b) {
    std::replace(component_.begin(), component_.end(), +component_[a], +component_[b]);
  }

  // Less its mean on each component that has none of these aggregates.
  template <class Listed>
  rational square_of(const rationals& x, const Listed& grounded) const {
    rationals sums(p_.size);
    rationals totals(p_.size);
    for (std::size_t a = 0; a < x.size(); ++a) {
      sums[component_[a]] += masses_[a] * x[a];
      totals[component_[a]] += masses_[a];
    }
    for (const auto& entry : grounded) sums[component_[entry.first]] = 0;
    rational square = 0;
    for (std::size_t a = 0; a < x.size(); ++a) {
      const rational off = x[a] - sums[component_[a]] / totals[component_[a]];
      square += masses_[a] * off * off;
    }
    return square;
  }

  const random_problem& p_;
  const labels& aggregate_;
  const hc::reduction& model_;
  rationals shares_;
  rationals masses_;
  labels component_;
};

// Whether a bound is finite, whether there is an error above rounding, and whether it is
// within 1.1.
struct verdict {
  bool is_finite = false;
  bool has_error = false;
  bool is_sharp = false;
};

verdict check_relative(double bound, const rational& error, const rational& whole) {
  if (bound == HUGE_VAL) return {};
  BOOST_TEST((error <= squared(bound) * whole));
  return {true, error > whole / 1000000, squared(bound) * whole <= error * 121 / 100};
}

struct flow_request {
  bool uses_zones = false;
  bool has_offsets = false;
  bool is_transport = false;
};

// For the flows, and for the means.
std::array<verdict, 2> check_flows(random_problem& p, const flow_request& request,
                                   response_kind response) {
  hc::reduction_options options;
  options.match =
      request.is_transport ? hc::reduction_match::transport : hc::reduction_match::flows;
  options.balance = true;
  options.offsets = request.has_offsets && !request.is_transport;
  options.use_zones = request.uses_zones;
  if (request.is_transport && !request.uses_zones) options.max_aggregates = p.size * 2 / 3 + 1;
  options.keep.assign(p.random.below(2), p.random.below(p.size));
  options.capacities.resize(p.random.below(2) == 0 ? 0 : p.size);
  for (double& capacity : options.capacities) capacity = std::pow(100, p.random.uniform());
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
  mean_judge solved_means(p, aggregate, options.capacities, model);
  mean_judge answered_means = solved_means;
  for (const numbers& load : loads) {
    const rationals u = p.solution_for<rational>(load);
    const interface_values exact = exact_flows(p, aggregate, u, options.line_offsets);
    const auto [means, carried] = solve_reduced(p, aggregate, load, options.line_offsets, model);
    solved_means.add(u, means);
    BOOST_TEST(carried.size() == exact.size());
    for (const auto& [from, to, offset, error] : report.interfaces) {
      const rational miss = abs(carried.at({from, to}) - exact.at({from, to}));
      BOOST_TEST(holds(hc::interval{0, error}, miss));
      largest = std::max(largest, miss);
      missed += miss * miss;
      whole += exact.at({from, to}) * exact.at({from, to});
    }
    const hc::reduced_answer answer = model.solve(load.data());
    answered_means.add(u, {answer.potential.begin(), answer.potential.end()});
    const numbers& answered = answer.flows;
    BOOST_REQUIRE(answered.size() == report.interfaces.size());
    for (std::size_t k = 0; k < answered.size(); ++k) {
      const auto& [from, to, offset, error] = report.interfaces[k];
      BOOST_TEST(holds(hc::interval{0, error}, abs(rational(answered[k]) - exact.at({from, to}))));
    }
  }
  BOOST_TEST(holds(hc::interval{0, report.error_upper}, largest));
  verdict of_flows = check_relative(report.relative_error_upper, missed, whole);
  of_flows.is_sharp = of_flows.is_sharp && rational(report.error_upper) <= largest * 11 / 10;
  if (of_flows.is_finite && std::isfinite(model.response.lower) && !request.uses_zones) {
    numbers shares = options.capacities;
    shares.resize(p.size, 1.0);
    BOOST_TEST(exact_reduction(p, aggregate, shares, model).response_is_within(model.response));
  }
  check_relative(report.relative_mean_error_upper, answered_means.error, answered_means.spread);
  return {of_flows, check_relative(report.relative_mean_error_upper, solved_means.error,
                                   solved_means.spread)};
}

struct tally {
  void add(const verdict& found) {
    ++all;
    finite += found.is_finite ? 1 : 0;
    with_error += found.has_error ? 1 : 0;
    sharp += found.has_error && found.is_sharp ? 1 : 0;
  }

  int all = 0;
  int finite = 0;
  int with_error = 0;
  int sharp = 0;
};

void check_every_combination(response_kind response, unsigned seeds) {
  std::array<tally, 2> tallies;
  for (auto [seed, end] = seed_range(seeds); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    seed_digits digits(seed);
    problem_shape shape = shape_for(digits, 12);
    flow_request request{digits.flag(), digits.flag()};
    shape.decades = digits.one_of({8.0, 2.0, 2.0});
    request.is_transport = !shape.negative && !request.has_offsets && seed % 3 == 0;
    random_problem p(seed, shape);
    try {
      const std::array<verdict, 2> found = check_flows(p, request, response);
      for (std::size_t k = 0; k < found.size(); ++k) tallies[k].add(found[k]);
    } catch (const hc::input_error& e) {
      const bool is_too_small =
          contains(e.what(), "nothing flows") || contains(e.what(), "at least");
      BOOST_TEST(
          (request.is_transport ? is_too_small : shape.negative && contains(e.what(), "singular")),
          e.what());
    }
  }
  for (const tally& counted : tallies) {
    BOOST_TEST_MESSAGE(counted.all << " reductions, " << counted.finite << " finite, "
                                   << counted.with_error << " with an error, " << counted.sharp
                                   << " of those within 1.1");
    BOOST_TEST(counted.finite >= 0.9 * counted.all);
    BOOST_TEST(counted.with_error >= 0.2 * counted.all);
    BOOST_TEST(counted.sharp == counted.with_error);
  }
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
    check_flows(p, {digits.flag(), digits.flag()}, response_kind::measured);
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
