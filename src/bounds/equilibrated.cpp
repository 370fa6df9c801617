#include "bounds/equilibrated.hpp"

namespace hypercircle::detail {
namespace {

// The square root of a + b, for a that is not negative and b of either sign. NaN gives the
// trivial bound.
wide root_below(const wide& a, const wide& b) {
  return narrow(root(narrow(narrow(a) + b)));
}
wide root_above(const wide& a, const wide& b) {
  const wide sum = widen(a) + b;
  return sum <= 0 ? 0 : sum < infinity ? widen(root(sum)) : infinity;
}

// For y with the residual r and |u - y| <= remainder: with zero fixed values,
// |u|^2 = |y|^2 + 2 (y, r) + |u - y|^2; with no load, |u|^2 = |y|^2 - |u - y|^2.
wide_interval solution_norm(const load_kind& kind, const wide_interval& norm,
                            const wide_interval& with_residual, const wide& remainder) {
  wide_interval result{0, infinity};
  intersect(result, within(norm, remainder));
  const wide low = norm.lower * norm.lower;
  const wide high = norm.upper * norm.upper;
  if (kind.is_homogeneous) {
    intersect(result, {root_below(low, 2 * with_residual.lower),
                       root_above(high + remainder * remainder, 2 * with_residual.upper)});
  } else if (kind.is_unloaded) {
    intersect(result, {root_below(low, -widen(remainder * remainder)), norm.upper});
  }
  return result;
}

certificate with_remainder(const certificate_basis& basis, const sweep_sums& sums) {
  certificate c;
  c.is_signed = basis.negative_part.has_value();
  c.rounding = sums.weight_rounding / basis.gap;
  c.remainder = widen(sums.t.norm / basis.gap);
  return c;
}

// With e = u - v, u'Au = v'Av + 2 v'Ae + e'Ae, and v'Av is |v|^2 less twice its negative part.
// `has_residual` says that the sums are those of v alone, with zero fixed values.
void bound_signed(certificate& c, const sweep_sums& sums, const wide_interval& negative,
                  bool has_residual) {
  const wide_interval& v_norm = sums.v_norm;
  intersect(c.error, within(sums.z_norm, c.remainder));
  intersect(c.solution, within(v_norm, c.error.upper));
  wide_interval change{-2 * v_norm.upper * c.error.upper, 2 * v_norm.upper * c.error.upper};
  wide slack = c.error.upper * c.error.upper;
  if (has_residual) {
    change = {2 * sums.t.with_v.lower, 2 * sums.t.with_v.upper};
    slack = sums.t.norm * c.error.upper;
  }
  slack = widen(slack) +
          64 * wide_epsilon *
              (v_norm.upper * v_norm.upper + magnitude(change.lower) + magnitude(change.upper));
  intersect(
      c.energy,
      {v_norm.lower * v_norm.lower - 2 * negative.upper * negative.upper + change.lower - slack,
       v_norm.upper * v_norm.upper - 2 * negative.lower * negative.lower + change.upper + slack});
}

}  // namespace

certificate certificate_of(const certificate_basis& basis, const load_kind& kind,
                           const sweep_sums& sums, const wide_interval& on_negative_part) {
  certificate c = with_remainder(basis, sums);
  if (c.is_signed) {
    bound_signed(c, sums, on_negative_part, kind.is_homogeneous);
  } else {
    c.error.upper = sums.t.norm;
    c.solution = solution_norm(kind, sums.v_norm, sums.t.with_v, sums.t.norm);
  }
  return c;
}

problem::problem(const network& on, const certificate_basis& shared, const values& given,
                 double scale, int thread_count)
    : problem(on, shared, balanced_load(on, given), scale, thread_count, nullptr) {}

problem::problem(const network& on, const certificate_basis& shared, balanced_load given,
                 double scale, int thread_count, const other_subdomains* rest)
    : net(on),
      basis(shared),
      load(std::move(given)),
      fixed_scale(scale),
      threads(thread_count),
      others(rest) {
  is_homogeneous = !has_drops();
  for (index i = 0; net.has_fixed() && scale != 0 && is_homogeneous && i < net.size(); ++i)
    is_homogeneous = !net.is_fixed(i) || net.fixed_value(i) == 0;
  for (index i = 0; is_unloaded && i < net.size(); ++i)
    is_unloaded = load.given()[i] == 0 || net.is_fixed(i);
}

template <class Sum>
array<Sum>& equilibrator::stored() {
  if (!std::holds_alternative<array<Sum>>(store_)) store_.emplace<array<Sum>>();
  return std::get<array<Sum>>(store_);
}

template <class Sum>
void equilibrator::subtract_drop_corrections(const values& v, array<Sum>& residual) {
  drop_rounding_ = 0;
  for (const values& part : p_.net.drop_corrections(v))
    drop_rounding_ =
        widen(drop_rounding_ + subtract_laplacian(p_.net, part, residual, p_.threads).upper);
}

wide_interval equilibrator::with_drop_rounding(const wide_interval& norm) const {
  return drop_rounding_ == 0 ? norm : within(norm, drop_rounding_);
}

certificate equilibrator::corrected(const values& v, const values& z,
                                    const sweep_sums& sums) const {
  const auto& [v_norm, z_norm, t, weight_rounding] = sums;
  const auto norm_with_z = [&] {
    return with_drop_rounding(norm_bounds(p_.net, v, 1, z, p_.threads));
  };
  certificate c = with_remainder(p_.basis, sums);
  if (c.is_signed) {
    bound_signed(c, sums, with_drop_rounding(norm_bounds(*p_.basis.negative_part, v, p_.threads)),
                 false);
    intersect(c.solution, within(norm_with_z(), c.remainder));
    return c;
  }
  // (u - v, z)_A / |z| = |z| + (z, r) / |z| bounds the error from below.
  const wide projection = narrow(narrow(z_norm.lower * z_norm.lower) + t.with_z.lower);
  intersect(c.error,
            {narrow(projection / z_norm.upper),
             root_above(z_norm.upper * z_norm.upper + t.norm * t.norm, 2 * t.with_z.upper)});
  intersect(c.solution, within(v_norm, c.error.upper));
  if (c.solution.upper <= 1.01 * c.solution.lower) return c;
  // The candidate is far from u, so v + z says more about |u|.
  const wide rounding = 2 * wide_epsilon *
                        (magnitude(t.with_v.lower) + magnitude(t.with_v.upper) +
                         magnitude(t.with_z.lower) + magnitude(t.with_z.upper));
  const wide_interval both{t.with_v.lower + t.with_z.lower - rounding,
                           t.with_v.upper + t.with_z.upper + rounding};
  intersect(c.solution, solution_norm(p_, p_.whole_norm(norm_with_z()), both, t.norm));
  return c;
}

template <class Sum>
certificate equilibrator::attempt(const values& v, const values& z, values* residual,
                                  bool& is_blurred) {
  array<Sum>& r = stored<Sum>();
  sweep_sums sums;
  sums.weight_rounding = p_.net.weight_rounding();
  sums.v_norm = p_.load.residual(v, r, p_.threads);
  if (p_.has_drops()) subtract_drop_corrections(v, r);
  sums.v_norm = with_drop_rounding(sums.v_norm);
  if (!z.empty()) sums.z_norm = subtract_laplacian(p_.net, z, r, p_.threads);
  gather_groups(p_.net, r);
  if (residual != nullptr) take_centres(r, *residual, p_.threads);
  if (p_.others != nullptr) p_.others->bring_in(store_);
  sums.t = route(p_.basis.tree, r, v, z);
  if (p_.others != nullptr) sums = p_.others->whole(sums);
  is_blurred = sums.t.is_blurred();
  const std::optional<network>& negative = p_.basis.negative_part;
  certificate c =
      !z.empty()
          ? corrected(v, z, sums)
          : certificate_of(p_.basis, p_, sums,
                           negative ? with_drop_rounding(norm_bounds(*negative, v, p_.threads))
                                    : wide_interval{});
  c.error = with_drop_rounding(c.error);
  return c;
}

certificate equilibrator::certify(const values& v, values& z, values* residual,
                                  const judge& is_enough) {
  if (!z.empty()) p_.net.impose(z, 0);
  for (bool is_blurred = false;; ++precision_) {
    const certificate c = precision_ == 0   ? attempt<rough_sum>(v, z, residual, is_blurred)
                          : precision_ == 1 ? attempt<ball>(v, z, residual, is_blurred)
                                            : attempt<deep_sum>(v, z, residual, is_blurred);
    if (!p_.net.admits(v, p_.fixed_scale)) return {};
    if (!is_blurred || precision_ == 2 || is_enough(c)) return c;
  }
}

// Since |A| <= 2 diag(|A|), |u - v|^2 >= sum of r_i^2 / (2 |A|_ii), over the vertices with no
// short.
wide equilibrator::local_lower_bound(const values& v) {
  balls& r = stored<ball>();
  p_.load.residual(v, r, p_.threads);
  const graph_data& rows = p_.net.skeleton();
  values least(r.size(), 0.0);
  for (index i = 0; i < p_.net.size(); ++i) {
    double diagonal = std::abs(p_.net.leak(i));
    rows.neighbours(i, [&](index /*j*/, double weight) { diagonal += weight; });
    const double term = (std::abs(r[i].centre()) - r[i].error_bound()) / std::sqrt(2 * diagonal);
    if (term > DBL_MIN && term < infinity) least[i] = term;
  }
  const double unit = unit_for(largest_magnitude(least, p_.threads));
  double square = 0;
  for (const double term : least)
    square += unit * term > 1e-100 ? (unit * term) * (unit * term) : 0;
  const wide own = root(square) / unit * (1 - 2 * (p_.net.size() + 8.0) * DBL_EPSILON);
  return p_.whole_norm({own, own}).lower;
}

balls equilibrator::branch_fluxes(const values& v, const values& z) {
  bool is_blurred = false;
  if (precision_ < 2) {
    attempt<ball>(v, z, nullptr, is_blurred);
    return stored<ball>();
  }
  attempt<deep_sum>(v, z, nullptr, is_blurred);
  balls rounded;
  for (const deep_sum& flux : stored<deep_sum>()) rounded.push_back(flux.rounded());
  return rounded;
}

}  // namespace hypercircle::detail
