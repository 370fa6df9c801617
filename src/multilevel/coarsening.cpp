#include "multilevel/coarsening.hpp"

#include <algorithm>
#include <cfloat>
#include <hypercircle/detail/graph/components.hpp>

#include <hypercircle/detail/graph/assembly.hpp>

#include "graph/scatter.hpp"

namespace hypercircle::detail {
namespace {

constexpr index left_out = none - 1;

// A connection's strength adds its ratios to the heaviest edge on either side. It is 2 for an edge
// among equals, and about 1 for one that ties a light vertex to a heavy cluster, which alone is too
// little.
constexpr double least_strength = 1.3;
constexpr double double_strength = 2.5;  // takes more than one edge

// Among equally heavy edges, that to the highest degree.
indices heaviest_neighbours(const adjacency& rows) {
  indices choice(rows.size());
  const bool prefetches = misses_cache(rows);
  for (index i = 0; i < rows.size(); ++i) {
    if (prefetches) prefetch_neighbours(rows, i + 8, rows.offsets.data());
    double heaviest = 0;
    rows.neighbours(i, [&](index /*j*/, double weight) { heaviest = std::max(heaviest, weight); });
    // The degree and the neighbour are packed, so that no branch waits for memory.
    std::uint64_t best = 0;
    rows.neighbours(i, [&](index j, double weight) {
      if (weight == heaviest) best = std::max(best, std::uint64_t{rows.degree(j)} << 32 | ~j);
    });
    choice[i] = ~static_cast<index>(best);
  }
  return choice;
}

// Whether the far end of an arc has, on average, twice the mean degree.
bool has_hubs(const adjacency& rows) {
  double squares = 0;
  for (index i = 0; i < rows.size(); ++i) squares += 1.0 * rows.degree(i) * rows.degree(i);
  const auto arcs = static_cast<double>(rows.targets.size());
  return squares * rows.size() > 2 * arcs * arcs;
}

// Grows one aggregate at a time from a seed, always by the best-connected free neighbour.
class aggregator {
 public:
  aggregator(const grounded_rows& fine, index size_limit)
      : rows_(*fine.rows),
        parts_{indices(fine.size()), 0},
        state_(fine.size()),
        size_limit_(size_limit) {
    for (index i = 0; i < rows_.size(); ++i) {
      double heaviest = 0;
      double total = 0;
      rows_.neighbours(i, [&](index /*j*/, double weight) {
        heaviest = std::max(heaviest, weight);
        total += weight;
      });
      parts_.of[i] = fine.leak[i] >= 4 * total ? left_out : none;
      has_long_rows_ = has_long_rows_ || is_long(i);
      state_[i] = {std::min(1 / heaviest, DBL_MAX / 4), parts_.of[i] == none ? 0 : taken};
    }
  }

  partition run() && {
    if (has_hubs(rows_)) gather_satellites();
    std::vector<index> leftovers;
    for (index i = 0; i < rows_.size(); ++i) {
      if (parts_.of[i] == none && !grow(i)) leftovers.push_back(i);
    }
    for (const index i : leftovers) {
      if (parts_.of[i] == none) join_heaviest(i);
    }
    if (has_long_rows_) follow_majorities();
    for (index& label : parts_.of) label = std::min(label, parts_.count);
    return std::move(parts_);
  }

 private:
  static constexpr double taken = -std::numeric_limits<double>::infinity();

  struct vertex_state {
    double lightness;   // 1 / the heaviest weight at the vertex
    double connection;  // to the growing aggregate, or `taken`
  };

  bool is_long(index i) const { return rows_.degree(i) >= 3 * size_limit_; }

  // A vertex whose heaviest edge leads to twice its degree joins that hub. Small aggregates would
  // leave nearly all arcs between hubs on the next level, and gain little for it.
  void gather_satellites() {
    indices hub = heaviest_neighbours(rows_);
    for (index i = 0; i < rows_.size(); ++i) {
      const index j = hub[i];
      if (j == none || rows_.degree(j) < 2 * std::max<index>(rows_.degree(i), 6) ||
          parts_.of[i] == left_out)
        hub[i] = none;
    }
    for (index i = 0; i < rows_.size(); ++i) {
      if (hub[i] == none) continue;
      index top = hub[i];
      while (hub[top] != none) top = hub[top];
      if (parts_.of[top] == none) parts_.of[top] = parts_.count++;
      parts_.of[i] = parts_.of[top];
      state_[i].connection = state_[top].connection = taken;
    }
  }

  // The first of the strongest candidates, or none. Its strength and its place are packed into one
  // number, so that no branch depends on the weights.
  index strongest(std::size_t count, double lightness, double least) const {
    constexpr std::uint64_t place_bits = none;
    const auto threshold = static_cast<std::int64_t>(bits_of(least) | place_bits);
    std::int64_t best = threshold;
    for (std::size_t k = 0; k < count; ++k) {
      keep_scalar(k);
      const vertex_state& s = state_[candidates_[k]];
      const double strength = s.connection * (lightness + s.lightness);
      best = std::max(best, static_cast<std::int64_t>((bits_of(strength) | place_bits) - k));
    }
    return best > threshold ? candidates_[~static_cast<index>(best)] : none;
  }

  // A lattice with an odd side has a last layer, where aggregates are complete at half the size. To
  // fill them would take from the next row, and put all later ones out of line. A seed there has
  // fewer neighbours than usual, all about equally heavy, and none of them is still free.
  bool is_on_last_layer(index seed, double lightness) const {
    constexpr double alike = 0.6;
    if (std::size_t{rows_.degree(seed)} * rows_.size() >= rows_.targets.size()) return false;
    bool found = true;
    rows_.neighbours(seed, [&](index j, double weight) {
      found = found && state_[j].connection == taken && weight * lightness > alike;
    });
    return found;
  }

  bool grow(index seed) {
    std::size_t count = 0;
    double lightness = state_[seed].lightness;
    index size = 0;
    for (index newest = seed; newest != none;) {
      parts_.of[newest] = parts_.count;
      state_[newest].connection = taken;
      lightness = std::min(lightness, state_[newest].lightness);
      // Past its limit an aggregate takes only vertices that are tied to half of it, as in a
      // clique.
      const bool is_full = ++size >= size_limit_;
      if (is_full && !is_long(newest)) break;
      if (candidates_.size() <= count + rows_.degree(newest))
        candidates_.resize(2 * (count + rows_.degree(newest)) + 1);
      rows_.neighbours(newest, [&](index j, double weight) {
        candidates_[count] = j;
        count += bits_of(state_[j].connection) == 0 ? 1U : 0U;
        state_[j].connection += weight;
      });
      const bool is_complete = 2 * size == size_limit_ && is_on_last_layer(seed, lightness);
      newest = strongest(count, lightness,
                         is_full       ? size
                         : is_complete ? double_strength
                                       : least_strength);
    }
    for (std::size_t k = 0; k < count; ++k) {
      double& connection = state_[candidates_[k]].connection;
      connection = std::min(connection, 0.0);
    }
    if (size == 1) {
      parts_.of[seed] = none;
      state_[seed].connection = 0;
      return false;
    }
    ++parts_.count;
    return true;
  }

  // One edge among many says little. If a small aggregate took a vertex by such an edge, it moves
  // to the aggregate that has most of its weight. Boyer and Moore's vote finds that one.
  void follow_majorities() {
    indices size(parts_.count, 0);
    for (const index label : parts_.of) {
      if (label != left_out) ++size[label];
    }
    for (index i = 0; i < rows_.size(); ++i) {
      index& own = parts_.of[i];
      if (!is_long(i) || own == left_out || size[own] == 1 || size[own] > size_limit_) continue;
      index leader = own;
      double lead = 0;
      double total = 0;
      rows_.neighbours(i, [&](index j, double weight) {
        total += weight;
        lead += parts_.of[j] == leader ? weight : -weight;
        leader = lead < 0 ? parts_.of[j] : leader;
        lead = std::abs(lead);
      });
      if (leader == left_out || 2 * lead < total) continue;
      --size[own];
      ++size[own = leader];
    }
  }

  void join_heaviest(index i) {
    double heaviest = -1;
    index label = none;
    rows_.neighbours(i, [&](index j, double weight) {
      if (weight <= heaviest) return;
      heaviest = weight;
      label = parts_.of[j];
    });
    parts_.of[i] = label == none ? parts_.count++ : label;
  }

  const adjacency& rows_;
  partition parts_;
  array<vertex_state> state_;
  std::vector<index> candidates_;
  index size_limit_;
  bool has_long_rows_ = false;
};

// Summed weights conduct too well, since they leave out the resistance inside the aggregates, and
// so a coarse correction falls short. Part of that resistance is put in series with each edge. A
// light edge between two tight clusters hardly changes, and there the sum is right.
void add_inner_resistances(adjacency& rows, const values& resistance, double evenness) {
  constexpr double share = 2.5;
  const double lengthening = most_lengthening * evenness * evenness;
  for (index a = 0; a < rows.size(); ++a) {
    for (std::size_t k = rows.offsets[a]; k < rows.offsets[a + 1]; ++k) {
      keep_scalar(k);
      const double inner = share * (resistance[a] + resistance[rows.targets[k]]);
      rows.weights[k] /= 1 + std::min(rows.weights[k] * inner, lengthening);
    }
  }
}

}  // namespace

partition strong_aggregates(const grounded_rows& fine, index size) {
  return aggregator(fine, size).run();
}

partition heaviest_edge_aggregates(const grounded_rows& fine) {
  const adjacency& rows = *fine.rows;
  const indices choice = heaviest_neighbours(rows);
  return connected_parts(rows, [&](index i, index j) { return choice[i] == j || choice[j] == i; });
}

contraction::contraction(const adjacency& top) {
  constexpr index samples = 2000;
  constexpr double alike = 1.5;
  const auto heaviest_at = [&](index i) {
    const double* const row = &top.weights[top.offsets[i]];
    return *std::max_element(row, row + std::min<index>(top.degree(i), 64));
  };
  double count = 0;
  for (index i = 0; i < top.size(); i += top.size() / samples + 1) {
    if (top.degree(i) == 0) continue;
    const double here = heaviest_at(i);
    const double there = heaviest_at(top.targets[top.offsets[i] + i / 2 % top.degree(i)]);
    evenness_ += here < alike * there && there < alike * here ? 1 : 0;
    ++count;
  }
  evenness_ /= std::max(count, 1.0);
}

grounded_rows contraction::next(const grounded_rows& fine, const partition& aggregates) {
  const member_lists members(aggregates);
  row_merger merger(aggregates.count, fine.rows->targets.size());
  values leak(aggregates.count);
  values coarse_volume(aggregates.count);
  values resistance(aggregates.count);
  const bool prefetches = misses_cache(*fine.rows);
  for (index a = 0; a < aggregates.count; ++a) {
    double to_ground = 0;
    double inherited = 0;
    double inside = 0;
    double outside = 0;
    for (index m = members.offsets[a]; m < members.offsets[a + 1]; ++m) {
      if (m + 16 < fine.size()) {
        fine.rows->prefetch(members.vertices[m + 16], members.vertices[m + 8]);
        if (prefetches)
          prefetch_neighbours(*fine.rows, members.vertices[m + 4], aggregates.of.data());
      }
      const index i = members.vertices[m];
      to_ground += fine.leak[i];
      inherited += volume_.empty() ? 0 : volume_[i];
      double within = 0;  // Sums for one row stay in registers.
      double across = 0;
      fine.rows->neighbours(i, [&](index j, double weight) {
        const index b = aggregates.of[j];
        if (b == a) {
          within += weight;
        } else if (b == aggregates.count) {
          to_ground += weight;
        } else {
          across += weight;
          merger.add(b, weight);
        }
      });
      inside += within;
      outside += across;
    }
    leak[a] = to_ground;
    merger.end_row();
    resistance[a] = inside > DBL_MIN ? 1 / inside : 0;
    coarse_volume[a] = volume_.empty() ? inside + outside : inherited;
    stiffness_ = std::max(stiffness_, coarse_volume[a] / (outside + leak[a]));
  }
  volume_ = std::move(coarse_volume);
  const std::shared_ptr<adjacency> rows = merger.finish();
  add_inner_resistances(*rows, resistance, evenness_);
  return {rows, std::move(leak)};
}

}  // namespace hypercircle::detail
