#include "petsc/distributed_forest.hpp"

#include "petsc/joining.hpp"

namespace hypercircle::detail {
namespace {

// A piece ends where going on would take an edge this many times lighter than one to another rank.
// Among weights that are alike, a rank's connected vertices then stay in one piece.
constexpr double cut_discount = 16;

forest ghost_roots(const subdomain& domain) {
  forest seeds;
  for (index i = domain.owned(); i < domain.size(); ++i) seeds.push_back({i, none, 0});
  return seeds;
}

// The trees of a forest in which all other ranks count as ground. Their edges are heavy enough for
// the whole graph's forest. Those that reach the true ground have the label `none`.
partition find_pieces(const subdomain& domain, const network& net) {
  const index owned = domain.owned();
  forest seeds = ghost_roots(domain);
  std::vector<bool> is_grounded(owned);
  for (index i = 0; i < owned; ++i) {
    double cut = 0;
    net.rows().neighbours(i, [&](index j, double weight) {
      if (j >= owned) cut = std::max({cut, weight / cut_discount, DBL_TRUE_MIN});
    });
    is_grounded[i] = net.is_fixed(i) || (net.leak(i) > 0 && net.leak(i) >= cut);
    if (is_grounded[i] || cut > 0)
      seeds.push_back({i, none, net.is_fixed(i) ? 0 : std::max(net.leak(i), cut)});
  }
  partition pieces{indices(owned), 0};
  for (const branch& b : grow_forest(
           net.rows(), [](index /*i*/, index /*j*/) { return true; }, seeds)) {
    if (b.vertex >= owned) continue;
    pieces.of[b.vertex] = b.parent != none        ? pieces.of[b.parent]
                          : is_grounded[b.vertex] ? none
                                                  : pieces.count++;
  }
  return pieces;
}

// Grows the rank's forest anew, so that each piece hangs by the edge that was chosen for it.
forest grow_from_exits(const communicator& ranks, const subdomain& domain, const network& net) {
  const partition pieces = find_pieces(domain, net);
  const arc_list exits = join_pieces(ranks, domain, pieces, net.conditions().leaks);
  forest seeds = ghost_roots(domain);
  std::vector<bool> is_seeded(pieces.count, false);
  for (index i = 0; i < domain.owned(); ++i) {
    const index p = pieces.of[i];
    if (p == none && (net.is_fixed(i) || net.leak(i) > 0))
      seeds.push_back({i, none, net.is_fixed(i) ? 0 : net.leak(i)});
    if (p == none || is_seeded[p]) continue;
    is_seeded[p] = true;
    if (exits[p].from == none) {
      seeds.push_back({i, none, 0});
    } else if (exits[p].to >= domain.owned()) {
      seeds.push_back({exits[p].from, exits[p].to, exits[p].weight});
    }
  }
  const auto joins = [&](index i, index j) {
    if (j >= domain.owned()) return false;
    const index p = pieces.of[j];
    return p == pieces.of[i] || (p != none && exits[p].from == j && exits[p].to == i);
  };
  return grow_forest(net.rows(), joins, seeds);
}

wide_interval joined_norms(const wide_interval& a, const wide_interval& b) {
  return {narrow(root(a.lower * a.lower + b.lower * b.lower)),
          widen(root(a.upper * a.upper + b.upper * b.upper))};
}

wide_interval joined_sums(const wide_interval& a, const wide_interval& b) {
  const auto slack = [](const wide& x, const wide& y) {
    return 4 * wide_epsilon * (magnitude(x) + magnitude(y));
  };
  return {a.lower + b.lower - slack(a.lower, b.lower), a.upper + b.upper + slack(a.upper, b.upper)};
}

struct shared_sums : sweep_sums {
  void operator+=(const shared_sums& other) {
    v_norm = joined_norms(v_norm, other.v_norm);
    z_norm = joined_norms(z_norm, other.z_norm);
    const wide_interval flux = joined_norms({t.blur, t.norm}, {other.t.blur, other.t.norm});
    t = {flux.upper < infinity ? flux.upper : infinity, flux.lower,
         joined_sums(t.with_v, other.t.with_v), joined_sums(t.with_z, other.t.with_z)};
    weight_rounding = std::max(weight_rounding, other.weight_rounding);
  }
};

// What a limb knows of its way up.
struct ascent {
  index above = none;  // the limb that it has reached, or `none` if it is at the top
  index root = none;   // the limb at the top, or `none` for the ground
  double resistance = 0;
};

const auto add_sums = [](auto& sum, const auto& more) { sum.add(more); };

}  // namespace

distributed_forest::distributed_forest(const communicator& ranks, const subdomain& domain,
                                       const network& net)
    : ranks_(ranks) {
  basis_.tree = grow_from_exits(ranks, domain, net);
  find_limbs(domain, net);
}

void distributed_forest::find_limbs(const subdomain& domain, const network& net) {
  limbs_ = {indices(domain.size(), none), 0};
  indices hooks;  // the ghost that each limb hangs on
  for (const branch& b : basis_.tree) {
    if (b.vertex >= domain.owned()) continue;
    const bool is_root = b.weight == 0 && !net.is_fixed(b.vertex);
    if (is_root) roots_.push_back(b.vertex);
    if (is_root || (b.parent != none && b.parent >= domain.owned())) {
      limbs_.of[b.vertex] = limbs_.count++;
      hooks.push_back(b.parent);
    } else if (b.parent != none) {
      limbs_.of[b.vertex] = limbs_.of[b.parent];
    }
  }
  limb_owners_ = ownership(ranks_, limbs_.count);
  has_floating_ = ranks_.any(!roots_.empty());
  has_hooks_ = ranks_.any(hooks.size() > roots_.size());
  climb(domain, net, hooks);
  for (index& hook : hooks) hook = hook == none ? none : domain.global(hook);
  to_hooks_ = links(ranks_, domain.owners, hooks);
}

// Finds the jumps, each component's root, and the longest path to a root or to the ground.
void distributed_forest::climb(const subdomain& domain, const network& net, const indices& hooks) {
  const values own_path = path_resistances(basis_.tree);
  values path = own_path;
  indices limb = limbs_.of;
  for (index& l : limb) l = l == none ? none : limb_owners_.first() + l;
  domain.refresh(path);
  domain.refresh(limb);
  array<ascent> up(limbs_.count);
  for (index l = 0; l < limbs_.count; ++l) {
    up[l] = hooks[l] == none ? ascent{none, limb_owners_.first() + l, 0}
                             : ascent{limb[hooks[l]], none, path[hooks[l]]};
  }
  for (indices above(up.size());;) {
    std::transform(up.begin(), up.end(), above.begin(), [](const ascent& a) { return a.above; });
    if (!ranks_.any(std::any_of(above.begin(), above.end(), [](index l) { return l != none; })))
      break;
    const array<ascent> next = jumps_.emplace_back(ranks_, limb_owners_, above).fetch(up);
    for (index l = 0; l < limbs_.count; ++l) {
      if (above[l] != none)
        up[l] = {next[l].above, next[l].root, up[l].resistance + next[l].resistance};
    }
  }

  indices root_limb(net.components().count, none);
  double longest = 0;
  for (index i = 0; i < domain.owned(); ++i) {
    const ascent way = limbs_.of[i] == none ? ascent{} : up[limbs_.of[i]];
    root_limb[net.components().of[i]] = way.root;
    longest = std::max(longest, own_path[i] + way.resistance);
  }
  to_roots_ = links(ranks_, limb_owners_, root_limb);
  // As in certificate_basis. The mean path on a floating component is no longer than the longest.
  basis_.sqrt_resistance =
      std::sqrt(ranks_.largest(longest)) * (has_floating_ ? 2 : 1) * (1 + 1e-6);
}

balls distributed_forest::floating_totals(const balls& terms) const {
  balls totals(limbs_.count, ball{0, 0, 0});
  to_roots_.collect(terms, totals, add_sums);
  return to_roots_.fetch(totals, ball{0, 0, 0});
}

// After k jumps a limb has the sum of those fewer than 2^k steps below it. The serial sweep that
// follows takes each limb's flux from where it arrives.
template <class Sum>
void distributed_forest::carry(array<Sum>& residual) const {
  array<Sum> flux(limbs_.count, Sum{});
  for (index i = 0; limbs_.count > 0 && i < count_of(limbs_.of); ++i) {
    if (limbs_.of[i] != none) flux[limbs_.of[i]].add(residual[i]);
  }
  for (const links& jump : jumps_) jump.collect(flux, flux, add_sums);
  to_hooks_.collect(flux, residual, add_sums);
}

void distributed_forest::bring_in(residual_store& residual) const {
  if (has_hooks_) std::visit([this](auto& sums) { carry(sums); }, residual);
}

sweep_sums distributed_forest::whole(const sweep_sums& own) const {
  return ranks_.total(shared_sums{own});
}

}  // namespace hypercircle::detail
