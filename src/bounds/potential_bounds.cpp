#include "bounds/potential_bounds.hpp"

#include <hypercircle/detail/graph/components.hpp>

#include "bounds/weak_parts.hpp"

namespace hypercircle::detail {
namespace {

// The weak parts' own rounding is about this share of the potentials.
constexpr double finest_weak_share = 1e-13;

// A graph this small may be cut everywhere. Others are cut only above the usual resistance, or
// where that is too costly, this many times above it.
constexpr index always_affordable = 400;
constexpr double few_cuts = 1e6;

// Bounds the drop corrections at each vertex.
values drop_rounding(const network& net, const values& v) {
  auto [first, second] = net.drop_corrections(v);
  for (index i = 0; i < net.size(); ++i)
    first[i] = (std::abs(first[i]) + std::abs(second[i])) * (1 + 4 * DBL_EPSILON);
  return std::move(first);
}

rooted_values along_paths(const problem& p, const values& v, const values& z, double remainder) {
  rooted_values x{values(v.size()), path_resistances(p.basis.tree)};
  const values rounding = p.has_drops() ? drop_rounding(p.net, v) : values{};
  for (index i = 0; i < p.net.size(); ++i) {
    const exact_pair sum = two_sum(v[i], z[i]);
    const bool is_exact = remainder == 0 || x.radius[i] == 0;
    const double own = is_exact ? 0 : remainder * std::sqrt(x.radius[i]) + DBL_TRUE_MIN;
    const double lost = std::abs(sum.low) + (rounding.empty() ? 0 : rounding[i]);
    const bool is_usable = std::isfinite(sum.low);
    x.centre[i] = is_usable ? sum.high : 0;
    x.radius[i] = is_usable ? (own + lost) * (1 + 4 * DBL_EPSILON) : infinity;
  }
  return x;
}

// About the size of the potentials, unmoved by a few wild values.
double usual_size(const rooted_values& x) {
  values sizes(x.centre.size());
  double surely = 0;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    sizes[i] = std::abs(x.centre[i]);
    surely = std::max(surely, sizes[i] - x.radius[i]);
  }
  const auto middle = sizes.begin() + static_cast<std::ptrdiff_t>(sizes.size() / 2);
  std::nth_element(sizes.begin(), middle, sizes.end());
  return std::max(surely, *middle);
}

// The lower the cut, the narrower the intervals, and the more clusters there are to solve. Even
// wide ones come with better values, which are returned, and from which the iteration can go on.
values narrow_weak_parts(const problem& p, const values& v, const values& z, double remainder,
                         double wanted, rooted_values& x) {
  const double ratio = std::min(wanted / (4 * remainder), 1e140);
  const double sure = ratio * ratio / p.net.size();
  const double usual = p.net.size() <= always_affordable ? 0 : p.basis.usual_resistance;
  std::optional<rooted_values> weak = solve_weak_parts(p, v, z, remainder, std::max(sure, usual));
  if (!weak && sure < few_cuts * usual)
    weak = solve_weak_parts(p, v, z, remainder, few_cuts * usual);
  if (!weak) return x.centre;
  for (index i = 0; i < p.net.size(); ++i) {
    if (!(weak->radius[i] < x.radius[i])) continue;
    x.centre[i] = weak->centre[i];
    x.radius[i] = weak->radius[i];
  }
  return std::move(weak->centre);
}

// A connected set with no load has its potentials between those around it.
template <class IsInside>
void apply_maximum_principle(const problem& p, potential_bounds& b, const IsInside& is_inside) {
  const network& net = p.net;
  const partition sets = connected_parts(
      net.skeleton(), [&](index i, index j) { return is_inside(i) && is_inside(j); });
  std::vector<interval> around(sets.count, {infinity, -infinity});
  for (index i = 0; i < net.size(); ++i) {
    if (!is_inside(i)) continue;
    interval& range = around[sets.of[i]];
    const auto include = [&](double lower, double upper) {
      range = {std::min(range.lower, lower), std::max(range.upper, upper)};
    };
    net.skeleton().neighbours(i, [&](index j, double /*weight*/) {
      if (!is_inside(j)) include(b.lower[j], b.upper[j]);
    });
    if (net.leak(i) > 0) include(0, 0);
    const double load = p.load.given()[i];
    const bool is_shifted =
        p.load.negated_mean_at(i).error_bound() != 0 || p.load.negated_mean_at(i).centre() != 0;
    if (load > 0 || is_shifted) range.upper = infinity;
    if (load < 0 || is_shifted) range.lower = -infinity;
  }
  for (index i = 0; i < net.size(); ++i) {
    const interval range = around[sets.of[i]];
    if (range.lower > range.upper) continue;
    b.lower[i] = std::max(b.lower[i], range.lower);
    b.upper[i] = std::min(b.upper[i], range.upper);
  }
}

void shift_to_mean_zero(const network& net, potential_bounds& b) {
  const balanced_load lower(net, b.lower);
  const balanced_load upper(net, b.upper);
  for (index i = 0; i < net.size(); ++i) {
    const auto shifted = [](double x, const ball& by) {
      if (by.centre() == 0 && by.error_bound() == 0) return x;
      return just_above(x + just_above(by.centre() + by.error_bound()));
    };
    const double low = -shifted(-b.lower[i], upper.negated_mean_at(i).negated());
    b.upper[i] = shifted(b.upper[i], lower.negated_mean_at(i));
    b.lower[i] = low;
  }
  net.remove_means(b.best);
}

// What the rounding of summed weights can do to a potential. Each rounded edge acts as a battery of
// a share d of its drop, and a path meets fewer edges than there are vertices.
double drift_of_values(const problem& p, const certificate& c, double largest) {
  if (c.rounding == 0) return 0;
  const double by_norm = round_up(widen(c.drift() * p.basis.sqrt_resistance));
  return c.is_signed ? by_norm
                     : std::min(by_norm, just_above(8 * c.rounding * p.net.size() * largest));
}

}  // namespace

double potential_bounds::error_at(const values& v, index i) const {
  const double error = std::max(v[i] - lower[i], upper[i] - v[i]);
  return error == 0 ? 0 : just_above(error);
}

double potential_bounds::largest_error(const values& v) const {
  double largest = 0;
  for (index i = 0; i < count_of(v); ++i) largest = std::max(largest, error_at(v, i));
  return largest;
}

double potential_bounds::largest_potential() const {
  double largest = 0;
  for (std::size_t i = 0; i < lower.size(); ++i) largest = std::max({largest, lower[i], -upper[i]});
  return largest;
}

potential_bounds enclose_potential(const problem& p, const values& v, const values& z,
                                   const certificate& c, double tolerance) {
  const network& net = p.net;
  if (net.size() == 0) return {};
  const double remainder = round_up(c.remainder);
  rooted_values x = along_paths(p, v, z, remainder);
  const double size = usual_size(x);
  const double wanted = std::max(tolerance / 8, finest_weak_share) * size;
  const bool has_maximum_principle = !c.is_signed && !p.has_drops();
  const bool is_wide = has_maximum_principle && largest_magnitude(x.radius, p.threads) > wanted;
  values best = is_wide ? narrow_weak_parts(p, v, z, remainder, wanted, x) : x.centre;

  potential_bounds b{x.centre, x.centre, std::move(best)};
  for (index i = 0; i < net.size(); ++i) {
    if (x.radius[i] == 0) continue;
    b.lower[i] = just_below(x.centre[i] - x.radius[i]);
    b.upper[i] = just_above(x.centre[i] + x.radius[i]);
  }
  if (is_wide) apply_maximum_principle(p, b, [&](index i) { return x.radius[i] > wanted; });
  for (index i = 0; i < net.size(); ++i)
    b.best[i] = std::min(std::max(b.best[i], b.lower[i]), b.upper[i]);
  shift_to_mean_zero(net, b);

  const double drift = drift_of_values(
      p, c, std::max(largest_magnitude(b.lower, p.threads), largest_magnitude(b.upper, p.threads)));
  for (index i = 0; drift > 0 && i < net.size(); ++i) {
    if (net.is_fixed(i)) continue;
    b.lower[i] = just_below(b.lower[i] - drift);
    b.upper[i] = just_above(b.upper[i] + drift);
  }
  // This holds for the weights as they were given too.
  if (has_maximum_principle)
    apply_maximum_principle(p, b, [&](index i) { return !net.is_fixed(i); });
  for (index i = 0; i < net.size(); ++i)
    b.best[i] = std::min(std::max(b.best[i], b.lower[i]), b.upper[i]);
  net.impose(b.best, p.fixed_scale);
  return b;
}

double error_by_reach(const problem& p, const values& v, const certificate& c) {
  double mean = 0;
  const balanced_load centred(p.net, v);
  for (const ball& shift : centred.negated_means()) {
    if (!std::isfinite(shift.error_bound())) return infinity;
    mean = std::max(mean, std::abs(shift.centre()) + shift.error_bound());
  }
  // The drop corrections move a vertex, and the mean.
  if (p.has_drops()) mean += 2 * largest_magnitude(drop_rounding(p.net, v), p.threads);
  const wide error = c.error.upper + c.drift();
  return round_up(
      widen(mean * (1 + 2 * DBL_EPSILON) + (error == 0 ? 0 : error * p.basis.sqrt_resistance)));
}

}  // namespace hypercircle::detail
