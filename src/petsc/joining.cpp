// Boruvka's method, with coins (Reif). Pieces merge into *clusters*, and each cluster goes by the
// number of one piece, whose rank decides for it. In a round each cluster tosses a coin, and one
// with tails hooks on to one with heads, or to the ground, by one of its heaviest edges. So the
// hooks of a round form stars.
//
// A hook need not leave from its cluster's root. The directions are therefore settled afterwards,
// by undoing the rounds: if the way out of a star lies in one of its leaves, that leaf's hook turns
// around.

#include "petsc/joining.hpp"

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/graph/generators.hpp>
#include <tuple>

namespace hypercircle::detail {
namespace {

struct joint {
  index piece;  // of this rank
  index other;  // any rank's, or `none` for the ground
  arc edge;     // by the numbers of the whole graph
};

struct bid {
  double weight = 0;  // 0 for no bid
  bool may_hook = false;
  index cluster = none;  // that the edge leads to
  index piece = none;
  index joint = none;

  // Weights within a factor of four count as alike, as in the serial forest.
  auto merit() const {
    return std::tuple(weight > 0, bits_of(weight) >> 53, may_hook, weight, ~cluster, piece, joint);
  }
};

void keep_better(bid& best, const bid& other) {
  if (other.merit() > best.merit()) best = other;
}

bool has_heads(index cluster, std::size_t round) {
  return cluster == none || random_source(round << 32 | cluster).uniform() < 0.5;
}

class joiner {
 public:
  joiner(const communicator& ranks, const subdomain& domain, const partition& pieces,
         const vertex_values& leaks)
      : ranks_(ranks), owners_(ranks, pieces.count), cluster_(counted_names(owners_, 0)) {
    find_joints(domain, pieces, leaks);
    indices others;
    for (const joint& j : joints_) others.push_back(j.other);
    neighbours_ = links(ranks, owners_, others);
  }

  arc_list exits() {
    while (merge()) {
    }
    arc_list exit(owners_.count(), arc{none, none, 0});
    array<int> leads_out(owners_.count());
    for (index p = 0; p < owners_.count(); ++p)
      leads_out[p] = cluster_[p] == owners_.first() + p ? 1 : 0;
    for (; !rounds_.empty(); rounds_.pop_back()) direct(rounds_.back(), leads_out, exit);
    return exit;
  }

 private:
  struct round {
    links to_clusters;  // as they were at its start
    indices hooks;      // among the joints
  };

  // The heaviest edge between each two pieces.
  void find_joints(const subdomain& domain, const partition& pieces, const vertex_values& leaks) {
    indices label(domain.owned());
    for (index i = 0; i < domain.owned(); ++i)
      label[i] = pieces.of[i] == none ? none : owners_.first() + pieces.of[i];
    domain.refresh(label);
    for (index i = 0; i < domain.owned(); ++i) {
      if (label[i] == none) continue;
      data_of(domain.graph).neighbours(i, [&](index j, double weight) {
        if (label[j] != label[i])
          joints_.push_back({pieces.of[i], label[j], {domain.global(i), domain.global(j), weight}});
      });
    }
    for (const auto& [i, leak] : leaks) {
      if (label[i] != none) joints_.push_back({pieces.of[i], none, {domain.global(i), none, leak}});
    }
    std::stable_sort(joints_.begin(), joints_.end(), [](const joint& a, const joint& b) {
      return std::tie(a.piece, a.other, b.edge.weight) < std::tie(b.piece, b.other, a.edge.weight);
    });
    const auto is_alike = [](const joint& a, const joint& b) {
      return a.piece == b.piece && a.other == b.other;
    };
    joints_.erase(std::unique(joints_.begin(), joints_.end(), is_alike), joints_.end());
  }

  // Returns false if no edge leaves any cluster.
  bool merge() {
    const std::size_t number = rounds_.size();
    const indices beyond = neighbours_.fetch(cluster_, none);
    array<bid> bids(owners_.count());
    bool has_bid = false;
    for (index k = 0; k < count_of(joints_); ++k) {
      const index p = joints_[k].piece;
      if (cluster_[p] == none || cluster_[p] == beyond[k]) continue;
      const bool may_hook = !has_heads(cluster_[p], number) && has_heads(beyond[k], number);
      keep_better(bids[p], {joints_[k].edge.weight, may_hook, beyond[k], owners_.first() + p, k});
      has_bid = true;
    }
    if (!ranks_.any(has_bid)) return false;

    round& now = rounds_.emplace_back(round{links(ranks_, owners_, cluster_), {}});
    array<bid> best(owners_.count());
    now.to_clusters.collect(bids, best, keep_better);
    bids = now.to_clusters.fetch(best);
    for (index p = 0; p < owners_.count(); ++p) {
      if (!bids[p].may_hook) continue;
      cluster_[p] = bids[p].cluster;
      if (bids[p].piece == owners_.first() + p) now.hooks.push_back(bids[p].joint);
    }
    return true;
  }

  // Before, one piece leads out of each cluster that the round left; after, of each that it found.
  void direct(const round& undone, array<int>& leads_out, arc_list& exit) const {
    array<int> has_way_out(owners_.count(), 0);
    undone.to_clusters.collect(leads_out, has_way_out, [](int& any, int one) { any |= one; });
    has_way_out = undone.to_clusters.fetch(has_way_out);
    arc_list turned(joints_.size(), arc{none, none, 0});
    for (const index k : undone.hooks) {
      const auto& [piece, other, edge] = joints_[k];
      if (has_way_out[piece] != 0) {
        turned[k] = {edge.to, edge.from, edge.weight};
      } else {
        exit[piece] = edge;
      }
    }
    neighbours_.collect(turned, exit, [](arc& kept, const arc& offered) {
      if (offered.from != none) kept = offered;
    });
    for (index p = 0; p < owners_.count(); ++p) leads_out[p] |= exit[p].from != none ? 1 : 0;
  }

  const communicator& ranks_;
  ownership owners_;  // of the pieces
  indices cluster_;   // of each piece; `none` once it is joined to the ground
  std::vector<joint> joints_;
  links neighbours_;  // from each joint to its other piece
  std::vector<round> rounds_;
};

}  // namespace

arc_list join_pieces(const communicator& ranks, const subdomain& domain, const partition& pieces,
                     const vertex_values& leaks) {
  arc_list exits = joiner(ranks, domain, pieces, leaks).exits();
  for (arc& e : exits) {
    if (e.from != none) e.from = domain.local(e.from);
    if (e.to != none) e.to = domain.local(e.to);
  }
  return exits;
}

std::size_t count_components(const communicator& ranks, const subdomain& domain) {
  partition pieces = connected_parts(data_of(domain.graph));
  pieces.count -= domain.size() - domain.owned();  // Each ghost is a part, and they come last.
  const arc_list exits = join_pieces(ranks, domain, pieces, {});
  return ranks.total(static_cast<std::size_t>(
      std::count_if(exits.begin(), exits.end(), [](const arc& e) { return e.from == none; })));
}

}  // namespace hypercircle::detail
