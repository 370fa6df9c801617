#include "reduce/sparsify.hpp"

#include "reduce/weight_fit.hpp"

namespace hypercircle::detail {
namespace {

// The first round has as many edges as a planar graph. On meshes the miss then falls about as the
// square of the number of edges, which sizes each later round, within these factors.
constexpr std::size_t first_edges_per_node = 3;
constexpr double least_growth = 1.06;
constexpr double most_growth = 1.4;
constexpr double far_off = 30;  // times the tolerance; the edges double while the miss is larger

// This share of new edges goes where resistances are worst. It finds those that noise hides in S^+.
constexpr double share_by_resistance = 0.1;

// Newton's decrement sums over all directions, so with more nodes than this it may be larger.
constexpr double nodes_for_accuracy = 50;

// Rounds end when this many in a row have not brought the response closer by a fiftieth.
constexpr int most_idle_rounds = 3;

interval inverted(const interval& spectrum, double radius) {
  const double margin = 1 + 8 * DBL_EPSILON;
  if (!(radius < 1)) return {0, infinity};
  return {spectrum.upper > 0 ? 1 / (spectrum.upper * (1 + radius) * margin) : 0,
          spectrum.lower > 0 ? margin / (spectrum.lower * (1 - radius)) : infinity};
}

// Knows the dense Laplacian S^+, and chooses among the pairs that are not yet edges.
class edge_chooser {
 public:
  edge_chooser(const measured_response& response, bool positive)
      : tree_(response.tree),
        noise_(response.noise),
        positive_(positive),
        resistance_(tree_.resistances(matrix_of_factor(response.factor))),
        entries_(tree_.entries(inverse_from_factor(response.factor))) {}

  const dense_matrix& resistances() const { return resistance_; }

  // The fit's edges, and new ones up to this count, most of them where S^+ is largest.
  tree_edges extended(const weight_fit& fit, std::size_t count) const {
    tree_edges edges = fit.edges();
    const dense_matrix current = fit.resistances();
    tree_edges worst;
    each_open_pair(edges, [&](index a, index b) {
      const double excess = current(a, b) / resistance_(a, b) - 1;
      const arc pair{a, b, positive_ ? excess : std::abs(excess)};
      if (worst.empty() || worst.back().to != b) worst.push_back(pair);
      if (pair.weight > worst.back().weight) worst.back() = pair;
    });
    const double quota = share_by_resistance * static_cast<double>(count - edges.size());
    add_best(edges, std::move(worst), static_cast<std::size_t>(std::ceil(quota)));

    tree_edges largest;
    each_open_pair(edges, [&](index a, index b) {
      const double weight = positive_ ? -entries_(a, b) : std::abs(entries_(a, b));
      const double noise = noise_ * std::sqrt(entries_(a, a)) * std::sqrt(entries_(b, b));
      largest.push_back({a, b, (weight - noise) * resistance_(a, b)});
    });
    add_best(edges, std::move(largest), count - edges.size());
    return edges;
  }

  // The same edges with the weights that they have in S^+.
  tree_edges truncated(tree_edges edges) const {
    for (arc& e : edges) e.weight = std::max(-entries_(e.from, e.to), positive_ ? 0 : -infinity);
    return edges;
  }

 private:
  template <class Visit>
  void each_open_pair(const tree_edges& edges, Visit visit) const {
    std::vector<bool> is_edge(std::size_t{tree_.size()} * tree_.size(), false);
    for (const arc& e : edges) is_edge[std::size_t{e.to} * tree_.size() + e.from] = true;
    for (index b = 0; b < tree_.size(); ++b) {
      for (index a = tree_.root[b]; a < b; ++a) {
        if (!is_edge[std::size_t{b} * tree_.size() + a] && resistance_(a, b) > 0) visit(a, b);
      }
    }
  }

  // The candidates' weights are their scores. They join with no weight.
  static void add_best(tree_edges& edges, tree_edges candidates, std::size_t count) {
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(),
                                    [](const arc& e) { return !(e.weight > 0); }),
                     candidates.end());
    const auto last =
        candidates.begin() + static_cast<std::ptrdiff_t>(std::min(count, candidates.size()));
    std::nth_element(candidates.begin(), last, candidates.end(),
                     [](const arc& x, const arc& y) { return x.weight > y.weight; });
    for (auto e = candidates.begin(); e != last; ++e) edges.push_back({e->from, e->to, 0});
    std::sort(edges.begin(), edges.end(), [](const arc& x, const arc& y) {
      return std::tie(x.to, x.from) < std::tie(y.to, y.from);
    });
  }

  const node_tree& tree_;
  double noise_;
  bool positive_;
  dense_matrix resistance_;
  dense_matrix entries_;
};

}  // namespace

tree_edges sparse_edges(const measured_response& response, const sparsity_goal& goal,
                        const reduction_visitor& visitor) {
  const node_tree& tree = response.tree;
  const edge_chooser chooser(response, goal.positive);
  weight_fit fit(tree, chooser.resistances(), goal.positive);
  // Where the radius leaves no room, the tolerance is lost, and the fit goes no closer than that.
  const double radius = response.radius < goal.tolerance / 2 ? response.radius : 0;
  const double enough = radius > 0 ? 0.999 * goal.tolerance
                                   : std::max(goal.tolerance, std::min(response.radius, 0.05));
  tree_edges best;
  double least = infinity;
  for (int idle = 0;;) {
    const dense_matrix ratios = whitened_by(response.factor, tree.laplacian(fit.edges()));
    const double miss = distance_from_one(inverted(estimated_spectrum(ratios), radius));
    idle = miss < 0.98 * least ? 0 : idle + 1;
    if (miss < least || best.empty()) std::tie(best, least) = std::pair(fit.edges(), miss);
    const std::size_t count = fit.edges().size();
    const bool go_on = !visitor || call_out(visitor, reduction_progress{reduction_stage::weights,
                                                                        count, 0, least});
    if (!go_on || least <= enough || idle == most_idle_rounds || count >= goal.max_edges)
      return best;

    const double growth = miss > far_off * enough
                              ? 2
                              : std::clamp(std::sqrt(miss / enough), least_growth, most_growth);
    const std::size_t wanted =
        std::max(first_edges_per_node * tree.size(),
                 static_cast<std::size_t>(growth * static_cast<double>(count)) + 1);
    const tree_edges edges = chooser.extended(fit, std::min(wanted, goal.max_edges));
    fit.consider(edges);
    fit.consider(chooser.truncated(edges));
    fit.minimise(std::min(enough, 0.1) * std::max(tree.size() / nodes_for_accuracy, 1.0));
  }
}

grounded_graph graph_of_edges(index aggregates, const node_tree& tree, const tree_edges& edges) {
  grounded_graph reduced;
  array<arc> arcs;
  for (const arc& e : edges) {
    const auto [a, b] = std::minmax(tree.node[e.from], tree.node[e.to]);
    if (b == aggregates) {
      reduced.conditions.leaks.emplace_back(a, e.weight);
    } else {
      arcs.push_back({a, b, e.weight});
    }
  }
  std::sort(reduced.conditions.leaks.begin(), reduced.conditions.leaks.end());
  reduced.graph = assemble(rows_of(aggregates, std::move(arcs)), symmetrize::refuse, name_by_number,
                           nullptr, signs::any);
  return reduced;
}

tree_edges edges_of_graph(const node_tree& tree, const grounded_graph& reduced) {
  const graph_data& graph = data_of(reduced.graph);
  tree_edges edges;
  graph.each_edge([&](index /*e*/, index a, index b, double weight) {
    edges.push_back({tree.place[a], tree.place[b], weight});
  });
  for (const auto& [a, leak] : reduced.conditions.leaks)
    edges.push_back({tree.place[a], tree.place[graph.size()], leak});
  return edges;
}

interval confirmed_response(const measured_response& response, const tree_edges& edges) {
  tree_edges magnitudes = edges;
  for (arc& e : magnitudes) e.weight = std::abs(e.weight);
  // An entry of L comes through at most 3 n additions, and one of R' L R through 2 n more.
  const double rounding = rounding_of(5 * Eigen::Index{response.tree.size()}) *
                          std::pow(norm_above(response.factor), 2) *
                          norm_above(response.tree.laplacian(magnitudes));
  const interval spectrum =
      confirmed_spectrum(whitened_by(response.factor, response.tree.laplacian(edges)));
  return inverted({spectrum.lower - rounding, spectrum.upper + rounding}, response.radius);
}

}  // namespace hypercircle::detail
