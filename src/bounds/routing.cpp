#include "bounds/routing.hpp"

namespace hypercircle::detail {
namespace {

template <class Number>
struct branch_sums {
  Number square = 0;
  Number uncertainty = 0;           // the squared norm of the flux's radii
  std::array<Number, 2> product{};  // (G x, t) for x = v, z; large constants in x drop out
  std::array<Number, 2> energy{};   // of x on the forest

  // A short carries any flux for nothing, and no potential drops across it.
  template <class Sum>
  void take(const branch& b, const Sum& flux, const values& v, const values& z) {
    if (b.weight == infinity) return;
    const Number t = flux.centre();
    const Number radius = flux.error_bound();
    const Number resistance = 1 / Number{b.weight};
    square += t * resistance * t;
    uncertainty += radius * resistance * radius;
    const auto take_drop = [&](std::size_t k, const values& x) {
      const Number drop = Number{x[b.vertex]} - (b.parent == none ? 0 : x[b.parent]);
      product[k] += drop * t;
      energy[k] += drop * b.weight * drop;
    };
    take_drop(0, v);
    if (!z.empty()) take_drop(1, z);
  }

  // `share` covers the rounding of the sums, and `floor` what they lose to underflow. By
  // Cauchy-Schwarz, a product is off by at most the norm of x times that of the flux's error.
  routed_flux bounds(double share, double floor) const {
    const wide own = root(wide{square} + floor);
    const wide blur = root(wide{uncertainty} + floor);
    const wide miss = widen((blur + share * own) * (1 + wide{share}));
    const auto around = [&](std::size_t k) {
      const wide slack = widen(2 * root(wide{energy[k]} + floor) * miss + floor);
      return wide_interval{product[k] - slack, product[k] + slack};
    };
    const wide norm = widen(own + miss);
    return {norm < infinity ? norm : infinity, blur, around(0), around(1)};
  }
};

}  // namespace

forest certificate_forest(const network& net) {
  forest seeds;
  for (index i = 0; (net.has_fixed() || net.has_leaks()) && i < net.size(); ++i) {
    if (net.is_fixed(i) || net.leak(i) != 0)
      seeds.push_back({i, none, net.is_fixed(i) ? 0 : std::abs(net.leak(i))});
  }
  return grow_forest(
      net.skeleton(), [](index /*i*/, index /*j*/) { return true; }, seeds);
}

// The rows are visited in their own order, since the forest's jumps about.
forest reweighted_forest(const network& net, forest tree) {
  indices parent(tree.size());
  for (const branch& b : tree) parent[b.vertex] = b.parent;
  values upward(tree.size());
  for (index i = 0; i < net.size(); ++i) {
    double found = parent[i] == none ? std::abs(net.leak(i)) : 0;
    net.skeleton().neighbours(
        i, [&](index j, double weight) { found = std::max(found, j == parent[i] ? weight : 0); });
    upward[i] = found;
  }
  for (branch& b : tree) b.weight = b.weight == 0 ? 0 : upward[b.vertex];
  return tree;
}

template <class Sum>
routed_flux route(const forest& tree, array<Sum>& residual, const values& v, const values& z) {
  constexpr std::size_t look_ahead = 24;
  branch_sums<double> fast;
  for (std::size_t k = tree.size(); k-- > 0;) {
    const branch& coming = tree[k < look_ahead ? 0 : k - look_ahead];
    for (const index i : {coming.vertex, coming.parent == none ? 0 : coming.parent}) {
      __builtin_prefetch(&residual[i]);
      __builtin_prefetch(&v[i]);
      if (!z.empty()) __builtin_prefetch(&z[i]);
    }
    const branch& b = tree[k];
    if (b.weight == 0) continue;
    if (b.parent != none) residual[b.parent].add(residual[b.vertex]);
    fast.take(b, residual[b.vertex], v, z);
  }
  const auto terms = static_cast<double>(tree.size() + 16);
  const double share = 2 * terms * DBL_EPSILON;
  if (is_in_safe_range(fast.square + fast.uncertainty) && fast.energy[0] + fast.energy[1] < 1e290)
    return fast.bounds(share, terms * DBL_MIN);

  branch_sums<wide> careful;
  for (const branch& b : tree) {
    const Sum& flux = residual[b.vertex];
    if (b.weight != 0 && (flux.centre() != 0 || flux.error_bound() != 0))
      careful.take(b, flux, v, z);
  }
  return careful.bounds(share, 0);
}

template routed_flux route(const forest&, array<rough_sum>&, const values&, const values&);
template routed_flux route(const forest&, array<ball>&, const values&, const values&);
template routed_flux route(const forest&, array<deep_sum>&, const values&, const values&);

}  // namespace hypercircle::detail
