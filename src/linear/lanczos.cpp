#include "linear/lanczos.hpp"

#include <hypercircle/detail/graph/generators.hpp>

#include "graph/norms.hpp"
#include "linear/thick_restart.hpp"

namespace hypercircle::detail {
namespace {

using vector_view = Eigen::Map<dense_vector>;
using constant_view = Eigen::Map<const dense_vector>;

constant_view view_of(const values& x) {
  return {x.data(), static_cast<Eigen::Index>(x.size())};
}
vector_view changing(values& x) {
  return {x.data(), static_cast<Eigen::Index>(x.size())};
}

void require_finite(const values& x) {
  if (!view_of(x).allFinite())
    throw error("the eigenvectors overflow: the weights or capacities span too many decades");
}

// It acts on y = M^1/2 x.
class deflated_inverse {
 public:
  deflated_inverse(const pencil& problem, const inverse_action& inverse,
                   const std::vector<const values*>& known)
      : problem_(problem),
        inverse_(inverse),
        roots_(view_of(problem.masses).cwiseSqrt()),
        known_(roots_.size(), static_cast<Eigen::Index>(known.size())) {
    Eigen::Index k = 0;
    for (const values* x : known) known_.col(k++) = roots_.cwiseProduct(view_of(*x));
  }

  Eigen::Index rows() const { return roots_.size(); }

  void project(values& y) const {
    const network& net = problem_.net;
    if (net.components().count == 1) {
      if (net.floats(0))
        changing(y) -= roots_ * (roots_.dot(view_of(y)) / problem_.component_masses[0]);
    } else {
      const indices& of = net.components().of;
      values means(net.components().count, 0.0);
      for (index i = 0; i < net.size(); ++i) means[of[i]] += roots_[i] * y[i];
      for (index c = 0; c < count_of(means); ++c)
        means[c] = net.floats(c) ? means[c] / problem_.component_masses[c] : 0;
      for (index i = 0; i < net.size(); ++i) y[i] -= roots_[i] * means[of[i]];
    }
    if (known_.cols() == 0) return;
    const dense_vector parts = known_.transpose() * view_of(y);
    changing(y).noalias() -= known_ * parts;
  }

  // From each y to x = A^-1 M^1/2 y.
  void solve(std::vector<values>& vectors) const {
    for (values& y : vectors) {
      project(y);
      changing(y).array() *= roots_.array();
    }
    inverse_(vectors);
    for (const values& x : vectors) require_finite(x);
  }

  void apply(std::vector<values>& vectors) const {
    solve(vectors);
    for (values& x : vectors) {
      changing(x).array() *= unit * roots_.array();
      project(x);
    }
  }

  dense_vector noise(random_source& random) const {
    values y(problem_.masses.size());
    for (std::size_t i = 0; i < y.size(); ++i)
      y[i] = problem_.masses[i] > 0 ? random.uniform() - 0.5 : 0;
    project(y);
    return view_of(y);
  }

  double unit = 1;  // brings the largest eigenvalue near 1

 private:
  const pencil& problem_;
  const inverse_action& inverse_;
  dense_vector roots_;
  dense_matrix known_;
};

ritz_pairs iterate(deflated_inverse& inverse, const lanczos_goal& goal) {
  random_source random(goal.seed);
  std::vector<values> one(1);
  const auto apply = [&](dense_vector& y) {
    one[0].assign(y.begin(), y.end());
    inverse.apply(one);
    y = view_of(one[0]);
  };
  const symmetric_operator op{apply, [&] { return inverse.noise(random); }};
  dense_vector start = op.noise();
  apply(start);
  const double largest = largest_magnitude(one[0], 1);
  inverse.unit = largest > 0 ? unit_for(largest) : 1;
  return largest_by_lanczos(op, inverse.unit * start, goal);
}

// For a pencil with hardly more eigenvalues than the iteration would hold vectors.
ritz_pairs whole_matrix(const pencil& problem, const deflated_inverse& inverse, index count) {
  const network& net = problem.net;
  indices massive(net.components().count, 0);
  for (index i = 0; i < net.size(); ++i) massive[net.components().of[i]] += problem.masses[i] > 0;
  std::vector<Eigen::Index> moving;
  for (index i = 0; i < net.size(); ++i) {
    const index c = net.components().of[i];
    if (problem.masses[i] > 0 && (massive[c] > 1 || !net.floats(c))) moving.push_back(i);
  }
  const auto size = static_cast<Eigen::Index>(moving.size());
  dense_matrix whole(size, size);
  for (std::size_t first = 0; first < moving.size(); first += 16) {
    std::vector<values> units(std::min<std::size_t>(16, moving.size() - first),
                              values(net.size(), 0.0));
    for (std::size_t k = 0; k < units.size(); ++k) changing(units[k])[moving[first + k]] = 1;
    inverse.apply(units);
    for (std::size_t k = 0; k < units.size(); ++k)
      whole.col(static_cast<Eigen::Index>(first + k)) = view_of(units[k])(moving);
  }
  const ritz_pairs small = largest_of_matrix(whole / 2 + whole.transpose() / 2, count);
  ritz_pairs found{small.values, dense_matrix::Zero(inverse.rows(), count)};
  for (Eigen::Index k = 0; k < size; ++k)
    found.vectors.row(moving[static_cast<std::size_t>(k)]) = small.vectors.row(k);
  return found;
}

// Returns the share of the vector that was left once the others were taken out.
double orthonormalize(const pencil& problem, values& x, const std::vector<const values*>& others) {
  const constant_view masses = view_of(problem.masses);
  const auto norm = [&] { return std::sqrt(view_of(x).cwiseProduct(masses).dot(view_of(x))); };
  changing(x) *= unit_for(largest_magnitude(x, 1));
  const double before = norm();
  problem.net.remove_means(x, problem.masses);
  const dense_vector weighted = view_of(x).cwiseProduct(masses);
  for (const values* other : others) changing(x) -= weighted.dot(view_of(*other)) * view_of(*other);
  const double after = norm();
  changing(x) /= after;
  return after / before;
}

mode mode_from(const pencil& problem, values x, const std::vector<const values*>& others) {
  // If a second pass takes out much again, rounding had left nothing of this mode.
  const double left = orthonormalize(problem, x, others);
  if (!(left > 0.1) && !(left > 0 && orthonormalize(problem, x, others) > 0.1)) {
    random_source random(others.size());
    for (double& entry : x) entry = random.uniform();
    for (int pass = 0; pass < 2; ++pass) orthonormalize(problem, x, others);
  }
  require_finite(x);
  const wide norm = problem.energy_norm(x).upper;
  return {std::move(x), std::clamp(static_cast<double>(norm * norm), DBL_MIN, DBL_MAX)};
}

}  // namespace

lanczos_result lowest_modes(const pencil& problem, const inverse_action& inverse,
                            const std::vector<const values*>& known, const lanczos_goal& goal) {
  deflated_inverse deflated(problem, inverse, known);
  lanczos_result result;
  std::vector<values> vectors(goal.count);
  {
    const bool is_small =
        problem.dimension - known.size() <= 2 * (std::size_t{goal.count} + goal.spare);
    const ritz_pairs found =
        is_small ? whole_matrix(problem, deflated, goal.count) : iterate(deflated, goal);
    for (const double value : found.values)
      result.estimates.push_back(value > 0 ? deflated.unit / value : infinity);
    for (index k = 0; k < goal.count; ++k)
      vectors[k].assign(found.vectors.col(k).begin(), found.vectors.col(k).end());
  }
  // One more solve gives the values where the mass is small or zero, and smooths the rounding.
  deflated.solve(vectors);
  std::vector<const values*> others = known;
  result.modes.reserve(goal.count);
  for (values& x : vectors) {
    result.modes.push_back(mode_from(problem, std::move(x), others));
    others.push_back(&result.modes.back().vector);
  }
  return result;
}

}  // namespace hypercircle::detail
