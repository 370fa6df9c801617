#include "multilevel/cliques.hpp"

#include <numeric>

#include "linear/panel.hpp"

namespace hypercircle::detail {
namespace {

// The work for each edge grows with the clique. Beyond the second size, iterations cost less.
constexpr index least_clique = 8;
constexpr index largest_clique = 400;

bool has_clique_size(const adjacency& rows, index i) {
  return rows.degree(i) + 1 >= least_clique && rows.degree(i) < largest_clique;
}

// Twins agree in this.
index neighbourhood_sum(const adjacency& rows, index i) {
  return std::accumulate(rows.targets.data() + rows.offsets[i],
                         rows.targets.data() + rows.offsets[i + 1], i);
}

// The vertex and its neighbours, with its twins first. Returns how many those are. `place` must be
// all `none`, and gets the place of each member.
std::size_t find_twins(const adjacency& rows, index v, indices& members, indices& place) {
  members.assign(1, v);
  rows.neighbours(v, [&](index j, double /*weight*/) { members.push_back(j); });
  for (const index i : members) place[i] = 0;
  const auto others = std::stable_partition(members.begin(), members.end(), [&](index i) {
    if (rows.degree(i) != rows.degree(v)) return false;
    index outside = 0;
    rows.neighbours(i, [&](index j, double /*weight*/) { outside |= place[j]; });
    return outside == 0;
  });
  for (index k = 0; k < count_of(members); ++k) place[members[k]] = k;
  return static_cast<std::size_t>(others - members.begin());
}

}  // namespace

bool is_mostly_cliques(const adjacency& rows) {
  constexpr std::size_t samples = 64;
  std::size_t twins = 0;
  for (std::size_t k = 0; k < samples && !rows.targets.empty(); ++k) {
    const std::size_t a = (2 * k + 1) * rows.targets.size() / (2 * samples);
    const auto i = static_cast<index>(
        std::upper_bound(rows.offsets.begin(), rows.offsets.end(), a) - rows.offsets.begin() - 1);
    const index j = rows.targets[a];
    if (has_clique_size(rows, i) && rows.degree(i) == rows.degree(j) &&
        neighbourhood_sum(rows, i) == neighbourhood_sum(rows, j))
      ++twins;
  }
  return 2 * twins > samples;
}

// What the twins before member k add to its weights. Four at a time spare most of the stores.
void clique_elimination::block::add_eliminated(std::size_t k, const values& pivots,
                                               values& weights) const {
  const auto add = [&](auto width, std::size_t first) {
    std::array<const double*, width()> from{};
    std::array<double, width()> factor{};
    for (std::size_t c = 0; c < width(); ++c) {
      from[c] = shares.data() + row(first + c);
      factor[c] = from[c][k] * pivots[first + c];
    }
    double* __restrict const to = weights.data();
    for (std::size_t j = k + 1; j <= members.size(); ++j) {
      double sum = to[j];
      for (std::size_t c = 0; c < width(); ++c) sum += factor[c] * from[c][j];
      to[j] = sum;
    }
  };
  run_chunk(
      [&](index first, index last) {
        for (; first + 4 <= last; first += 4) add(std::integral_constant<std::size_t, 4>{}, first);
        for (; first < last; ++first) add(std::integral_constant<std::size_t, 1>{}, first);
      },
      0, count_of(pivots));
}

void clique_elimination::eliminate(block made, std::size_t twin_count, grounded_rows& system,
                                   const indices& place, arc_list& added) {
  const std::size_t ground = made.members.size();
  made.shares.resize(made.row(twin_count) + ground + 1);
  values pivots;
  values weights(ground + 1);
  for (std::size_t k = 0; k < ground; ++k) {
    const index i = made.members[k];
    std::fill(weights.begin(), weights.end(), 0.0);
    if (k < twin_count)
      system.rows->neighbours(i, [&](index j, double weight) { weights[place[j]] = weight; });
    weights[ground] = system.leak[i];
    made.add_eliminated(k, pivots, weights);
    system.leak[i] = weights[ground];
    if (k >= twin_count) {
      for (std::size_t j = k + 1; j < ground; ++j)
        added.insert(added.end(),
                     {{i, made.members[j], weights[j]}, {made.members[j], i, weights[j]}});
      continue;
    }
    const double pivot =
        pivots.emplace_back(std::accumulate(&weights[k + 1], &weights[ground] + 1, 0.0));
    const double inverse = made.inverse_pivots.emplace_back(pivot >= DBL_MIN ? 1 / pivot : 0);
    for (std::size_t j = k + 1; j <= ground; ++j)
      made.shares[made.row(k) + j] = inverse * weights[j];
  }
  blocks_.push_back(std::move(made));
}

clique_elimination::clique_elimination(grounded_rows& system, indices& original) {
  enum class role : char { unseen, stays, gone };
  const adjacency& rows = *system.rows;
  std::vector<role> roles(rows.size(), role::unseen);
  indices place(rows.size(), none);
  arc_list added;
  indices members;
  for (index v = 0; v < rows.size(); ++v) {
    if (roles[v] != role::unseen || !has_clique_size(rows, v)) continue;
    const std::size_t twin_count = find_twins(rows, v, members, place);
    const bool goes = 2 * twin_count > members.size();
    if (goes) eliminate({members, {}, {}}, twin_count, system, place, added);
    // The neighbours of a block stay, so that no two blocks touch.
    for (std::size_t k = 0; k < members.size(); ++k) {
      if (goes || k < twin_count)
        roles[members[k]] = goes && k < twin_count ? role::gone : role::stays;
      place[members[k]] = none;
    }
  }

  const indices before = std::exchange(original, {});
  const auto original_of = [&](index i) { return before.empty() ? i : before[i]; };
  for (block& own : blocks_)
    std::transform(own.members.begin(), own.members.end(), own.members.begin(), original_of);
  std::size_t arcs = added.size();
  for (index i = 0; i < rows.size(); ++i) {
    if (roles[i] == role::gone) continue;
    place[i] = count_of(original);
    original.push_back(original_of(i));
    arcs += rows.degree(i);
  }
  const adjacency more = rows_of(rows.size(), std::move(added));
  row_merger merger(count_of(original), arcs);
  values leak;
  for (index i = 0; i < rows.size(); ++i) {
    if (roles[i] == role::gone) continue;
    for (const adjacency* own : {&rows, &more}) {
      own->neighbours(i, [&](index j, double weight) {
        if (place[j] != none) merger.add(place[j], weight);
      });
    }
    merger.end_row();
    leak.push_back(system.leak[i]);
  }
  system = {merger.finish(), std::move(leak)};
}

double clique_elimination::forward(values& load, double unit) const {
  double energy = 0;
  values own;
  for (const block& b : blocks_) {
    own.clear();
    for (const index i : b.members) own.push_back(load[i]);
    for (std::size_t k = 0; k < b.inverse_pivots.size(); ++k) {
      const double* const share = b.shares.data() + b.row(k);
      const double moved = own[k];
      for (std::size_t j = k + 1; j < own.size(); ++j) own[j] += share[j] * moved;
      energy += unit * moved * b.inverse_pivots[k] * (unit * moved);
    }
    for (std::size_t k = 0; k < own.size(); ++k) load[b.members[k]] = own[k];
  }
  return energy;
}

void clique_elimination::backward(values& x) const {
  values own;
  for (const block& b : blocks_) {
    own.clear();
    for (const index i : b.members) own.push_back(x[i]);
    for (std::size_t k = b.inverse_pivots.size(); k-- > 0;) {
      own[k] = own[k] * b.inverse_pivots[k] +
               dot_of_rows(b.shares.data() + b.row(k), own.data(), k + 1, own.size());
      x[b.members[k]] = own[k];
    }
  }
}

}  // namespace hypercircle::detail
