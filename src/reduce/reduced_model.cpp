#include "reduce/reduced_model.hpp"

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/graph/operators.hpp>

#include "reduce/format_rounding.hpp"

namespace hypercircle::detail {
namespace {

wide_interval length_of(const dense_vector& x) {
  if (!x.allFinite()) return {0, infinity};
  const double unit = unit_for(x.lpNorm<Eigen::Infinity>());
  const wide length = wide{(unit * x).norm()} / unit;
  return {narrow(length * (1 - rounding_of(x.size()))),
          widen(length * (1 + rounding_of(x.size())))};
}

}  // namespace

// A vector in the coordinates in which R R' is the identity, within `radius` in the 2-norm.
struct reduced_model_data::whitened {
  dense_vector value;
  wide radius;
};

reduced_model_data::reduced_model_data(const network& stated, const network& net,
                                       const zoning& zones, measured_response response,
                                       const grounded_graph& reduced, int threads)
    : matrix_form_(stated.translates_loads() ? std::optional(stated) : std::nullopt),
      net_(net),
      threads_(threads),
      local_(net, zones, threads),
      response_(std::move(response)),
      factor_norm_(norm_above(response_.factor)),
      coarse_(make_network(numbering(reduced.graph), reduced.weight(), signs::any)),
      solver_(coarse_),
      sizes_(aggregate_sizes(zones.aggregates)) {}

const values& reduced_model_data::plain_load(const values& given, values& spare) const {
  if (!matrix_form_) return given;
  matrix_form_->translate_for(net_, spare = given);
  return spare;
}

const engine& reduced_model_data::large_solver() const {
  std::call_once(has_large_solver_,
                 [this] { large_solver_.emplace(net_, static_cast<unsigned>(threads_)); });
  return *large_solver_;
}

// R^-1 times the drops. The computed q solves (R + E) q = drops with |E| <= gamma |R|.
reduced_model_data::whitened reduced_model_data::from_potential(const values& y) const {
  const node_tree& tree = response_.tree;
  const auto at = [&](index p) { return tree.node[p] < y.size() ? y[tree.node[p]] : 0; };
  dense_vector drops(tree.size());
  bool is_flat = true;
  for (index p = 0; p < tree.size(); ++p) {
    const double drop = tree.is_root(p) ? 0 : at(p) - at(tree.parent[p]);
    is_flat = is_flat && drop == 0;
    drops(p) = drop * tree.scale(p);
  }
  if (is_flat) return {drops, 0};
  dense_vector q = response_.factor.triangularView<Eigen::Lower>().solve(drops);
  const wide residual = 2 * rounding_of(tree.size()) * factor_norm_ * length_of(q).upper + DBL_MIN;
  return {std::move(q), widen(response_.inverse_norm * residual)};
}

// R' times the branches' fluxes. A root takes whatever balances its tree.
reduced_model_data::whitened reduced_model_data::from_loads(balls loads) const {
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

error_bounds reduced_model_data::bound(const values& y, const load_parts& parts) const {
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
  if (q.radius == 0 && p.radius == 0 && parts.rest_norm == 0) return {};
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
  const wide_interval miss = norm_of(q.value - p.value);
  const wide coarse_norm = is_guessed ? narrow(norm_of(q.value + p.value).lower - miss.upper) / 2
                                      : norm_of(p.value).lower;
  const wide upper = widen(miss.upper + parts.rest_norm);
  return {is_guessed ? 0 : round_down(narrow(miss.lower - parts.rest_norm)), round_up(upper),
          round_up(widen(upper * response_.norm_factor / narrow(coarse_norm - parts.rest_norm)))};
}

reduced_answer reduced_model_data::answer(const values& load, bool balance) const {
  const default_rounding guard;
  net_.check_load(load, balance);
  load_parts parts = local_.split(load);
  if (parts.rest_norm > 0) parts.rest_norm = widen(parts.rest_norm * response_.rest_factor);
  values totals;
  take_centres(parts.totals, totals, 1);
  values y = solver_.solve(totals);
  // The large graph's potentials have mean zero over the vertices, not over the aggregates.
  coarse_.remove_means(y, sizes_);
  coarse_.impose(y);
  return {{y.begin(), y.end()}, {totals.begin(), totals.end()}, bound(y, parts)};
}

wide reduced_model_data::residual_of(const reduced_answer& answer) const {
  const values load(answer.load.begin(), answer.load.end());
  balls residual;
  balanced_load(coarse_, load)
      .residual(values(answer.potential.begin(), answer.potential.end()), residual, 1);
  const whitened p = from_loads(std::move(residual));
  if (p.radius == 0) return 0;
  return widen((length_of(p.value).upper + p.radius) * root(1 + wide{response_.radius}));
}

double reduced_model_data::miss_of(const reduced_answer& answer, const values& exact) const {
  const default_rounding guard;
  values miss;
  take_centres(shares().means_of(local_.aggregates(), exact), miss, 1);
  for (std::size_t a = 0; a < miss.size(); ++a) miss[a] -= answer.potential[a];
  return static_cast<double>(length_of(from_potential(miss).value).upper);
}

reduced_answer answer_load(const reduced_model_data& model, const values& load, bool balance) {
  const default_rounding guard;
  values spare;
  reduced_answer answer = model.answer(model.plain_load(load, spare), balance);
  answer.error = with_drift(answer.error, 0);
  return answer;
}

double miss_of(const reduced_model_data& model, const reduced_answer& answer, const values& exact) {
  return model.miss_of(answer, exact);
}

}  // namespace hypercircle::detail
