#include "reduce/weights/edge_fit.hpp"

namespace hypercircle::detail {
namespace {

// The first round has as many edges as a planar graph. On meshes the error then falls about as the
// square of the number of edges, which sizes each later round.
constexpr std::size_t first_edges_per_node = 3;
constexpr double least_growth = 1.06;
constexpr double far_off = 30;  // times the tolerance; the edges double while the error is larger

}  // namespace

arc_list best_of_rounds(edge_fit& fit, index nodes, const sparsity_goal& goal,
                        const round_limits& limits, const reduction_visitor& visitor) {
  arc_list best;
  double least = infinity;
  for (int idle = 0;;) {
    const double error = fit.error();
    idle = error < 0.98 * least ? 0 : idle + 1;
    if (error < least || best.empty()) std::tie(best, least) = std::pair(fit.edges(), error);
    const std::size_t count = fit.edges().size();
    const bool go_on = !visitor || call_out(visitor, reduction_progress{reduction_stage::weights,
                                                                        count, 0, least});
    if (!go_on || least <= goal.tolerance || idle == limits.most_idle) return best;

    const double widespread = fit.widespread_error(error);
    const double growth =
        widespread <= far_off * goal.tolerance
            ? std::clamp(std::sqrt(widespread / goal.tolerance), least_growth, limits.most_growth)
            : 2;
    const std::size_t wanted =
        std::max(first_edges_per_node * nodes,
                 static_cast<std::size_t>(growth * static_cast<double>(count)) + 1);
    if (!fit.extend(std::min(wanted, goal.max_edges))) return best;
  }
}

arc_list with_leverages(arc_list edges, const values& resistances) {
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const double leverage = std::abs(edges[e].weight) * resistances[e];
    edges[e].weight = leverage > DBL_MIN ? std::min(leverage, 1e100) : DBL_MIN;
  }
  return edges;
}

arc_list strongest_edges(const arc_list& edges, const values& resistances, const arc_list& tree,
                         std::size_t count) {
  arc_list kept = with_leverages(edges, resistances);
  for (arc& e : kept) {
    if (std::binary_search(tree.begin(), tree.end(), e, is_before)) e.weight = infinity;
  }
  keep_largest(kept, std::max(count, tree.size()));
  std::sort(kept.begin(), kept.end(), is_before);
  arc_list strongest;
  std::copy_if(edges.begin(), edges.end(), std::back_inserter(strongest), [&](const arc& e) {
    return std::binary_search(kept.begin(), kept.end(), e, is_before);
  });
  return strongest;
}

void keep_largest(arc_list& pairs, std::size_t count) {
  pairs.erase(
      std::remove_if(pairs.begin(), pairs.end(), [](const arc& e) { return !(e.weight > 0); }),
      pairs.end());
  const auto last = pairs.begin() + static_cast<std::ptrdiff_t>(std::min(count, pairs.size()));
  std::nth_element(pairs.begin(), last, pairs.end(),
                   [](const arc& x, const arc& y) { return x.weight > y.weight; });
  pairs.erase(last, pairs.end());
}

}  // namespace hypercircle::detail
