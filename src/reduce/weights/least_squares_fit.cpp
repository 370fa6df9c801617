#include "reduce/weights/least_squares_fit.hpp"

namespace hypercircle::detail {
namespace {

constexpr double quadratic_reduction = 0.1;
constexpr int most_quadratic_steps = 30;

// At the limit on edges, half as many again are fitted, and the strongest are kept.
constexpr int most_exchanges = 2;

// Weights that would turn negative are cut off at zero, and the others then make up for that.
constexpr int positive_passes = 3;

}  // namespace

least_squares_fit::least_squares_fit(const measured_response& response, const dense_matrix& matrix,
                                     const edge_chooser& chooser, bool positive, double radius)
    : response_(response),
      chooser_(chooser),
      positive_(positive),
      radius_(radius),
      hessian_(weight_hessian::make(response.tree.potentials(matrix))),
      edges_(chooser.branches()) {}

interval least_squares_fit::spectrum(const arc_list& edges) const {
  const node_tree& tree = response_.tree;
  const auto factor = response_.factor.triangularView<Eigen::Lower>();
  const auto whitened = [&](const dense_vector& x) -> dense_vector {
    return factor.transpose() * tree.laplacian_times(edges, factor * x);
  };
  return ritz_range(whitened, tree.size());
}

// A little is left for the margin of the check.
double least_squares_fit::error() {
  return 1.02 * distance_from_one(response_for(spectrum(edges_), radius_));
}

bool least_squares_fit::extend(std::size_t count) {
  const bool is_full = count <= edges_.size();
  if (is_full && ++exchanges_ > most_exchanges) return false;
  const std::size_t before = edges_.size();
  chooser_.add_largest(edges_, is_full ? count / 2 : count - before, is_full);
  if (edges_.size() == before) return false;
  minimise();
  if (edges_.size() <= count) return true;
  edges_ = chooser_.strongest(edges_, count);
  minimise();
  return true;
}

void least_squares_fit::minimise() {
  for (int pass = 0, is_cut = 1; is_cut != 0 && pass < positive_passes; ++pass) {
    values unit(edges_.size());
    for (std::size_t e = 0; e < unit.size(); ++e) unit[e] = edges_[e].weight;
    values descent = hessian_->times(edges_, unit);
    for (std::size_t e = 0; e < unit.size(); ++e) {
      const auto [a, b, weight] = edges_[e];
      descent[e] = chooser_.resistances()(a, b) - descent[e];
      const bool is_held = positive_ && weight == 0 && !(descent[e] > 0);
      unit[e] = is_held ? 0 : 1 / chooser_.resistances()(a, b);
    }
    const values step =
        hessian_->solve(edges_, unit, descent, quadratic_reduction, most_quadratic_steps);
    is_cut = 0;
    for (std::size_t e = 0; e < step.size(); ++e) {
      double& weight = edges_[e].weight;
      if (std::isfinite(weight + step[e])) weight += step[e];
      if (positive_ && weight < 0) std::tie(weight, is_cut) = std::pair(0.0, 1);
    }
  }
  edges_.erase(
      std::remove_if(edges_.begin(), edges_.end(), [](const arc& e) { return e.weight == 0; }),
      edges_.end());
}

}  // namespace hypercircle::detail
