// The flux phi = D G (v + z) + t meets the load, and is within the remainder of the true one in the
// norm of fluxes. Their difference has no divergence, so on a branch of the forest it is also the
// sum of the differences on the other edges that leave the subtree.

#include "bounds/flux_bounds.hpp"

namespace hypercircle::detail {
namespace {

constexpr double margin = 1 + 1e-5;  // covers the rounding of any sum of positive terms

class flux_encloser {
 public:
  flux_encloser(const problem& p, const values& v, const values& z, const certificate& c,
                const balls& to_parent)
      : p_(p),
        v_(v),
        z_(z),
        to_parent_(to_parent),
        branch_(v.size()),
        beside_(v.size()),
        norm_(round_up(widen((c.is_signed ? 2 : 1) * c.remainder + 3 * c.drift()))) {
    const network& net = p.net;
    if (p.has_drops()) corrections_ = net.drop_corrections(v);
    for (const branch& b : p.basis.tree) branch_[b.vertex] = b;
    for (index i = 0; i < net.size(); ++i) {
      beside_[i] = branch_[i].parent == none ? 0 : std::abs(net.leak(i));
      net.rows().neighbours(i, [&](index j, double weight) {
        if (!is_branch(i, j) && !is_branch(j, i)) beside_[i] += std::abs(weight);
      });
    }
    sweep_to_roots(p.basis.tree, beside_);
  }

  // From i to j, which is `none` for the ground, across the network's edge of this weight.
  rough_sum on_edge(index i, index j, double weight) const {
    if (j != none && p_.net.is_level(i, j)) return {0, 0};
    rough_sum flux = drop(i, j);
    flux = {weight * flux.value,
            std::abs(weight) * flux.radius + (flux.value == 0 ? 0 : DBL_TRUE_MIN)};
    double conductance = std::abs(weight);
    for (const auto& [below, above, sign] : {std::tuple{i, j, 1.0}, std::tuple{j, i, -1.0}}) {
      if (below == none || !is_branch(below, above)) continue;
      flux.add({sign * to_parent_[below].centre(), to_parent_[below].error_bound()});
      conductance = std::min(conductance, beside_[below]);
    }
    const double miss =
        norm_ == 0 || conductance == 0 ? 0 : norm_ * std::sqrt(conductance) + DBL_TRUE_MIN;
    return {flux.value, (flux.radius + miss) * margin};
  }

  rough_sum on_line(const arc& line) const {
    const network& net = p_.net;
    if (line.weight == 0 || net.is_level(line.from, line.to)) return {0, 0};
    const index a = net.rows().find_arc(line.from, line.to);
    rough_sum whole = drop(line.from, line.to);
    double share = line.weight;
    if (a == none) {
      whole.radius += 2 * norm_ * p_.basis.sqrt_resistance;  // Lines of both signs have cancelled.
    } else {
      whole = on_edge(line.from, line.to, net.rows().weights[a]);
      share /= net.rows().weights[a];
      if (share == 1 && net.weight_rounding() == 0) return whole;
    }
    if (whole.value == 0 && whole.radius == 0) return whole;
    const double size = std::abs(whole.value) + whole.radius;
    const double share_radius =
        std::abs(share) * (2 * net.weight_rounding() + 2 * DBL_EPSILON) + DBL_TRUE_MIN;
    return {share * whole.value,
            (std::abs(share) * whole.radius + share_radius * size + 2 * DBL_TRUE_MIN) * margin};
  }

  // What a vertex must pass on through its shorts.
  rough_sum excess_at(index i) const {
    const ball& shift = p_.load.negated_mean_at(i);
    rough_sum excess{shift.centre(), shift.error_bound()};
    excess.add({p_.load.given()[i], 0});
    const auto subtract = [&](index j, double weight) {
      const rough_sum out = on_edge(i, j, weight);
      excess.add({-out.value, out.radius});
    };
    p_.net.rows().neighbours(i, subtract);
    if (p_.net.leak(i) != 0) subtract(none, p_.net.leak(i));
    return excess;
  }

 private:
  bool is_branch(index below, index above) const {
    return branch_[below].parent == above && branch_[below].weight > 0 &&
           branch_[below].weight < infinity;
  }

  // The radius also covers one more product.
  rough_sum drop(index i, index j) const {
    const auto across = [&](const values& x) { return x[i] - (j == none ? 0 : x[j]); };
    double low = across(z_);
    double size = std::abs(across(v_)) + std::abs(low);
    for (const values& part : corrections_) {
      if (part.empty()) continue;
      low += across(part);
      size += std::abs(across(part)) + std::abs(low);
    }
    return {across(v_) + low, size == 0 ? 0 : 2 * DBL_EPSILON * size + DBL_TRUE_MIN};
  }

  const problem& p_;
  const values& v_;
  const values& z_;
  const balls& to_parent_;
  std::array<values, 2> corrections_;  // of the drops, if there are any
  forest branch_;                      // of each vertex
  values beside_;  // the weight of the edges in its subtree that are not branches
  double norm_;
};

// A short has a flux if it is a bridge among the shorts. Terminals are joined through the ground.
class short_fluxes {
 public:
  short_fluxes(const network& net, const flux_encloser& edges)
      : parent_(net.size()), flux_(net.size(), rough_sum{0, 0}), is_in_loop_(net.size(), 0) {
    const compact_graph graph = graph_of_shorts(net.size(), net.shorts());
    const graph_data& shorts = data_of(graph);
    forest seeds;
    for (index i = 0; i < net.size(); ++i) {
      if (shorts.degree(i) == 0) continue;
      flux_[i] = edges.excess_at(i);
      if (net.is_dirichlet(i)) seeds.push_back({i, none, 0});
    }
    const forest tree = grow_forest(
        shorts, [](index /*i*/, index /*j*/) { return true; }, seeds);
    for (auto b = tree.rbegin(); b != tree.rend(); ++b) {
      parent_[b->vertex] = b->parent;
      if (b->parent != none) flux_[b->parent].add(flux_[b->vertex]);
    }
    mark_loops(shorts, tree);
  }

  rough_sum on(index from, index to) const {
    const index below = parent_[from] == to ? from : parent_[to] == from ? to : none;
    if (below == none || is_in_loop_[below] != 0) return {std::nan(""), infinity};
    return {below == from ? flux_[below].value : -flux_[below].value, flux_[below].radius * margin};
  }

 private:
  // Each short beside the forest closes a loop with the paths up from its ends. top[i] skips the
  // branches that are already marked.
  void mark_loops(const graph_data& shorts, const forest& tree) {
    indices rank(tree.size());
    for (index k = 0; k < count_of(tree); ++k) rank[tree[k].vertex] = k;
    indices top = singletons(count_of(tree)).of;
    const auto climb = [&](index i) {
      while (top[i] != i) i = top[i] = top[top[i]];
      return i;
    };
    shorts.each_edge([&](index /*e*/, index i, index j, double count) {
      if (count == 1 && (parent_[i] == j || parent_[j] == i)) return;
      for (i = climb(i), j = climb(j); i != j; i = climb(i)) {
        if (parent_[i] == none || (parent_[j] != none && rank[j] > rank[i])) std::swap(i, j);
        if (parent_[i] == none) break;
        is_in_loop_[i] = 1;
        top[i] = parent_[i];
      }
    });
  }

  indices parent_;
  array<rough_sum> flux_;  // to the parent
  std::vector<char> is_in_loop_;
};

}  // namespace

line_fluxes enclose_fluxes(const problem& p, const values& v, const values& z, const certificate& c,
                           const balls& to_parent, const arc_list& lines) {
  const flux_encloser edges(p, v, z, c, to_parent);
  std::optional<short_fluxes> shorts;
  line_fluxes result{values(lines.size()), values(lines.size()), values(lines.size())};
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const bool is_short = lines[k].weight == infinity;
    if (is_short && !shorts) shorts.emplace(p.net, edges);
    const auto [value, radius] =
        is_short ? shorts->on(lines[k].from, lines[k].to) : edges.on_line(lines[k]);
    result.value[k] = value;
    result.lower[k] = radius == 0 ? value : just_below(value - radius);
    result.upper[k] = radius == 0 ? value : just_above(value + radius);
  }
  return result;
}

}  // namespace hypercircle::detail
