#include "reduce/weights/least_squares_fit.hpp"
#include "reduce/weights/weight_fit.hpp"

namespace hypercircle::detail {
namespace {

constexpr round_limits dense_rounds{1.4, 3};

// Newton's decrement sums over all directions, so with more nodes than this it may be larger.
constexpr double nodes_for_accuracy = 50;

// This fraction of new edges goes where resistances are worst.
constexpr double fraction_by_resistance = 0.1;

// With fewer nodes, Newton's method takes a fraction of a second.
constexpr index least_nodes_for_squares = 400;

class newton_edge_fit final : public edge_fit {
 public:
  newton_edge_fit(const measured_response& response, const edge_chooser& chooser,
                  const sparsity_goal& goal, double radius)
      : response_(response),
        chooser_(chooser),
        fit_(response.tree, chooser.resistances(), goal.positive, chooser.branches()),
        accuracy_(std::min(goal.tolerance, 0.1) *
                  std::max(response.tree.size() / nodes_for_accuracy, 1.0)),
        radius_(radius) {}

  void start_from(arc_list edges) {
    if (fit_.restart(std::move(edges))) fit_.minimise(accuracy_);
  }

  const arc_list& edges() const override { return fit_.edges(); }

  double error() override {
    const dense_matrix ratios = whitened_by(response_.factor, response_.tree.laplacian(edges()));
    return distance_from_one(response_for(estimated_spectrum(ratios), radius_));
  }

  // At the limit it fits half as many again, and keeps the strongest.
  bool extend(std::size_t count) override {
    if (count <= chooser_.branches().size()) return false;
    arc_list more = edges();
    const std::size_t wanted = count > more.size() ? count : count + count / 2;
    const double quota = fraction_by_resistance * static_cast<double>(wanted - more.size());
    chooser_.add_worst(more, fit_.resistances(), static_cast<std::size_t>(std::ceil(quota)));
    chooser_.add_largest(more, wanted - more.size(), wanted > count);
    fit_.consider(more);
    fit_.consider(chooser_.truncated(more));
    fit_.minimise(accuracy_);
    if (edges().size() > count) start_from(chooser_.strongest(edges(), count));
    return edges().size() <= count;
  }

 private:
  const measured_response& response_;
  const edge_chooser& chooser_;
  weight_fit fit_;
  double accuracy_;
  double radius_;
};

// Between places. The estimate is of the spectrum of L S.
struct dense_fit {
  arc_list edges;
  std::optional<interval> estimate = {};
};

// Least squares are quick. Newton's method goes on from them if they stall short of the limit on
// edges, or end far off.
dense_fit fit_in_rounds(const measured_response& response, const sparsity_goal& goal, double radius,
                        const reduction_visitor& visitor) {
  const index nodes = response.tree.size();
  dense_matrix matrix = matrix_of_factor(response.factor);
  const edge_chooser chooser(response, matrix, goal.positive);
  bool go_on = true;
  const reduction_visitor tell = [&](const reduction_progress& now) {
    return go_on = !visitor || call_out(visitor, now);
  };
  arc_list start;
  if (nodes >= least_nodes_for_squares) {
    least_squares_fit quick(response, matrix, chooser, goal.positive, radius);
    start = best_of_rounds(quick, nodes, goal, dense_rounds, tell);
    const interval estimate = quick.spectrum(start);
    const double error = distance_from_one(response_for(estimate, radius));
    const bool is_full = start.size() >= goal.max_edges && error < 1;
    if (error <= goal.tolerance || is_full || (!go_on && error < infinity))
      return {std::move(start), estimate};
  }
  matrix = {};
  newton_edge_fit fit(response, chooser, goal, radius);
  if (!start.empty()) fit.start_from(std::move(start));
  return {best_of_rounds(fit, nodes, goal, dense_rounds, tell)};
}

}  // namespace

fitted_edges fit_to_measured(measured_response measured, const sparsity_goal& goal,
                             const reduction_visitor& visitor) {
  // Where the radius leaves no room, the tolerance is lost, and the fit goes no closer than that.
  const double radius = measured.radius < goal.tolerance / 2 ? measured.radius : 0;
  const double enough = radius > 0 ? 0.999 * goal.tolerance
                                   : std::max(goal.tolerance, std::min(measured.radius, 0.05));
  auto [edges, estimate] =
      fit_in_rounds(measured, {enough, goal.max_edges, goal.positive}, radius, visitor);
  for (arc& e : edges) e = {measured.tree.node[e.from], measured.tree.node[e.to], e.weight};
  const interval bounds = confirmed_response(measured, edges, estimate);
  return {std::move(edges), {bounds, 0, std::move(measured)}};
}

}  // namespace hypercircle::detail
