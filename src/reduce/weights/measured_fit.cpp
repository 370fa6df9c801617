#include "reduce/weights/edge_fit.hpp"

#include "reduce/weights/weight_fit.hpp"

namespace hypercircle::detail {
namespace {

constexpr round_limits dense_rounds{1.4, 3};

// This fraction of new edges goes where resistances are worst. It finds those that noise hides in
// S^+.
constexpr double fraction_by_resistance = 0.1;

// Newton's decrement sums over all directions, so with more nodes than this it may be larger.
constexpr double nodes_for_accuracy = 50;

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
  arc_list extended(const weight_fit& fit, std::size_t count) const {
    arc_list edges = fit.edges();
    const dense_matrix current = fit.resistances();
    arc_list worst;
    each_open_pair(edges, [&](index a, index b) {
      const double excess = current(a, b) / resistance_(a, b) - 1;
      const arc pair{a, b, positive_ ? excess : std::abs(excess)};
      if (worst.empty() || worst.back().to != b) worst.push_back(pair);
      if (pair.weight > worst.back().weight) worst.back() = pair;
    });
    const double quota = fraction_by_resistance * static_cast<double>(count - edges.size());
    add_best(edges, std::move(worst), static_cast<std::size_t>(std::ceil(quota)));

    arc_list largest;
    each_open_pair(edges, [&](index a, index b) {
      const double weight = positive_ ? -entries_(a, b) : std::abs(entries_(a, b));
      const double noise = noise_ * std::sqrt(entries_(a, a)) * std::sqrt(entries_(b, b));
      largest.push_back({a, b, (weight - noise) * resistance_(a, b)});
    });
    add_best(edges, std::move(largest), count - edges.size());
    return edges;
  }

  // The same edges with the weights that they have in S^+.
  arc_list truncated(arc_list edges) const {
    for (arc& e : edges) e.weight = std::max(-entries_(e.from, e.to), positive_ ? 0 : -infinity);
    return edges;
  }

 private:
  template <class Visit>
  void each_open_pair(const arc_list& edges, Visit visit) const {
    std::vector<bool> is_edge(std::size_t{tree_.size()} * tree_.size(), false);
    for (const arc& e : edges) is_edge[std::size_t{e.to} * tree_.size() + e.from] = true;
    for (index b = 0; b < tree_.size(); ++b) {
      for (index a = tree_.root[b]; a < b; ++a) {
        if (!is_edge[std::size_t{b} * tree_.size() + a] && resistance_(a, b) > 0) visit(a, b);
      }
    }
  }

  // The candidates' weights are their scores. They join with no weight.
  static void add_best(arc_list& edges, arc_list candidates, std::size_t count) {
    keep_largest(candidates, count);
    for (const arc& e : candidates) edges.push_back({e.from, e.to, 0});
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

class dense_edge_fit final : public edge_fit {
 public:
  // Where the radius leaves no room, the tolerance is lost, and the fit goes no closer than that.
  dense_edge_fit(const measured_response& response, const sparsity_goal& goal)
      : response_(response),
        chooser_(response, goal.positive),
        fit_(response.tree, chooser_.resistances(), goal.positive),
        radius_(response.radius < goal.tolerance / 2 ? response.radius : 0),
        enough_(radius_ > 0 ? 0.999 * goal.tolerance
                            : std::max(goal.tolerance, std::min(response.radius, 0.05))) {}

  double enough() const { return enough_; }
  const arc_list& edges() const override { return fit_.edges(); }

  double error() override {
    const dense_matrix ratios = whitened_by(response_.factor, response_.tree.laplacian(edges()));
    return distance_from_one(response_for(estimated_spectrum(ratios), radius_));
  }

  bool extend(std::size_t count) override {
    if (count <= edges().size()) return false;
    const arc_list more = chooser_.extended(fit_, count);
    fit_.consider(more);
    fit_.consider(chooser_.truncated(more));
    fit_.minimise(std::min(enough_, 0.1) *
                  std::max(response_.tree.size() / nodes_for_accuracy, 1.0));
    return true;
  }

 private:
  const measured_response& response_;
  edge_chooser chooser_;
  weight_fit fit_;
  double radius_;
  double enough_;
};

}  // namespace

fitted_edges fit_to_measured(measured_response measured, const sparsity_goal& goal,
                             const reduction_visitor& visitor) {
  dense_edge_fit fit(measured, goal);
  arc_list edges = best_of_rounds(fit, measured.tree.size(), {fit.enough(), goal.max_edges},
                                  dense_rounds, visitor);
  for (arc& e : edges) e = {measured.tree.node[e.from], measured.tree.node[e.to], e.weight};
  const interval bounds = confirmed_response(measured, edges);
  return {std::move(edges), {bounds, 0, std::move(measured)}};
}

}  // namespace hypercircle::detail
