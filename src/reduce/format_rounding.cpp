#include "reduce/format_rounding.hpp"

namespace hypercircle::detail {
namespace {

// An inversion or a change of units, its reversal, and a reader that is not exact to the last bit.
constexpr double conversion_rounding = 4 * DBL_EPSILON;

// The root of a resistance is a norm of the dipole, so those of the branches on a path bound it.
class path_lengths {
 public:
  path_lengths(const measured_response& measured, double response_upper)
      : tree_(measured.tree), branch_(tree_.size(), 0) {
    const wide stretch = root(wide{response_upper} * (1 + wide{measured.radius}));
    for (index p = 0; p < tree_.size(); ++p) {
      if (!tree_.is_root(p))
        branch_[p] = widen(stretch * norm_above(measured.factor.row(p)) / tree_.scale(p));
    }
  }

  wide between(index a, index b) const {
    wide length = 0;
    for (index p = tree_.place[a], q = tree_.place[b]; p != q;) {
      index& later = p > q ? p : q;
      length += branch_[later];
      later = tree_.parent[later];
    }
    return length;
  }

  // Without a leak, whoever solves may put any vertex of the component at 0.
  std::vector<wide> reaches(index aggregates) const {
    std::vector<wide> to_root(tree_.size(), 0);
    std::vector<wide> longest = to_root;
    for (index p = 0; p < tree_.size(); ++p) {
      if (!tree_.is_root(p)) to_root[p] = to_root[tree_.parent[p]] + branch_[p];
      longest[tree_.root[p]] = std::max(longest[tree_.root[p]], to_root[p]);
    }
    std::vector<wide> reach;
    for (index a = 0; a < aggregates; ++a) {
      const index top = tree_.root[tree_.place[a]];
      reach.push_back(to_root[tree_.place[a]] + (tree_.node[top] == aggregates ? 0 : longest[top]));
    }
    return reach;
  }

 private:
  const node_tree& tree_;
  std::vector<wide> branch_;
};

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

format_rounding::format_rounding(const network& reduced, const measured_response& measured,
                                 const interval& response, reduced_format format)
    : net_(reduced), response_(response) {
  if (format == reduced_format::circuit) round_weights();
  if (format == reduced_format::laplacian ||
      (format == reduced_format::matrix_market && (net_.has_leaks() || net_.is_signed())))
    round_diagonal();
  if (changes_.empty()) return;
  const path_lengths lengths(measured, response.upper);
  reach_ = lengths.reaches(net_.size());
  wide sum = 0;
  for (const auto& [a, b, change] : changes_) {
    const wide length = b == none ? reach_[a] : lengths.between(a, b);
    sum += length * length * change;
  }
  share_ = round_up(sum * 1.001);
}

// The matrix may be read to the letter, or by our own rules, which take an excess at the level of
// rounding for none. That level is up to twice (degree + 2) roundoffs; see row_rules.
void format_rounding::round_diagonal() {
  const double roundoff = has_single_weights(net_.rows()) ? FLT_EPSILON : DBL_EPSILON;
  for (index a = 0; a < net_.size(); ++a) {
    const double leak = std::abs(net_.leak(a));
    deep_sum lost({net_.diagonal(a), -net_.leak(a), 0});
    double size = leak;
    net_.rows().neighbours(a, [&](index /*b*/, double weight) {
      lost.add(-weight);
      size += std::abs(weight);
    });
    const bool may_vanish = leak <= 4 * (net_.rows().degree(a) + 2) * roundoff * size;
    const double change =
        std::abs(lost.centre()) + lost.error_bound() + (may_vanish ? leak : DBL_EPSILON * leak);
    if (change != 0) changes_.push_back({a, none, change});
  }
}

void format_rounding::round_weights() {
  of_values_ = conversion_rounding;
  const auto change_of = [](double weight) {
    const bool has_inverse = std::isnormal(weight) && std::isnormal(1 / weight);
    return std::abs(weight) * (has_inverse ? conversion_rounding : 1) + DBL_TRUE_MIN;
  };
  net_.rows().each_edge([&](index /*e*/, index a, index b, double weight) {
    changes_.push_back({a, b, change_of(weight)});
  });
  for (index a = 0; a < net_.size(); ++a) {
    if (net_.leak(a) != 0) changes_.push_back({a, none, change_of(net_.leak(a))});
  }
}

interval format_rounding::response(double tolerance) const {
  const double share = std::max(share_, rounding_room * tolerance);
  return {round_down(narrow(response_.lower / (1 + wide{share}))),
          share < 1 ? round_up(widen(response_.upper / (1 - wide{share}))) : infinity};
}

// L^+ <= upper S, so the root of `upper` leads from S to L^+, and again from L to S^+.
wide format_rounding::drift(const values& y, const values& load, const wide& residual) const {
  const wide stretch = root(response_.upper);
  wide dual = residual == 0 ? 0 : stretch * residual;
  const double largest = largest_magnitude(y, 1);
  wide square = 0;
  for (const auto& [a, b, change] : changes_) {
    const double shift = net_.floats(net_.components().of[a]) ? largest : 0;
    const wide drop = b == none ? wide{std::abs(y[a])} + shift : wide{y[a]} - y[b];
    square += drop * drop * change;
  }
  if (square != 0) dual += root(square * share_);
  for (index a = 0; of_values_ > 0 && !changes_.empty() && a < net_.size(); ++a) {
    wide size = std::abs(net_.leak(a));
    net_.rows().neighbours(a, [&](index /*b*/, double weight) { size += std::abs(weight); });
    if (net_.is_fixed(a)) dual += 4 * root(size) * of_values_ * std::abs(y[a]);
    if (load[a] != 0) dual += 2 * reach_[a] * of_values_ * std::abs(load[a]);
  }
  if (dual == 0) return 0;
  return share_ < 1 && dual < infinity ? 1.001 * stretch * dual / (1 - wide{share_}) : infinity;
}

}  // namespace hypercircle::detail
