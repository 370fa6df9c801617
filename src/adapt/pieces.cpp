#include "adapt/pieces.hpp"

#include <algorithm>
#include <hypercircle/detail/graph/assembly.hpp>
#include <hypercircle/detail/graph/components.hpp>
#include <map>
#include <queue>
#include <tuple>

namespace hypercircle::detail {
namespace {

struct induced_rows {
  const adjacency& graph;
  const std::vector<std::size_t>& members;
  const indices& local;

  index size() const { return count_of(members); }
  template <class Visit>
  void neighbours(index k, Visit&& visit) const {
    graph.neighbours(static_cast<index>(members[k]), [&](index j, double weight) {
      if (local[j] != none) visit(local[j], weight);
    });
  }
};

// Gives each fragment without a piece that of a neighbour, heaviest connections first.
void absorb_strays(const induced_rows& rows, const partition& fragments, indices& piece) {
  arc_list touching;
  for (index k = 0; k < rows.size(); ++k) {
    const index own = fragments.of[k];
    if (piece[own] != none) continue;
    rows.neighbours(k, [&](index j, double weight) {
      const index other = fragments.of[j];
      if (other != own && (piece[other] != none || own < other))
        touching.push_back({own, other, weight});
    });
  }
  const compact_graph contacts = graph_of_arcs(fragments.count, std::move(touching));
  std::priority_queue<std::tuple<double, index, index>> offers;
  const auto offer_from = [&](index f) {
    data_of(contacts).neighbours(
        f, [&](index stray, double weight) { offers.emplace(weight, stray, piece[f]); });
  };
  for (index f = 0; f < fragments.count; ++f) {
    if (piece[f] != none) offer_from(f);
  }
  while (!offers.empty()) {
    const auto [weight, stray, taker] = offers.top();
    offers.pop();
    if (piece[stray] != none) continue;
    piece[stray] = taker;
    offer_from(stray);
  }
}

}  // namespace

partition piece_finder::operator()(const std::vector<std::size_t>& members,
                                   const std::vector<std::size_t>& labels) {
  const induced_rows rows{graph_, members, local_};
  for (index k = 0; k < rows.size(); ++k) local_[members[k]] = k;
  partition fragments =
      connected_parts(rows, [&](index i, index j) { return labels[i] == labels[j]; });

  values size(fragments.count, 0.0);
  std::vector<std::size_t> label(fragments.count);
  for (index k = 0; k < rows.size(); ++k) {
    size[fragments.of[k]] += masses_ == nullptr ? 1 : (*masses_)[members[k]];
    label[fragments.of[k]] = labels[k];
  }
  std::map<std::size_t, index> largest;
  for (index f = 0; f < fragments.count; ++f) {
    index& best = largest.try_emplace(label[f], f).first->second;
    if (size[f] > size[best]) best = f;
  }
  indices piece(fragments.count, none);
  index count = 0;
  for (const auto& entry : largest) piece[entry.second] = count++;
  if (count < fragments.count) absorb_strays(rows, fragments, piece);

  for (index& f : fragments.of) f = piece[f];
  for (const std::size_t v : members) local_[v] = none;
  return {std::move(fragments.of), count};
}

}  // namespace hypercircle::detail
