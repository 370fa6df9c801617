// Bounds for the reduced graph's answer y. Take any loads x on the nodes that have the load's
// totals at the free ones. The hypercircle (Prager and Synge 1947, doi:10.1090/qam/25902) gives
//
//     |y - means of u|  <=  |y - S x| + |t|,        |u|  >=  (|y + S x| - |y - S x|) / 2 - |t|,
//
// with t the local flux for the load's oscillation. Nothing is assumed of y but its fixed values.

#include <hypercircle/graph/operators.hpp>

#include "linear/direct_solver.hpp"
#include "reduce/model/answer_bounds.hpp"

namespace hypercircle::detail {
namespace {

wide_interval length_of(const dense_vector& x) {
  if (!x.allFinite()) return {0, infinity};
  const double unit = unit_for(x.lpNorm<Eigen::Infinity>());
  const wide length = wide{(unit * x).norm()} / unit;
  return {narrow(length * (1 - rounding_of(x.size()))),
          widen(length * (1 + rounding_of(x.size())))};
}

// A vector in the coordinates in which R R' is the identity, within `radius` in the 2-norm.
struct whitened {
  dense_vector value;
  wide radius;
};

class whitened_bounds final : public answer_bounds, public local_bounds {
 public:
  whitened_bounds(const network& reduced, const measured_response& measured,
                  const interval& response)
      : coarse_(reduced),
        response_(measured),
        upper_(response.upper),
        factor_norm_(norm_above(measured.factor)),
        stretch_(root(wide{response.upper} * (1 + wide{measured.radius}))),
        solver_(reduced),
        paths_(paths_in_tree(measured, reduced.size(), response.upper)) {}

  small_solution solve(const values& load) const override {
    small_solution solution{solver_.solve(load)};
    coarse_.impose(solution.potential);
    balls residual;
    balanced_load(coarse_, load).residual(solution.potential, residual, 1);
    const whitened p = from_loads(std::move(residual));
    solution.error = p.radius == 0 ? 0 : widen((length_of(p.value).upper + p.radius) * stretch_);
    solution.max_error =
        solution.error == 0 ? 0 : round_up(widen(solution.error * paths_.longest_path()));
    return solution;
  }

  const local_bounds* local() const override { return this; }
  error_bounds bound(const small_solution& answer, load_parts parts) const override;

  wide_interval norm_of(const values& means) const override {
    const whitened q = from_potential(means);
    if (q.radius == 0) return {};
    if (!(response_.radius < 1)) return {0, infinity};
    const wide_interval length = length_of(q.value);
    return {narrow(narrow(length.lower - q.radius) / root(1 + wide{response_.radius})),
            widen((length.upper + q.radius) / root(1 - wide{response_.radius}))};
  }

  wide norm_for_radii(const values& radii) const override {
    return norm_for_radii_in(coarse_, radii, upper_);
  }

  wide means_of_error(const refined& solved) const override {
    return widen(wide{error_bounds_of(solved.bounds).upper} * response_.norm_factor);
  }

  const node_paths& paths() const override { return paths_; }

 private:
  whitened from_potential(const values& y) const;
  whitened from_loads(balls loads) const;

  const network& coarse_;
  const measured_response& response_;
  double upper_;
  double factor_norm_;
  wide stretch_;  // leads from the norm of R R' to that of L^+
  direct_solver solver_;
  node_paths paths_;
};

// R^-1 times the differences. The computed q solves (R + E) q = differences with |E| <= gamma |R|.
whitened whitened_bounds::from_potential(const values& y) const {
  const node_tree& tree = response_.tree;
  const auto at = [&](index p) { return potential_at(y, tree.node[p]); };
  dense_vector differences(tree.size());
  bool is_flat = true;
  for (index p = 0; p < tree.size(); ++p) {
    const double difference = tree.is_root(p) ? 0 : at(p) - at(tree.parent[p]);
    is_flat = is_flat && difference == 0;
    differences(p) = difference * tree.scale(p);
  }
  if (is_flat) return {differences, 0};
  dense_vector q = response_.factor.triangularView<Eigen::Lower>().solve(differences);
  const wide residual = 2 * rounding_of(tree.size()) * factor_norm_ * length_of(q).upper + DBL_MIN;
  return {std::move(q), widen(response_.inverse_norm * residual)};
}

// R' times the branches' fluxes. A root takes whatever balances its tree.
whitened whitened_bounds::from_loads(balls loads) const {
  const node_tree& tree = response_.tree;
  loads.resize(tree.size(), ball{0, 0, 0});
  dense_vector fluxes = dense_vector::Zero(tree.size());
  dense_vector radii = fluxes;
  bool is_zero = true;
  for (index p = tree.size(); p-- > 0;) {
    if (tree.is_root(p)) continue;
    const ball& below = loads[tree.node[p]];
    loads[tree.node[tree.parent[p]]].add(below);
    is_zero = is_zero && below.centre() == 0 && below.radius == 0;
    fluxes(p) = below.centre() / tree.scale(p);
    radii(p) = below.error_bound() / tree.scale(p);
  }
  if (is_zero) return {fluxes, 0};
  const wide radius =
      length_of(radii).upper + rounding_of(tree.size()) * length_of(fluxes).upper + DBL_MIN;
  return {response_.factor.triangularView<Eigen::Lower>().transpose() * fluxes,
          widen(factor_norm_ * radius)};
}

error_bounds whitened_bounds::bound(const small_solution& answer, load_parts parts) const {
  const values& y = answer.potential;
  if (parts.oscillation_norm > 0)
    parts.oscillation_norm = widen(parts.oscillation_norm * response_.oscillation_factor);
  // At fixed aggregates x is what the reduced graph draws there. Roots need no such guess.
  balls loads = parts.totals;
  const values drawn = laplacian_of(coarse_, y);
  bool is_guessed = false;
  for (index a = 0; a < coarse_.size(); ++a) {
    if (!coarse_.is_fixed(a) || response_.tree.is_root(response_.tree.place[a])) continue;
    loads[a] = {drawn[a], 0, 0};
    is_guessed = true;
  }
  const whitened q = from_potential(y);
  const whitened p = from_loads(std::move(loads));
  if (q.radius == 0 && p.radius == 0 && parts.oscillation_norm == 0) return {};
  if (!(response_.radius < 1)) return {0, infinity, infinity};

  // S is R R' only to within the radius, which moves S x and stretches the norm.
  const wide stretch = widen(1 / root(1 - wide{response_.radius}));
  const wide shrink = narrow(1 / root(1 + wide{response_.radius}));
  const wide slack =
      widen(q.radius + p.radius + response_.radius * (length_of(p.value).upper + p.radius));
  const auto norm_of = [&](const dense_vector& x) {
    const wide_interval length = length_of(x);
    return wide_interval{narrow(narrow(length.lower - slack) * shrink),
                         widen((length.upper + slack) * stretch)};
  };
  const wide_interval distance = norm_of(q.value - p.value);
  const wide coarse_norm = is_guessed
                               ? narrow(norm_of(q.value + p.value).lower - distance.upper) / 2
                               : norm_of(p.value).lower;
  const wide upper = widen(distance.upper + parts.oscillation_norm);
  return {is_guessed ? 0 : round_down(narrow(distance.lower - parts.oscillation_norm)),
          round_up(upper),
          round_up(
              widen(upper * response_.norm_factor / narrow(coarse_norm - parts.oscillation_norm)))};
}

}  // namespace

std::unique_ptr<const answer_bounds> dense_bounds(const network& reduced,
                                                  const measured_response& measured,
                                                  const interval& response) {
  return std::make_unique<whitened_bounds>(reduced, measured, response);
}

}  // namespace hypercircle::detail
