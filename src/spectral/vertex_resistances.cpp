// A circuit is a floating component, or all the others with the ground. For one of n vertices, and
// any grounded inverse Z of it, the centred resistance
//
//     D_v = (e_v - 1/n)' Z (e_v - 1/n) = Z_vv - 2 (Z 1)_v / n + 1' Z 1 / n^2
//
// is the diagonal of the pseudo-inverse where that floats. The resistances from v to the circuit's
// vertices add up to n D_v + sum of D, and those of all pairs to n times the sum of D.

#include "arithmetic/sums.hpp"
#include "linear/grounded_factor.hpp"
#include "solve/definite.hpp"
#include "spectral/resistance_solves.hpp"

namespace hypercircle::detail {
namespace {

// The ground's circuit comes after the components, and the ground itself after the vertices.
index circuit_number(const network& net, index i) {
  return i < net.size() && circuit_of(net, i) != none ? circuit_of(net, i) : net.components().count;
}

struct node_resistances {
  std::vector<interval> to_ground;
  std::vector<interval> centred;
  values estimates;  // of the latter
};

// `counts` says how many vertices each node stands for, and last how many the ground does.
node_resistances from_one_factor(const free_network& free, const network& net, const values& counts,
                                 const indices& roots) {
  const block_pattern pattern(net.rows());
  gth_factor factor(pattern, net.rows(), grounding_leaks(net, roots));
  std::vector<values> loads{counts};
  factor.solve(loads);
  values& images = loads[0];
  images.back() = 0;
  const double share =
      factor.forward_error() + 8 * DBL_EPSILON + std::pow(net.size() * unit_roundoff, 2);
  const selected_inverse inverse(std::move(factor));

  values sizes(net.components().count + std::size_t{1}, 0.0);
  std::vector<compensated> totals(sizes.size());
  for (index a = 0; a <= net.size(); ++a) {
    sizes[circuit_number(net, a)] += counts[a];
    totals[circuit_number(net, a)] += counts[a] * images[a];
  }
  node_resistances found;
  for (index a = 0; a <= net.size(); ++a) {
    const double size = sizes[circuit_number(net, a)];
    const exact_pair total = totals[circuit_number(net, a)].sum;
    const interval own = a < net.size() ? inverse.between(a, none) : interval{0, 0};
    const double mixed = 2 * images[a] / size;
    const double mean = (total.high + total.low) / size / size;
    const double error = 1.01 * share * (mixed + mean) + 4 * DBL_EPSILON * own.upper;
    found.to_ground.push_back(in_given_weights(own, inverse.backward_error(), free));
    found.centred.push_back(
        in_given_weights({own.lower - mixed + mean - error, own.upper - mixed + mean + error},
                         inverse.backward_error(), free));
    found.estimates.push_back((own.lower + own.upper) / 2 - mixed + mean);
  }
  return found;
}

// The ground becomes a node like any other, so every circuit floats, and may be rooted anywhere.
network with_ground_as_node(const network& net) {
  arc_list arcs;
  net.rows().each_edge([&](index /*e*/, index i, index j, double w) { arcs.push_back({i, j, w}); });
  for (index i = 0; i < net.size(); ++i) {
    if (net.leak(i) > 0) arcs.push_back({i, net.size(), net.leak(i)});
  }
  return network(graph_of_arcs(net.size() + std::size_t{1}, std::move(arcs)));
}

// From there, Z_vv is at most about 4 D_v, and so hardly cancels.
indices most_central_nodes(const network& net, const values& estimates) {
  indices roots(net.components().count, none);
  for (index a = 0; a < net.size(); ++a) {
    index& root = roots[net.components().of[a]];
    if (root == none || estimates[a] < estimates[root]) root = a;
  }
  return roots;
}

class vertex_resistance_finder {
 public:
  vertex_resistance_finder(const network& net, double tolerance, bool wants_each)
      : net_(net),
        tolerance_(std::min(tolerance, 1.0)),
        wants_each_(wants_each),
        sizes_(net.components().count + std::size_t{1}, 0.0),
        to_ground_(net.size(), any_resistance(net)),
        centred_(net.size(), any_resistance(net)) {
    const auto node = [&](index i) { return net.is_fixed(i) ? net.size() : net.leader(i); };
    indices first(sizes_.size(), none);
    std::vector<bool> is_one_node(sizes_.size(), true);
    for (index i = 0; i < net.size(); ++i) {
      const index c = circuit_number(net, i);
      if (sizes_[c]++ == 0) first[c] = node(i);
      if (node(i) != first[c]) is_one_node[c] = false;
    }
    for (index i = 0; i < net.size(); ++i) {
      if (net.is_fixed(i)) to_ground_[i] = {0, 0};
      if (is_one_node[circuit_number(net, i)]) centred_[i] = {0, 0};
    }
  }

  void read_from_factors() {
    const free_network free(net_);
    const auto node = [&](index i) { return std::min(free.node[i], free.net.size()); };
    values counts(free.net.size() + std::size_t{1}, 0.0);
    for (index i = 0; i < net_.size(); ++i) ++counts[node(i)];
    node_resistances found = from_one_factor(free, free.net, counts, grounding_vertices(free.net));
    for (index i = 0; i < net_.size(); ++i) intersect(to_ground_[i], found.to_ground[node(i)]);
    counts.push_back(0);
    // The first estimates may be all rounding. From any root they are good enough to choose by.
    constexpr int most_factors = 3;
    for (int factors = 1;; ++factors) {
      for (index i = 0; i < net_.size(); ++i) intersect(centred_[i], found.centred[node(i)]);
      if (factors == most_factors || too_wide_centred().empty()) return;
      const network floating = with_ground_as_node(free.net);
      found =
          from_one_factor(free, floating, counts, most_central_nodes(floating, found.estimates));
    }
  }

  void solve_for_the_rest(energy_solves& solves) {
    indices unmet;
    for (index i = 0; wants_each_ && i < net_.size(); ++i) {
      if (circuit_of(net_, i) == none && is_too_wide(to_ground_[i], tolerance_)) unmet.push_back(i);
    }
    solves.run(
        unmet.size(), [&](std::size_t k, values& load) { load[unmet[k]] = 1; },
        [&](std::size_t k, const interval& energy) { intersect(to_ground_[unmet[k]], energy); });

    unmet = too_wide_centred();
    const auto fill = [&](std::size_t k, values& load) {
      const index circuit = circuit_number(net_, unmet[k]);
      for (index i = 0; i < net_.size(); ++i) load[i] = circuit_number(net_, i) == circuit ? -1 : 0;
      load[unmet[k]] += sizes_[circuit];
    };
    solves.run(unmet.size(), fill, [&](std::size_t k, const interval& energy) {
      const wide size = sizes_[circuit_number(net_, unmet[k])];
      intersect(centred_[unmet[k]],
                outward({energy.lower / (size * size), energy.upper / (size * size)}));
    });
  }

  interval_list resistances() const {
    std::vector<interval> all = centred_;
    for (index i = 0; i < net_.size(); ++i) {
      if (circuit_of(net_, i) == none) all[i] = to_ground_[i];
    }
    return list_of(all);
  }

  interval_list closeness() const {
    const std::vector<wide_interval> sums = circuit_sums();
    std::vector<interval> all(net_.size());
    for (index i = 0; i < net_.size(); ++i) {
      const index c = circuit_number(net_, i);
      const wide least = sizes_[c] * wide{centred_[i].lower} + sums[c].lower;
      const wide most = sizes_[c] * wide{centred_[i].upper} + sums[c].upper;
      if (sizes_[c] > 1)
        all[i] = most == 0 ? interval{infinity, infinity}
                           : outward({1 / most, 1 / std::max<wide>(least, 0)});
    }
    return list_of(all);
  }

  interval kirchhoff() const {
    const std::vector<wide_interval> sums = circuit_sums();
    wide_interval total;
    for (std::size_t c = 0; c < sums.size(); ++c) add_outward(total, sums[c], sizes_[c]);
    return outward(total);
  }

 private:
  static interval outward(const wide_interval& x) {
    const auto above = [](const wide& y) { return round_up(y + 8 * wide_epsilon * magnitude(y)); };
    return {-above(-x.lower) + 0.0, above(x.upper)};
  }

  // The terms may have either sign.
  static void add_outward(wide_interval& sum, const wide_interval& term, const wide& factor) {
    const auto above = [&](const wide& a, const wide& b) {
      return a + factor * b + 4 * wide_epsilon * (magnitude(a) + factor * magnitude(b));
    };
    sum = {-above(-sum.lower, -term.lower), above(sum.upper, term.upper)};
  }

  std::vector<wide_interval> circuit_sums() const {
    std::vector<wide_interval> sums(sizes_.size());
    for (index i = 0; i < net_.size(); ++i)
      add_outward(sums[circuit_number(net_, i)], {centred_[i].lower, centred_[i].upper}, 1);
    return sums;
  }

  // One that only enters sums may be wide if it is small beside the others of its circuit.
  indices too_wide_centred() const {
    values means(sizes_.size(), 0.0);
    for (index i = 0; !net_.is_signed() && i < net_.size(); ++i)
      means[circuit_number(net_, i)] += centred_[i].lower / sizes_[circuit_number(net_, i)];
    indices wide_ones;
    for (index i = 0; i < net_.size(); ++i) {
      const bool is_given = wants_each_ && circuit_of(net_, i) != none;
      const double others = is_given ? 0 : means[circuit_number(net_, i)];
      if (is_too_wide({centred_[i].lower + others, centred_[i].upper + others}, 0.49 * tolerance_))
        wide_ones.push_back(i);
    }
    return wide_ones;
  }

  const network& net_;
  double tolerance_;
  bool wants_each_;
  values sizes_;  // of the circuits
  std::vector<interval> to_ground_;
  std::vector<interval> centred_;
};

}  // namespace

vertex_resistances_result resistances_at_vertices(const network& given,
                                                  const all_resistances_options& options,
                                                  const spectral_visitor& visitor,
                                                  interval_list* resistances,
                                                  interval_list* closeness) {
  const default_rounding guard;
  check_tolerance(options.tolerance);
  const network net = given.without_references();
  if (closeness != nullptr)
    semidefinite_gap(net, {options.threads, options.method}, "current-flow closeness");
  vertex_resistance_finder finder(net, options.tolerance, resistances != nullptr);
  if (starts_from_factor(net, options.method)) finder.read_from_factors();
  energy_solves solves(net, options, visitor);
  finder.solve_for_the_rest(solves);

  vertex_resistances_result result;
  result.kirchhoff = finder.kirchhoff();
  solves.report(list_of({result.kirchhoff}), result);
  if (resistances != nullptr) solves.report(*resistances = finder.resistances(), result);
  if (closeness != nullptr) solves.report(*closeness = finder.closeness(), result);
  return result;
}

}  // namespace hypercircle::detail
