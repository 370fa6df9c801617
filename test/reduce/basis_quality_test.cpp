// With the default options, a basis keeps its constraints and its model answers well.
// HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the usual seeds.

#include "support/basis_constraints.hpp"
#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(basis_quality_test)
using namespace support;

// Equal weights give bases that are exact before any smoothing.
hc::compact_graph graph_for_seed(unsigned seed, hc::detail::random_source& random) {
  enum family { path, star, cycle, tree, ladder, tangle };
  seed_digits digits(seed);
  const auto kind = static_cast<family>(digits.below(6));
  const double decades = digits.one_of({0.0, 2.0});
  const std::size_t size = 4 + random.below(digits.one_of({147U, 17U}));
  std::vector<hc::weighted_edge> list;
  const auto join = [&](std::size_t i, std::size_t j) {
    if (i != j) list.push_back({i, j, std::pow(10.0, decades * random.uniform())});
  };
  for (std::size_t v = 1; v < size; ++v) {
    join(v, kind == star ? 0 : kind == tree || kind == tangle ? random.below(v) : v - 1);
    if (kind == ladder && v >= 3) join(v, v - 3);
    if (kind == tangle) join(random.below(size), random.below(size));
  }
  if (kind == cycle) join(0, size - 1);
  return {size, list};
}

numbers dense_potential(const hc::compact_graph& g, const numbers& load) {
  const std::size_t size = load.size();
  dense_matrix<double> a(size, numbers(size, 1.0 / static_cast<double>(size)));
  for (const auto e : boost::make_iterator_range(edges(g))) {
    for (const std::size_t i : {source(e, g), target(e, g)}) {
      for (const std::size_t j : {source(e, g), target(e, g)})
        a[i][j] += (i == j ? 1 : -1) * get(weights(g), e);
    }
  }
  return dense_solve(a, load);
}

BOOST_AUTO_TEST_CASE(every_load_is_answered_to_a_tenth) {
  for (auto [seed, end] = seed_range(360); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    hc::detail::random_source random(seed);
    const hc::compact_graph g = graph_for_seed(seed, random);
    const std::size_t size = num_vertices(g);
    hc::reduction_options options;
    options.basis = true;
    options.max_aggregates = 2 + random.below(std::min<std::size_t>(size - 1, 40));
    labels aggregate(size);
    const auto model = hc::reduce(g, weights(g), hc::no_loads{}, aggregate.data(), options);
    check_basis_constraints(model, aggregate, false);
    BOOST_TEST(model.basis.value().all_loads_error_upper < 0.1);

    const numbers load = dipole(size, 0, size - 1);
    const hc::reduced_answer answer = model.solve(load.data());
    const numbers u = dense_potential(g, load);
    numbers means(answer.potential.size(), 0.0);
    for (std::size_t v = 0; v < size; ++v) means[aggregate[v]] += model.shares[v] * u[v];
    const std::size_t first = aggregate[0];
    const std::size_t last = aggregate[size - 1];
    BOOST_TEST(answer.error.relative_upper < 0.1);
    const double drop = answer.potential[first] - answer.potential[last];
    BOOST_TEST(std::abs(drop - (means[first] - means[last])) <= 0.1 * (u[0] - u[size - 1]));
  }
}

BOOST_AUTO_TEST_SUITE_END()
