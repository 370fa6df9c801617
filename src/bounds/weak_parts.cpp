#include "bounds/weak_parts.hpp"

#include <numeric>

#include "bounds/star_mesh.hpp"

namespace hypercircle::detail {
namespace {

// Updates of an edge: a few seconds, and then about the cost of one more solve.
constexpr double free_work = 4e7;
constexpr double work_per_edge = 5;

// Cluster 0 holds all that is firmly attached to a root or to the ground.
struct clusters {
  partition parts;
  forest cuts;    // cuts[c - 1] is the weak branch on which cluster c hangs
  values offset;  // from the top of the cluster; in cluster 0, the value itself
  double offset_rounding = 0;
};

clusters find_clusters(const forest& tree, const values& v, const values& z, double cut) {
  clusters found{{indices(tree.size()), 1}, {}, values(tree.size()), 0};
  for (const branch& b : tree) {
    const index i = b.vertex;
    index& c = found.parts.of[i] = b.parent == none ? 0 : found.parts.of[b.parent];
    if (b.weight > 0 && 1 / b.weight > cut) {
      c = found.parts.count++;
      found.cuts.push_back(b);
    }
    const index top = c == 0 ? none : found.cuts[c - 1].vertex;
    const double high = v[i] - (c == 0 ? 0 : v[top]);
    const double low = z[i] - (c == 0 ? 0 : z[top]);
    found.offset[i] = high + low;
    found.offset_rounding =
        std::max(found.offset_rounding, DBL_EPSILON * (std::abs(high) + std::abs(low)));
  }
  return found;
}

// The load below each weak branch becomes a battery in it. `radius` gets the sum of their errors.
values load_voltages(const problem& p, const clusters& found, double& radius) {
  array<deep_sum> below(found.parts.count);
  for (index i = 0; i < p.net.size(); ++i) {
    if (found.parts.of[i] == 0) continue;
    below[found.parts.of[i]].add(p.load.given()[i]);
    below[found.parts.of[i]].add(deep_sum(p.load.negated_mean_at(i)));
  }
  values voltage(found.parts.count, 0.0);
  for (index c = found.parts.count - 1; c > 0; --c) {
    const branch& b = found.cuts[c - 1];
    voltage[c] = below[c].centre() / b.weight;
    radius += 2 * (below[c].error_bound() / b.weight);
    if (b.parent != none) below[found.parts.of[b.parent]].add(below[c]);
  }
  return voltage;
}

array<battery_edge> edges_between(const network& net, const clusters& found,
                                  const values& voltage) {
  const indices& of = found.parts.of;
  const auto battery = [&](index i, index above) {
    const bool is_cut =
        of[i] != 0 && found.cuts[of[i] - 1].vertex == i && found.cuts[of[i] - 1].parent == above;
    return is_cut ? voltage[of[i]] : 0;
  };
  array<battery_edge> edges;
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    if (of[i] == of[j]) return;
    edges.push_back({of[i], of[j], weight,
                     (found.offset[j] - found.offset[i]) + (battery(i, j) - battery(j, i))});
  });
  for (index i = 0; net.has_leaks() && i < net.size(); ++i) {
    if (of[i] != 0 && net.leak(i) > 0)
      edges.push_back({of[i], 0, net.leak(i), battery(i, none) - found.offset[i]});
  }
  return edges;
}

}  // namespace

// The errors inside clusters act as batteries too. A path of the flux enters and leaves each
// cluster once, and the clusters share one budget of energy.
std::optional<rooted_values> solve_weak_parts(const problem& p, const values& v, const values& z,
                                              double remainder, double cut) {
  const clusters found = find_clusters(p.basis.tree, v, z, cut);
  if (found.cuts.empty()) return {};
  double error = 0;
  const values voltage = load_voltages(p, found, error);
  double lightest = infinity;
  for (const branch& b : found.cuts) lightest = std::min(lightest, b.weight);
  const auto levels =
      solve_by_star_mesh(found.parts.count, edges_between(p.net, found, voltage), lightest,
                         free_work + work_per_edge * p.net.rows().edge_count());
  if (!levels) return {};

  rooted_values result{values(v.size()), path_resistances(p.basis.tree, cut)};
  values depth(found.parts.count, 0.0);
  for (index i = 0; i < p.net.size(); ++i)
    depth[found.parts.of[i]] = std::max(depth[found.parts.of[i]], result.radius[i]);
  const double paths =
      std::sqrt(depth[0]) + 2 * std::sqrt(std::accumulate(depth.begin() + 1, depth.end(), 0.0));
  error += levels->error + (paths > 0 ? remainder * paths : 0) +
           6.0 * found.parts.count * found.offset_rounding;
  for (index i = 0; i < p.net.size(); ++i) {
    const double inside = result.radius[i] > 0 ? remainder * std::sqrt(result.radius[i]) : 0;
    result.centre[i] = levels->potential[found.parts.of[i]] + found.offset[i];
    result.radius[i] =
        found.parts.of[i] == 0
            ? infinity
            : (error + inside + DBL_EPSILON * std::abs(result.centre[i])) * (1 + 1e-5);
  }
  return result;
}

}  // namespace hypercircle::detail
