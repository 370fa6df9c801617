// Small seeded problems on a BGL graph, with loops, parallel edges, several components, and random
// orientations and numberings; and their solutions by dense elimination in any number type.

#ifndef HYPERCIRCLE_TEST_SUPPORT_RANDOM_PROBLEM_HPP
#define HYPERCIRCLE_TEST_SUPPORT_RANDOM_PROBLEM_HPP

#include <boost/graph/adjacency_list.hpp>
#include <boost/multiprecision/gmp.hpp>
#include <map>
#include <numeric>

#include "support/checks.hpp"
#include "support/dense.hpp"

namespace support {

struct pipe {
  double weight = 1;
  std::size_t number = 0;
};
using pipe_graph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property, pipe>;

struct problem_shape {
  unsigned most_vertices = 24;
  double decades = 3;
  bool grounded = false;
  bool shorts = false;
  bool negative = false;

  /// For a grounded problem: whether it has leaks, and whether many vertices are fixed at one of
  /// two values. With negative weights, some edges to those then nearly cancel.
  bool leaks = true;
  bool repeats_fixed = false;
};

struct random_problem {
  explicit random_problem(std::uint64_t seed, const problem_shape& shape = {})
      : random(seed),
        size(2 + random.below(shape.most_vertices - 1)),
        g(size),
        component(size),
        load(size) {
    const auto draw_weight = [&] {
      const double weight = std::pow(10.0, shape.decades * (random.uniform() - 0.5));
      return shape.negative && random.below(5) == 0 ? -weight : weight;
    };
    std::iota(component.begin(), component.end(), 0);
    for (std::size_t k = size + random.below(size + size / 2); k-- > 0;) {
      const hc::weighted_edge e{random.below(size), random.below(size), draw_weight()};
      join(e.source, e.target, e.weight);
    }
    group.resize(size);
    std::iota(group.begin(), group.end(), 0);
    for (std::size_t k = shape.shorts ? 1 + random.below(size / 2) : 0; k-- > 0;) {
      const std::size_t a = random.below(size);
      const std::size_t b = conditions.merged.emplace_back(a, random.below(size)).second;
      for (labels* of : {&component, &group})
        std::replace(of->begin(), of->end(), std::size_t{(*of)[a]}, std::size_t{(*of)[b]});
    }
    std::map<std::size_t, double> group_value;
    for (std::size_t v = 0; v < size && shape.grounded; ++v) {
      if (random.below(shape.repeats_fixed ? 3 : 6) == 0) {
        const double value = shape.repeats_fixed ? (random.below(4) == 0 ? 0 : 1.8)
                             : seed % 4 == 1     ? 0
                                                 : signed_uniform();
        conditions.fixed.emplace_back(v, group_value.emplace(group[v], value).first->second);
      }
      while (shape.leaks && random.below(6) == 0) conditions.leaks.emplace_back(v, draw_weight());
    }
    if (shape.repeats_fixed && shape.negative && conditions.fixed.size() > 1) {
      const std::size_t v = random.below(size);
      const double weight = std::abs(draw_weight());
      join(v, conditions.fixed[0].first, weight);
      join(v, conditions.fixed[1].first,
           -weight * (1 + std::pow(10.0, -3 * random.uniform()) * signed_uniform()));
    }
    load = balanced(random_vector(size));
  }

  void join(std::size_t a, std::size_t b, double weight) {
    list.push_back({a, b, weight});
    add_edge(a, b, pipe{weight, list.size() - 1}, g);
    std::replace(component.begin(), component.end(), std::size_t{component[a]},
                 std::size_t{component[b]});
  }

  void scale_weights(double factor) {
    for (const auto e : boost::make_iterator_range(edges(g)))
      list[g[e].number].weight = g[e].weight *= factor;
    for (auto& leak : conditions.leaks) leak.second *= factor;
  }

  bool is_plain() const {
    return conditions.merged.empty() &&
           std::all_of(list.begin(), list.end(),
                       [](const hc::weighted_edge& e) { return e.weight > 0; });
  }

  double signed_uniform() { return 2 * random.uniform() - 1; }
  numbers random_vector(std::size_t count) {
    numbers x(count);
    for (double& value : x) value = signed_uniform();
    return x;
  }

  auto plain_weight() const { return get(&pipe::weight, g); }
  auto weight() const { return hc::with_boundary(plain_weight(), conditions); }

  auto signed_weight() const {
    return hc::with_boundary(hc::allow_negative(plain_weight()), conditions);
  }

  template <class Vector>
  auto edge_map(Vector& x) const {
    return boost::make_iterator_property_map(x.begin(), get(&pipe::number, g));
  }

  bool floats(std::size_t v) const {
    const auto grounds = [&](const auto& entry) { return component[entry.first] == component[v]; };
    return std::none_of(conditions.fixed.begin(), conditions.fixed.end(), grounds) &&
           std::none_of(conditions.leaks.begin(), conditions.leaks.end(), grounds);
  }

  template <class Number>
  std::vector<Number> balanced(std::vector<Number> x) const {
    std::vector<Number> sum(size, 0);
    for (std::size_t v = 0; v < size; ++v) sum[component[v]] += x[v];
    for (std::size_t v = 0; v < size; ++v) {
      if (floats(v))
        x[v] -= sum[component[v]] /
                static_cast<int>(std::count(component.begin(), component.end(), component[v]));
    }
    return x;
  }

  template <class Number>
  dense_matrix<Number> matrix() const {
    dense_matrix<Number> a(size, std::vector<Number>(size, 0));
    for (const auto& [i, j, w] : list) {
      if (i == j) continue;
      a[i][i] += Number(w);
      a[j][j] += Number(w);
      a[i][j] -= Number(w);
      a[j][i] -= Number(w);
    }
    for (const auto& [v, leak] : conditions.leaks) a[v][v] += Number(leak);
    return a;
  }

  template <class Number, class Load = numbers>
  std::vector<Number> solution_for(const Load& f, bool zero_fixed = false) const {
    const dense_matrix<Number> whole = matrix<Number>();
    const std::vector<Number> given = balanced(std::vector<Number>(f.begin(), f.end()));
    dense_matrix<Number> a(size, std::vector<Number>(size, 0));
    std::vector<Number> b(size, 0);
    for (std::size_t i = 0; i < size; ++i) {
      b[group[i]] += given[i];
      for (std::size_t j = 0; j < size; ++j) a[group[i]][group[j]] += whole[i][j];
    }
    const auto pin = [&](std::size_t v, const Number& value) {
      for (std::size_t i = 0; i < size; ++i) {
        if (i != v) b[i] -= a[i][v] * value;
        a[i][v] = a[v][i] = 0;
      }
      a[v][v] = 1;
      b[v] = value;
    };
    for (const auto& [v, value] : conditions.fixed) pin(group[v], Number(zero_fixed ? 0 : value));
    for (std::size_t v = 0; v < size; ++v) {
      if (component[v] == v && floats(v)) pin(group[v], 0);
      if (group[v] != v) pin(v, 0);
    }
    std::vector<Number> u = dense_solve(a, b);
    for (std::size_t v = 0; v < size; ++v) u[v] = u[group[v]];
    return balanced(u);
  }

  numbers solution() const {
    const auto u = solution_for<boost::multiprecision::mpf_float_50>(load);
    numbers rounded;
    for (const auto& x : u) rounded.push_back(x.convert_to<double>());
    return rounded;
  }

  template <class Number>
  Number energy(const std::vector<Number>& x) const {
    Number sum = 0;
    for (const auto& [i, j, w] : list) sum += Number(w) * (x[i] - x[j]) * (x[i] - x[j]);
    for (const auto& [v, leak] : conditions.leaks) sum += Number(leak) * x[v] * x[v];
    return sum;
  }

  double error_of(const numbers& v) const { return std::sqrt(energy(minus(solution(), v))); }

  numbers outflow(const numbers& flux) const {
    numbers net(size, 0.0);
    for (std::size_t e = 0; e < list.size(); ++e) {
      net[list[e].source] += flux[e];
      net[list[e].target] -= flux[e];
    }
    return net;
  }

  /// Connected aggregates, from one or two rounds of matching.
  labels aggregates() {
    labels aggregate(size);
    hc::hierarchy(g, plain_weight()).aggregates(g, 1 + random.below(2), aggregate.data());
    return aggregate;
  }

  /// Connected zones that keep groups whole, whatever the signs of the weights.
  labels zones() {
    labels zone = group;
    for (const auto& [i, j, w] : list) {
      if (random.below(3) == 0)
        std::replace(zone.begin(), zone.end(), std::size_t{zone[i]}, std::size_t{zone[j]});
    }
    return zone;
  }

  /// By a search of its own, apart from the library's.
  bool is_connected(const labels& aggregate) const {
    labels piece(size);
    std::iota(piece.begin(), piece.end(), 0);
    for (const auto& [i, j, w] : list) {
      if (aggregate[i] == aggregate[j])
        std::replace(piece.begin(), piece.end(), std::size_t{piece[i]}, std::size_t{piece[j]});
    }
    return std::set<std::size_t>(piece.begin(), piece.end()).size() ==
           std::set<std::size_t>(aggregate.begin(), aggregate.end()).size();
  }

  hc::detail::random_source random;
  unsigned size;
  pipe_graph g;
  std::vector<hc::weighted_edge> list;
  labels component;
  labels group;  ///< one vertex of those that shorts join
  hc::boundary<pipe_graph> conditions;
  numbers load;
};

}  // namespace support

#endif
