#include "reduce/model/format_rounding.hpp"

#include "arithmetic/sums.hpp"
#include "graph/ground.hpp"
#include "graph/norms.hpp"

namespace hypercircle::detail {
namespace {

// An inversion or a change of units, its reversal, and a reader that is not exact to the last bit.
constexpr double conversion_rounding = 4 * DBL_EPSILON;

bool has_single_weights(const graph_data& graph) {
  return !graph.weights.empty() &&
         std::all_of(graph.weights.begin(), graph.weights.end(),
                     [](double w) { return std::abs(w) <= FLT_MAX && w == static_cast<float>(w); });
}

}  // namespace

error_bounds with_drift(const error_bounds& error, const wide& drift) {
  if (error.upper == 0 && drift == 0) return error;
  const wide room = std::max(drift, wide{error.upper} * rounding_room);
  const wide upper = widen(error.upper + room);
  return {round_down(narrow(error.lower - room)), round_up(upper),
          round_up(widen(upper / error.upper * error.relative_upper))};
}

format_rounding::format_rounding(const network& reduced, const node_paths& paths,
                                 const interval& response, reduced_format format)
    : net_(reduced), paths_(paths), response_(response) {
  if (format == reduced_format::circuit || format == reduced_format::any) round_weights();
  if (format == reduced_format::laplacian || format == reduced_format::any ||
      (format == reduced_format::matrix_market && (net_.has_leaks() || net_.is_signed())))
    round_diagonal();
  if (changes_.empty()) return;
  wide sum = 0;
  for (const auto& [a, b, change] : changes_) {
    const wide length = b == net_.size() ? paths.to_ground(a) : paths.between(a, b);
    sum += length * length * change;
  }
  fraction_ = round_up(sum * safety_factor);
}

// The matrix may be read to the letter, or by our own rules, which take an excess at the level of
// rounding for none. That level is up to twice (degree + 2) roundoffs; see row_rules.
void format_rounding::round_diagonal() {
  const double roundoff = has_single_weights(net_.rows()) ? FLT_EPSILON : DBL_EPSILON;
  for (index a = 0; a < net_.size(); ++a) {
    const double leak = std::abs(net_.leak(a));
    deep_sum lost({net_.diagonal(a), -net_.leak(a), 0});
    net_.rows().neighbours(a, [&](index /*b*/, double weight) { lost.add(-weight); });
    const bool may_vanish =
        leak <= 4 * (net_.rows().degree(a) + 2) * roundoff * net_.absolute_diagonal(a);
    const double change =
        std::abs(lost.centre()) + lost.error_bound() + (may_vanish ? leak : DBL_EPSILON * leak);
    if (change != 0) changes_.push_back({a, net_.size(), change});
  }
}

void format_rounding::round_weights() {
  of_values_ = conversion_rounding;
  const auto change_of = [](double weight) {
    const bool has_inverse = std::isnormal(weight) && std::isnormal(1 / weight);
    return std::abs(weight) * (has_inverse ? conversion_rounding : 1) + DBL_TRUE_MIN;
  };
  each_edge_and_leak(net_, [&](index a, index b, double weight) {
    changes_.push_back({a, b, change_of(weight)});
  });
}

interval format_rounding::response(double tolerance) const {
  const double fraction = std::max(fraction_, rounding_room * tolerance);
  if (response_.lower < 0) return response_;
  return {round_down(narrow(response_.lower / (1 + wide{fraction}))),
          fraction < 1 ? round_up(widen(response_.upper / (1 - wide{fraction}))) : infinity};
}

wide format_rounding::difference_across(const arc& change, const values& y, double largest) const {
  if (change.to != net_.size()) return magnitude(wide{y[change.from]} - y[change.to]);
  const bool floats = net_.floats(net_.components().of[change.from]);
  return wide{std::abs(y[change.from])} + (floats ? largest : 0);
}

// L^+ <= upper S, so the root of `upper` leads from the norm of L to that of S^+.
wide format_rounding::drift(const values& y, const values& load, const wide& solve_error) const {
  wide dual = solve_error;
  const double largest = largest_magnitude(y, 1);
  wide square = 0;
  for (const arc& change : changes_) {
    const wide difference = difference_across(change, y, largest);
    square += difference * difference * change.weight;
  }
  if (square != 0) dual += root(square * fraction_);
  for (index a = 0; of_values_ > 0 && !changes_.empty() && a < net_.size(); ++a) {
    if (net_.is_fixed(a)) dual += 4 * root(net_.absolute_diagonal(a)) * of_values_ * std::abs(y[a]);
    if (load[a] != 0) dual += 2 * paths_.to_ground(a) * of_values_ * std::abs(load[a]);
  }
  if (dual == 0) return 0;
  return fraction_ < 1 && dual < infinity
             ? safety_factor * root(response_.upper) * dual / (1 - wide{fraction_})
             : infinity;
}

// Each change is a source and a sink of its own size, and no edge carries more than those. A leak
// that the diagonal loses could change more than that.
double format_rounding::flux_drift(const values& y, const values& load) const {
  const double largest = largest_magnitude(y, 1);
  wide sum = 0;
  for (const arc& change : changes_) {
    if (change.to == net_.size() && net_.leak(change.from) != 0 &&
        !(change.weight < net_.leak(change.from) / 4))
      return infinity;
    sum += difference_across(change, y, largest) * change.weight;
  }
  for (index a = 0; of_values_ > 0 && a < net_.size(); ++a)
    sum += of_values_ *
           (net_.is_fixed(a) ? net_.absolute_diagonal(a) * std::abs(y[a]) : std::abs(load[a]));
  return round_up(4 * sum);
}

double format_rounding::leak_drift() const {
  wide sum = 0;
  for (const arc& change : changes_) sum += change.to == net_.size() ? change.weight : 0;
  return round_up(widen(sum));
}

}  // namespace hypercircle::detail
