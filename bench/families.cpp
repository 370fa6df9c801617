#include "families.hpp"

#include <cmath>
#include <hypercircle/detail/graph/components.hpp>
#include <map>
#include <numeric>

#include "../test/support/shuffling.hpp"

namespace bench {
namespace {

using edge_list = std::vector<hc::weighted_edge>;
using hc::detail::random_source;
using sides = std::array<std::size_t, 3>;

hc::compact_graph largest_component(const edge_list& edges) {
  std::size_t size = 0;
  for (const hc::weighted_edge& e : edges) size = std::max({size, e.source + 1, e.target + 1});
  const hc::compact_graph whole(size, edges);
  const hc::detail::partition parts = connected_parts(hc::detail::data_of(whole));
  std::vector<std::size_t> count(parts.count, 0);
  std::vector<std::size_t> number;
  for (const std::size_t part : parts.of) number.push_back(count[part]++);
  const auto largest = std::max_element(count.begin(), count.end());
  edge_list kept;
  for (const auto& [a, b, weight] : edges) {
    if (parts.of[a] == largest - count.begin()) kept.push_back({number[a], number[b], weight});
  }
  return {*largest, kept};
}

edge_list edges_of(const hc::lattice_graph& made) {
  edge_list edges;
  hc::detail::data_of(made.graph)
      .each_edge([&](std::size_t /*e*/, std::size_t i, std::size_t j, double weight) {
        edges.push_back({i, j, weight});
      });
  return edges;
}

// Joins cells that share a face, by weight(i, j, axis) if that is not zero.
template <class Weight>
edge_list lattice(const sides& n, Weight weight) {
  edge_list edges;
  for (std::size_t i = 0; i < n[0] * n[1] * n[2]; ++i) {
    for (std::size_t axis = 0, stride = 1; axis < 3; stride *= n[axis++]) {
      const double w = i / stride % n[axis] + 1 < n[axis] ? weight(i, i + stride, axis) : 0;
      if (w > 0) edges.push_back({i, i + stride, w});
    }
  }
  return edges;
}

// Noise that is smooth over about `reach` cells, with mean 0 and variance 1.
numbers smooth_field(const sides& n, double reach, std::uint64_t seed) {
  random_source random(seed);
  numbers x(n[0] * n[1] * n[2]);
  for (double& value : x) value = random.uniform() - 0.5;
  const double kept = std::exp(-1 / reach);
  for (std::size_t axis = 0, stride = 1; axis < 3; stride *= n[axis++]) {
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] += i / stride % n[axis] > 0 ? kept * x[i - stride] : 0;
      std::reverse(x.begin(), x.end());
    }
  }
  const auto size = static_cast<double>(x.size());
  const double mean = std::accumulate(x.begin(), x.end(), 0.0) / size;
  for (double& value : x) value -= mean;
  const double spread = std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0) / size);
  for (double& value : x) value /= spread;
  return x;
}

edge_list cliques() {
  constexpr std::size_t size = 160;
  edge_list edges;
  for (std::size_t first = 1; first <= 80 * size; first += size) {
    edges.push_back({0, first, 1});
    for (std::size_t a = 0; a < size; ++a) {
      for (std::size_t b = 0; b < a; ++b) edges.push_back({first + b, first + a, 1});
    }
  }
  return edges;
}

// Grady's weights, with the constants of scikit-image, on regions with sharp edges and texture.
edge_list picture() {
  const sides n{512, 512, 1};
  numbers grey = smooth_field(n, 12, 1);
  const numbers texture = smooth_field(n, 0.7, 2);
  for (std::size_t i = 0; i < grey.size(); ++i) {
    const double region = std::floor(1.5 * grey[i]);
    grey[i] = 0.9 * std::fmod(0.618 * (region + 20), 1) + (region > 0 ? 0.08 : 0.01) * texture[i];
  }
  return lattice(n, [&](std::size_t i, std::size_t j, std::size_t /*axis*/) {
    return std::exp(-45 * std::pow(grey[i] - grey[j], 2)) + 1e-10;
  });
}

// Two-point fluxes between cells of 20 by 10 by 2 feet.
edge_list spe10() {
  const std::string path = data_file("rock/spe10_kx.npy.gz");
  if (path.empty()) return {};
  return edges_of(
      hc::lattice(hc::read_raster(path), {{}, hc::cell_average::resistance, {2, 10, 20}}));
}

edge_list habitat() {
  return edges_of(hc::lattice(habitat_map(1414)));
}

edge_list pores() {
  const sides n{160, 160, 160};
  const numbers field = smooth_field(n, 1.5, 5);
  return lattice(n, [&](std::size_t i, std::size_t j, std::size_t /*axis*/) {
    return std::min(field[i], field[j]) > 0.85 ? 1 : 0;
  });
}

edge_list roads() {
  random_source random(6);
  return lattice({1000, 1000, 1}, [&](std::size_t /*i*/, std::size_t /*j*/, std::size_t /*axis*/) {
    return random.uniform() < 0.68 ? 1 / (0.1 + random.uniform()) : 0;
  });
}

// Three random cycles through each block, and one edge between neighbouring blocks.
edge_list expanders(std::size_t side, std::size_t size) {
  random_source random(7);
  edge_list edges;
  for (const auto& [a, b, weight] : lattice({side, side, 1}, [](auto...) { return 1; }))
    edges.push_back({a * size + b % size, b * size + a % size, weight});
  for (std::size_t cycle = 0; cycle < 3 * side * side; ++cycle) {
    const std::vector<std::size_t> order = support::random_order(size, random);
    for (std::size_t k = 0, first = cycle / 3 * size; k < size; ++k)
      edges.push_back({first + order[k], first + order[(k + 1) % size], 1});
  }
  return edges;
}

// Random points in a cube, in no order, each joined to its eight nearest by a Gaussian weight.
edge_list neighbours() {
  constexpr std::size_t side = 40;
  random_source random(8);
  std::vector<std::array<double, 3>> points(250'000);
  std::map<std::array<int, 3>, std::vector<std::size_t>> cells;
  const auto cell_of = [&](std::size_t i, int shift) {
    return std::array{static_cast<int>(points[i][0]) + shift % 3 - 1,
                      static_cast<int>(points[i][1]) + shift / 3 % 3 - 1,
                      static_cast<int>(points[i][2]) + shift / 9 - 1};
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (double& x : points[i]) x = side * random.uniform();
    cells[cell_of(i, 13)].push_back(i);
  }
  edge_list edges;
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::vector<std::pair<double, std::size_t>> near;
    for (int shift = 0; shift < 27; ++shift) {
      for (const std::size_t j : cells[cell_of(i, shift)])
        near.emplace_back(std::hypot(points[i][0] - points[j][0], points[i][1] - points[j][1],
                                     points[i][2] - points[j][2]),
                          j);
    }
    std::sort(near.begin(), near.end());
    for (std::size_t k = 1; k < std::min<std::size_t>(near.size(), 9); ++k)
      edges.push_back({std::min(i, near[k].second), std::max(i, near[k].second),
                       std::exp(-4 * near[k].first * near[k].first)});
  }
  return edges;
}

// Late in an interior-point method, the edges of a spanning tree grow heavy and the others light.
edge_list interior_point() {
  const hc::compact_graph g = hc::generate_graph("grid:70x70x70,decades=20");
  const hc::detail::graph_data& rows = hc::detail::data_of(g);
  std::vector<std::size_t> parent(rows.size());
  for (const hc::detail::branch& b : grow_forest(rows, [](auto...) { return true; }))
    parent[b.vertex] = b.parent;
  random_source random(9);
  edge_list edges;
  rows.each_edge([&](std::size_t /*e*/, std::size_t i, std::size_t j, double /*weight*/) {
    const double exponent = parent[i] == j || parent[j] == i ? 2 : -2;
    edges.push_back({i, j, std::pow(10.0, exponent + 3 * (random.uniform() - random.uniform()))});
  });
  return edges;
}

}  // namespace

hc::raster habitat_map(std::size_t side) {
  hc::raster map{{{side, side}}, smooth_field({side, side, 1}, 15, 3)};
  const numbers patches = smooth_field({side, side, 1}, 1.5, 4);
  for (std::size_t i = 0; i < side * side; ++i) {
    const double land = map.values[i];
    const double level = std::clamp(std::round(land + 0.6 * patches[i] + 1.5), 0.0, 3.0);
    map.values[i] = land > 1.9 ? 0 : std::pow(10.0, -level);
  }
  return map;
}

std::optional<hc::compact_graph> family_graph(const std::string& name) {
  const std::map<std::string, edge_list (*)()> families{
      {"cliques", cliques},
      {"picture", picture},
      {"spe10", spe10},
      {"habitat", habitat},
      {"pores", pores},
      {"roads", roads},
      {"neighbours", neighbours},
      {"interior point", interior_point},
      {"expander", [] { return expanders(1, 300'000); }},
      {"expanders on a grid", [] { return expanders(30, 400); }}};
  const auto found = families.find(name);
  if (found == families.end()) return {};
  const edge_list edges = found->second();
  return edges.empty() ? hc::compact_graph() : largest_component(edges);
}

}  // namespace bench
