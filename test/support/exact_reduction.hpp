// The response of aggregates and that of a reduced graph, in exact fractions.

#ifndef HYPERCIRCLE_TEST_SUPPORT_EXACT_REDUCTION_HPP
#define HYPERCIRCLE_TEST_SUPPORT_EXACT_REDUCTION_HPP

#include "support/exact.hpp"

namespace support {

template <class Number>
void add_conductance(dense_matrix<Number>& a, std::size_t i, std::size_t j, double weight) {
  a[i][i] += Number(weight);
  a[j][j] += Number(weight);
  a[i][j] -= Number(weight);
  a[j][i] -= Number(weight);
}

inline rational product_of(const rationals& a, const rationals& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), rational(0));
}

/// One of 20 combinations. The decades are left to a later digit.
inline problem_shape shape_for(seed_digits& digits, unsigned most_vertices) {
  problem_shape shape{most_vertices};
  shape.negative = digits.flag();
  shape.shorts = digits.flag();
  const unsigned boundary =
      digits.below(5);  // none; or fixed values, with leaks and repeats or not
  shape.grounded = boundary < 4;
  shape.leaks = boundary % 2 == 1;
  shape.repeats_fixed = boundary / 2 == 1;
  return shape;
}

enum class response_kind { measured, sampled };

/// reduce, which ends its splitting after so many steps. It can be made to treat a small graph as a
/// large one.
inline hc::reduced_model<pipe_graph> reduced(const random_problem& p,
                                             const std::vector<numbers>& loads, labels& aggregate,
                                             const hc::reduction_options& options,
                                             std::size_t steps, response_kind kind) {
  const hc::reduction_visitor visitor = [&](const hc::reduction_progress& now) {
    return now.stage != hc::reduction_stage::aggregates || steps-- > 0;
  };
  std::vector<const double*> maps;
  maps.reserve(loads.size());
  for (const numbers& load : loads) maps.push_back(load.data());
  if (kind == response_kind::measured)
    return hc::reduce(p.g, p.signed_weight(), maps, aggregate.data(), options, visitor);
  const hc::detail::numbering number(p.g);
  hc::detail::reduced_network found = hc::detail::reduce_with_guarantee(
      make_network(number, p.signed_weight(), hc::detail::signs::any), number.read_all(maps),
      {options, visitor, hc::detail::compress_labels(aggregate), nullptr, 0});
  aggregate.assign(found.aggregates.of.begin(), found.aggregates.of.end());
  return hc::detail::model_access::make<hc::reduced_model<pipe_graph>>(std::move(found), number);
}

// Nodes are the aggregates and the ground. The loads of the basis each take a unit from a node to
// the last of its component; S and L^+ are written in that basis.
class exact_reduction {
 public:
  exact_reduction(const random_problem& p, const labels& aggregate, const numbers& shares,
                  const hc::reduction& model)
      : ground_(num_vertices(model.graph)), spread_(ground_ + 1, rationals(p.size + 1)) {
    // A group is one vertex, and so are the fixed vertices of an aggregate.
    labels place = p.group;
    numbers weight = shares;
    labels first_fixed(ground_, p.size);
    for (std::size_t v = 0; v < p.size; ++v) {
      const auto fixes = [&](const auto& entry) { return p.group[entry.first] == p.group[v]; };
      if (std::none_of(p.conditions.fixed.begin(), p.conditions.fixed.end(), fixes)) continue;
      place[v] = first_fixed[aggregate[v]] = std::min(first_fixed[aggregate[v]], v);
      weight[v] = place[v] == v ? 1 : 0;
    }
    for (std::size_t v = 0; v < p.size; ++v) {
      if (first_fixed[aggregate[v]] != p.size && first_fixed[aggregate[v]] != v) weight[v] = 0;
    }
    spread_[ground_][p.size] = 1;
    for (std::size_t a = 0; a < ground_; ++a) {
      rational total = 0;
      for (std::size_t v = 0; v < p.size; ++v) total += aggregate[v] == a ? weight[v] : 0;
      if (total == 0) total = static_cast<int>(std::count(aggregate.begin(), aggregate.end(), a));
      bool is_even = true;
      for (std::size_t v = 0; v < p.size; ++v)
        is_even = is_even && !(aggregate[v] == a && weight[v] > 0);
      for (std::size_t v = 0; v < p.size; ++v) {
        if (aggregate[v] == a) spread_[a][place[v]] += (is_even ? 1 : weight[v]) / total;
      }
    }

    dense_matrix<rational> fine(p.size + 1, rationals(p.size + 1));
    for (const auto& [i, j, w] : p.list) add_conductance(fine, place[i], place[j], w);
    for (const auto& [v, leak] : p.conditions.leaks) add_conductance(fine, place[v], p.size, leak);
    dense_matrix<rational> coarse(ground_ + 1, rationals(ground_ + 1));
    dense_matrix<rational> sizes = coarse;
    const auto add_edge = [&](std::size_t a, std::size_t b, double weight) {
      add_conductance(coarse, a, b, weight);
      add_conductance(sizes, a, b, std::abs(weight));
    };
    for (const auto e : boost::make_iterator_range(edges(model.graph)))
      add_edge(source(e, model.graph), target(e, model.graph), get(weights(model.graph), e));
    for (const auto& [a, leak] : model.conditions.leaks) add_edge(a, ground_, leak);

    const labels last = last_of_components(coarse);
    std::vector<rationals> fine_loads;
    std::vector<rationals> coarse_loads;
    for (std::size_t a = 0; a <= ground_; ++a) {
      if (last[a] == a) continue;
      rationals& load = fine_loads.emplace_back(spread_[a]);
      for (std::size_t v = 0; v <= p.size; ++v) load[v] -= spread_[last[a]][v];
      coarse_loads.emplace_back(ground_ + 1)[a] = 1;
      coarse_loads.back()[last[a]] = -1;
    }
    response_ = energies(fine, fine_loads);
    reduced_ = energies(coarse, coarse_loads);
    basis_ = coarse_loads;
    is_definite_ = is_semidefinite(response_);
    measure_ = is_definite_ ? response_ : energies(sizes, coarse_loads);
  }

  bool response_is_within(const hc::interval& range) const {
    if (!is_definite_) return answers_are_within(std::max(1 - range.lower, range.upper - 1));
    const auto is_ordered = [&](int sign, double factor) {
      dense_matrix<rational> gap = reduced_;
      for (std::size_t a = 0; a < gap.size(); ++a) {
        for (std::size_t b = 0; b < gap.size(); ++b)
          gap[a][b] = sign * (gap[a][b] - rational(factor) * response_[a][b]);
      }
      return is_semidefinite(gap);
    };
    return std::isfinite(range.lower) && is_ordered(1, range.lower) &&
           (range.upper == HUGE_VAL || (range.upper > 0 && is_ordered(-1, range.upper)));
  }

  /// The least energy of a potential whose means are the answer's misses.
  rational squared_error(const numbers& answer, rationals u) const {
    u.emplace_back(0);
    rationals miss(ground_ + 1);
    for (std::size_t a = 0; a < ground_; ++a)
      miss[a] = rational(answer[a]) - product_of(spread_[a], u);
    rationals drops;
    for (const rationals& load : basis_) drops.push_back(product_of(load, miss));
    return product_of(drops, dense_solve(measure_, drops));
  }

  /// The squares of the two norms in the variation. Fixed vertices have their aggregate's mean.
  std::pair<rational, rational> squared_variation(const labels& aggregate, rationals u) const {
    const rational mean =
        std::accumulate(u.begin(), u.end(), rational(0)) / static_cast<int>(u.size());
    u.emplace_back(0);
    std::pair<rational, rational> squares;
    for (std::size_t v = 0; v < aggregate.size(); ++v) {
      const rational off = u[v] - product_of(spread_[aggregate[v]], u);
      squares.first += off * off;
      squares.second += (u[v] - mean) * (u[v] - mean);
    }
    return squares;
  }

 private:
  // An indefinite response is no norm. The answers to any load then differ by at most this share,
  // in the energy norm of the reduced weights' sizes.
  bool answers_are_within(double share) const {
    if (!std::isfinite(share)) return share > 0;
    dense_matrix<rational> miss = reduced_;
    for (std::size_t a = 0; a < miss.size(); ++a) {
      for (std::size_t b = 0; b < miss.size(); ++b) miss[a][b] -= response_[a][b];
    }
    dense_matrix<rational> gap = miss;
    for (std::size_t a = 0; a < gap.size(); ++a) {
      const rationals own = dense_solve(measure_, reduced_[a]);
      const rationals off = dense_solve(measure_, miss[a]);
      for (std::size_t b = 0; b < gap.size(); ++b)
        gap[a][b] = rational(share) * rational(share) * product_of(reduced_[b], own) -
                    product_of(miss[b], off);
    }
    return is_semidefinite(gap);
  }

  static labels last_of_components(const dense_matrix<rational>& a) {
    labels last(a.size());
    std::iota(last.begin(), last.end(), 0);
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (a[i][j] != 0)
          std::replace(last.begin(), last.end(), std::size_t{last[j]}, std::size_t{last[i]});
      }
    }
    return last;
  }

  static dense_matrix<rational> energies(dense_matrix<rational> a,
                                         const std::vector<rationals>& loads) {
    for (const std::size_t v : last_of_components(a)) a[v][v] += 1;
    dense_matrix<rational> result;
    for (const rationals& f : loads) {
      const rationals u = dense_solve(a, f);
      rationals& row = result.emplace_back();
      for (const rationals& other : loads) row.push_back(product_of(other, u));
    }
    return result;
  }

  std::size_t ground_;
  std::vector<rationals> spread_;
  std::vector<rationals> basis_;
  dense_matrix<rational> response_;
  dense_matrix<rational> reduced_;
  dense_matrix<rational> measure_;  // its inverse gives the norm of means
  bool is_definite_ = true;
};

}  // namespace support

#endif
