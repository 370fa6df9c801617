// The sampled response against dense algebra, on graphs whose aggregates outnumber the steps that
// bound it. HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the usual seeds.

#include "support/exact_reduction.hpp"

BOOST_AUTO_TEST_SUITE(sampled_response_test)
using namespace support;

using real = long double;
using reals = std::vector<real>;

// Connected, and a grid or a tree with more edges. Some have leaks.
random_problem medium_problem(unsigned seed) {
  random_problem p(seed, {2});
  const unsigned side = 8 + p.random.below(5);
  p.size = side * side;
  p.g = pipe_graph(p.size);
  p.list.clear();
  p.component.assign(p.size, 0);
  p.group.resize(p.size);
  std::iota(p.group.begin(), p.group.end(), 0);
  seed_digits digits(seed);
  const bool is_grid = !digits.flag();
  const unsigned decades = digits.below(3);
  const bool has_leaks = digits.flag();
  const auto weight = [&] { return std::pow(10.0, decades * p.signed_uniform()); };
  for (unsigned v = 1; v < p.size; ++v) {
    if (is_grid && v % side > 0) p.join(v - 1, v, weight());
    if (is_grid && v >= side) p.join(v - side, v, weight());
    if (!is_grid) p.join(p.random.below(1 + p.random.below(v)), v, weight());
    if (!is_grid && v % 2 == 0) p.join(p.random.below(v), v, weight());
    if (has_leaks && v % 9 == 0) p.conditions.leaks.emplace_back(v, weight());
  }
  p.load = p.balanced(p.random_vector(p.size));
  return p;
}

// The inverse of S, with the last node as the ground. It is what is left when the vertices are
// eliminated from [A Q; Q' 0].
dense_matrix<real> inverse_response(const random_problem& p, const labels& aggregate,
                                    const hc::reduction& model, std::size_t order) {
  dense_matrix<real> a = p.matrix<real>();
  if (p.conditions.leaks.empty()) a[0][0] += 1;
  for (std::size_t v = 0; v < p.size; ++v) {
    a[v].resize(p.size + order, aggregate[v] == order ? -model.shares[v] : 0);
    if (aggregate[v] < order) a[v][p.size + aggregate[v]] = model.shares[v];
  }
  dense_matrix<real> s(order, reals(order, 0));
  for (std::size_t k = 0; k < p.size; ++k) {
    for (std::size_t i = k + 1; i < p.size; ++i) {
      const real factor = a[i][k] / a[k][k];
      for (std::size_t j = k; factor != 0 && j < a[i].size(); ++j) a[i][j] -= factor * a[k][j];
    }
    for (std::size_t b = 0; b < order; ++b) {
      for (std::size_t c = 0; c < order; ++c)
        s[b][c] += a[k][p.size + b] * a[k][p.size + c] / a[k][k];
    }
  }
  for (std::size_t k = 0; k < order; ++k) {
    const real pivot = std::exchange(s[k][k], 1);
    for (real& x : s[k]) x /= pivot;
    for (std::size_t i = 0; i < order; ++i) {
      const real factor = i == k ? 0 : std::exchange(s[i][k], 0);
      for (std::size_t j = 0; j < order; ++j) s[i][j] -= factor * s[k][j];
    }
  }
  return s;
}

struct sampled_verdict {
  bool holds;
  bool is_sharp;  // to a quarter of its reach, and a twentieth of the tolerance
};

sampled_verdict judge(const random_problem& p, const labels& aggregate, const hc::reduction& model,
                      double tolerance) {
  const std::size_t count = num_vertices(model.graph);
  const std::size_t order = count - (p.conditions.leaks.empty() ? 1 : 0);
  const dense_matrix<real> exact = inverse_response(p, aggregate, model, order);
  dense_matrix<real> small(count + 1, reals(count + 1, 0));
  for (const auto e : boost::make_iterator_range(edges(model.graph)))
    add_conductance(small, source(e, model.graph), target(e, model.graph),
                    get(weights(model.graph), e));
  for (const auto& [a, leak] : model.conditions.leaks) add_conductance(small, a, count, leak);
  const auto holds = [&](double lower, double upper) {
    dense_matrix<real> below = exact;
    dense_matrix<real> above = exact;
    for (std::size_t a = 0; a < order; ++a) {
      for (std::size_t b = 0; b < order; ++b) {
        below[a][b] = exact[a][b] - lower * small[a][b];
        above[a][b] = upper * small[a][b] - exact[a][b];
      }
    }
    return std::isfinite(lower + upper) && is_semidefinite(below) && is_semidefinite(above);
  };
  const double reach =
      0.75 * std::max(1 - model.response.lower, model.response.upper - 1) - tolerance / 20;
  return {holds(model.response.lower, model.response.upper), !holds(1 - reach, 1 + reach)};
}

BOOST_AUTO_TEST_CASE(the_interval_holds_and_is_sharp) {
  std::array<int, 3> counts{};  // all; not sharp; missing the tolerance
  for (auto [seed, end] = seed_range(144); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const random_problem p = medium_problem(seed);
    hc::reduction_options options;
    seed_digits digits(seed / 12);  // The problem has taken the first digits.
    const double tolerance = digits.one_of({0.25, 0.1, 0.03});
    options.response_tolerance = tolerance;
    const unsigned way = digits.below(4);  // adapted; positive; with few edges; terminals
    options.positive = way == 1;
    if (way == 2) options.max_edges = p.size * 2 / 3;
    for (std::size_t v = 0; way == 3 && v < p.size; v += 3) options.terminals.push_back(v);
    if (way < 3) options.max_aggregates = p.size / 2;
    labels aggregate(p.size);
    const auto model = reduced(p, {p.load}, aggregate, options, 1000, response_kind::sampled);
    const sampled_verdict found = judge(p, aggregate, model, tolerance);
    BOOST_TEST((found.holds && model.response_risk == 1e-9));
    BOOST_TEST(num_edges(model.graph) + model.conditions.leaks.size() <= options.max_edges);
    for (const auto e : boost::make_iterator_range(edges(model.graph)))
      BOOST_TEST((get(weights(model.graph), e) > 0 || way % 2 == 0));
    // A Kron equivalent has its pieces' interval, and the edges that stay bring it closer to 1.
    counts[0] += 1;
    counts[1] += found.is_sharp || way == 3 ? 0 : 1;
    counts[2] += model.converged || way % 3 != 0 ? 0 : 1;
  }
  BOOST_TEST_MESSAGE(counts[0] << " reductions, " << counts[1] << " not sharp, and " << counts[2]
                               << " that miss a tolerance which they were free to meet");
  BOOST_TEST((100 * counts[1] <= counts[0] && 100 * counts[2] <= counts[0]));
}

BOOST_AUTO_TEST_SUITE_END()
