#include "flux/node_tree.hpp"

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/flux/spanning_forest.hpp>

namespace hypercircle::detail {

node_tree::node_tree(const graph_data& graph, const indices& preferred_roots)
    : node(graph.size()),
      place(graph.size()),
      parent(graph.size()),
      end(graph.size()),
      root(graph.size()),
      scale(dense_vector::Ones(graph.size())) {
  const partition components = connected_parts(graph);
  std::vector<char> has_root(components.count, 0);
  forest seeds;
  for (const index v : preferred_roots) {
    if (std::exchange(has_root[components.of[v]], 1) == 0) seeds.push_back({v, none, 0});
  }
  const forest tree = grow_forest(
      graph, [](index /*i*/, index /*j*/) { return true; }, seeds);
  values below(size(), 1.0);
  sweep_to_roots(tree, below);

  // While the tree is laid out, end[p] is where the next child of p will go.
  index next_root = 0;
  for (const branch& b : tree) {
    const index above = b.parent == none ? none : place[b.parent];
    index& free = above == none ? next_root : end[above];
    const index p = place[b.vertex] =
        std::exchange(free, free + static_cast<index>(below[b.vertex]));
    node[p] = b.vertex;
    parent[p] = above;
    root[p] = above == none ? p : root[above];
    end[p] = p + 1;
  }
}

// The entry of two branches is the weight between their far sides, negated if they are subtrees
// side by side.
dense_matrix node_tree::laplacian(const arc_list& edges) const {
  dense_matrix to_subtree = dense_matrix::Zero(size(), size());
  for (const arc& e : edges) to_subtree(e.from, e.to) = to_subtree(e.to, e.from) = e.weight;
  for (index p = size(); p-- > 0;) {
    if (!is_root(p)) to_subtree.col(parent[p]) += to_subtree.col(p);
  }
  dense_matrix result = dense_matrix::Identity(size(), size());
  values before(size() + 1, 0.0);
  values after = before;
  for (index f = 0; f < size(); ++f) {
    if (is_root(f)) continue;
    auto weight = to_subtree.col(f);
    for (index p = 0; p < f; ++p) before[p + 1] = before[p] + weight(p);
    for (index p = size(); p-- > f;) after[p] = after[p + 1] + weight(p);
    for (index e = f; e > root[f]; --e) {
      const bool is_above = f < end[e];
      if (!is_above) weight(parent[e]) += weight(e);
      result(e, f) = result(f, e) =
          (is_above ? before[e] + after[end[e]] : -weight(e)) / (scale(e) * scale(f));
    }
  }
  return result;
}

dense_vector node_tree::laplacian_times(const arc_list& edges, const dense_vector& x) const {
  values potential(size());
  for (index p = 0; p < size(); ++p)
    potential[p] = is_root(p) ? 0 : potential[parent[p]] + x(p) / scale(p);
  dense_vector flux = dense_vector::Zero(size());
  for (const auto& [a, b, weight] : edges) {
    const double flow = weight * (potential[a] - potential[b]);
    flux(a) += flow;
    flux(b) -= flow;
  }
  for (index p = size(); p-- > 0;) {
    if (!is_root(p)) flux(parent[p]) += flux(p);
    flux(p) = is_root(p) ? x(p) : flux(p) / scale(p);
  }
  return flux;
}

dense_matrix node_tree::unscaled(const dense_matrix& a, const dense_vector& factor) const {
  dense_vector kept = factor;
  for (index p = 0; p < size(); ++p) kept(p) = is_root(p) ? 0 : kept(p);
  return kept.asDiagonal() * a * kept.asDiagonal();
}

// The path from a to an earlier place b is a's own branch, and then the path from its parent.
dense_matrix node_tree::resistances(const dense_matrix& inverse) const {
  const dense_matrix drop = unscaled(inverse, scale.cwiseInverse());
  dense_matrix result = dense_matrix::Zero(size(), size());
  values potential(size());
  for (index a = 0; a < size(); ++a) {
    if (is_root(a)) continue;
    potential[parent[a]] = 0;
    for (index p = parent[a]; !is_root(p); p = parent[p])
      potential[parent[p]] = potential[p] - drop(p, a);
    for (index b = root[a]; b < a; ++b) {
      if (end[b] <= a) potential[b] = potential[parent[b]] + drop(b, a);
      result(a, b) = result(b, a) = drop(a, a) + result(b, parent[a]) - 2 * potential[b];
    }
  }
  return result;
}

dense_matrix node_tree::potentials(const dense_matrix& inverse) const {
  dense_matrix result = unscaled(inverse, scale.cwiseInverse());
  for (int side = 0; side < 2; ++side, result.transposeInPlace()) {
    for (index p = 0; p < size(); ++p) {
      if (!is_root(p)) result.col(p) += result.col(parent[p]);
    }
  }
  return result;
}

dense_matrix node_tree::entries(const dense_matrix& laplacian) const {
  dense_matrix result = unscaled(laplacian, scale);
  for (int side = 0; side < 2; ++side, result.transposeInPlace()) {
    for (index p = 0; p < size(); ++p) {
      if (!is_root(p)) result.col(parent[p]) -= result.col(p);
    }
  }
  return result;
}

}  // namespace hypercircle::detail
