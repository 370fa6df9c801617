#include "multilevel/elimination.hpp"

#include <array>
#include <cfloat>

namespace hypercircle::detail {

// Works on a copy of the arcs, each linked to its opposite. Removing a vertex between two others
// points their two arcs at each other, so nothing is inserted and no row is searched. Parallel
// edges that arise are merged at the end, which may prepare another round.
class elimination::round {
 public:
  round(elimination& owner, grounded_rows& system)
      : owner_(owner),
        system_(system),
        offsets_(system.rows->offsets),
        links_(system.rows->targets.size()),
        degree_(system.size()) {
    const adjacency& rows = *system.rows;
    indices next(offsets_.begin(), offsets_.end() - 1);
    // Rows may be in any order, so each edge is laid out anew from its lower end.
    for (index i = 0; i < rows.size(); ++i) {
      degree_[i] = rows.degree(i);
      rows.neighbours(i, [&](index j, double weight) {
        if (j < i) return;
        const index here = next[i]++;
        const index there = next[j]++;
        links_[here] = {j, there, weight};
        links_[there] = {i, here, weight};
      });
    }
  }

  void remove_fixed(index v) {
    for (index a = offsets_[v]; a < offsets_[v + 1]; ++a) {
      if (links_[a].target == none) continue;
      system_.leak[links_[a].target] += links_[a].weight;
      cut(links_[a]);
    }
    degree_[v] = none;
    const index vertex = owner_.original(v);
    owner_.steps_.push_back({vertex, vertex, vertex, 0, 0, 0});
  }

  void remove_low_degrees() {
    for (index next = 0; next < system_.size(); ++next) {
      if (degree_[next] <= 2) remove(next);
      while (!freed_.empty()) {
        const index v = freed_.back();
        freed_.pop_back();
        if (v < next && degree_[v] <= 2) remove(v);
      }
    }
  }

  void compact() {
    indices kept;
    indices& number = degree_;
    std::size_t arcs = 0;
    for (index i = 0; i < system_.size(); ++i) {
      if (degree_[i] == none) continue;
      arcs += degree_[i];
      number[i] = count_of(kept);
      kept.push_back(i);
    }
    row_merger merger(count_of(kept), arcs);
    values leak(kept.size());
    for (index& i : kept) {
      for (index a = offsets_[i]; a < offsets_[i + 1]; ++a) {
        if (links_[a].target != none) merger.add(number[links_[a].target], links_[a].weight);
      }
      merger.end_row();
      leak[number[i]] = system_.leak[i];
      i = owner_.original(i);
    }
    owner_.kept_ = std::move(kept);
    system_ = {merger.finish(), std::move(leak)};
  }

 private:
  struct link {
    index target;
    index opposite;
    double weight;
  };

  void cut(const link& l) {
    links_[l.opposite].target = none;
    if (--degree_[l.target] == 2) freed_.push_back(l.target);
  }

  void remove(index v) {
    std::array<link, 2> ends{link{v, none, 0}, link{v, none, 0}};
    std::size_t count = 0;
    for (index a = offsets_[v]; count < degree_[v]; ++a) {
      if (links_[a].target != none) ends[count++] = links_[a];
    }
    auto& [a, b] = ends;
    degree_[v] = none;
    const double pivot = a.weight + b.weight + system_.leak[v];
    const double share_a = pivot > 0 ? a.weight / pivot : 0;
    const double share_b = pivot > 0 ? b.weight / pivot : 0;
    owner_.steps_.push_back({owner_.original(v), owner_.original(a.target),
                             owner_.original(b.target), pivot >= DBL_MIN ? 1 / pivot : 0, share_a,
                             share_b});
    if (const double leak = system_.leak[v]; leak > 0) {
      system_.leak[a.target] += share_a * leak;
      system_.leak[b.target] += share_b * leak;
    }
    if (count == 2 && a.target != b.target) {
      const double series = std::min(a.weight, b.weight) * std::max(share_a, share_b);
      links_[a.opposite] = {b.target, b.opposite, series};
      links_[b.opposite] = {a.target, a.opposite, series};
    } else {
      for (std::size_t k = 0; k < count; ++k) cut(ends[k]);
    }
  }

  elimination& owner_;
  grounded_rows& system_;
  const indices& offsets_;
  array<link> links_;
  indices degree_;  // none once removed
  std::vector<index> freed_;
};

// Without a round's linked arcs, which would be the peak of a large raster's memory.
void elimination::drop_fixed(const network& net, grounded_rows& core) {
  indices number(net.size());
  kept_.reserve(net.size());
  for (index i = 0; i < net.size(); ++i) {
    number[i] = net.is_fixed(i) ? none : count_of(kept_);
    net.is_fixed(i) ? steps_.push_back({i, i, i, 0, 0, 0}) : kept_.push_back(i);
  }
  const std::size_t most_arcs = net.rows().targets.size();
  adjacency rows{indices(kept_.size() + 1, 0), indices(most_arcs), values(most_arcs)};
  index end = 0;
  for (index k = 0; k < count_of(kept_); rows.offsets[++k] = end) {
    double leak = core.leak[kept_[k]];
    net.rows().neighbours(kept_[k], [&](index j, double weight) {
      rows.targets[end] = number[j];
      rows.weights[end] = weight;
      end += number[j] == none ? 0U : 1U;
      leak += number[j] == none ? weight : 0;
    });
    core.leak[k] = leak;
  }
  rows.targets.resize(end);
  rows.weights.resize(end);
  core.leak.resize(kept_.size());
  core.rows = std::make_shared<const adjacency>(std::move(rows));
}

elimination::elimination(const network& net, values leaks, grounded_rows& core) {
  core = {std::shared_ptr<const adjacency>(std::shared_ptr<const adjacency>(), &net.rows()),
          std::move(leaks)};
  // A round copies the system, so it must promise to remove a fair share of it.
  const auto worth_a_round = [&] {
    std::size_t low = 0;
    for (index i = 0; i < core.size(); ++i) low += core.rows->degree(i) <= 2 ? 1U : 0U;
    return low > 0 && (core.size() < 100 || 40 * low > core.rows->targets.size());
  };
  bool has_fixed = net.has_fixed();
  const bool has_cliques = is_mostly_cliques(net.rows());
  if (has_fixed && (has_cliques || !worth_a_round())) {
    drop_fixed(net, core);
    has_fixed = false;
  }
  if (has_cliques) cliques_ = clique_elimination(core, kept_);
  for (; has_fixed || worth_a_round(); has_fixed = false) {
    steps_.reserve(net.size());
    round work(*this, core);
    for (index i = 0; has_fixed && i < net.size(); ++i) {
      if (net.is_fixed(i)) work.remove_fixed(i);
    }
    work.remove_low_degrees();
    work.compact();
  }
}

double elimination::forward(values& load, double unit) const {
  double energy = cliques_.forward(load, unit);
  for (const step& s : steps_) {
    const double own = load[s.vertex];
    load[s.a] += s.share_a * own;
    load[s.b] += s.share_b * own;
    energy += unit * own * s.inverse * (unit * own);
  }
  return energy;
}

void elimination::backward(values& x) const {
  for (auto s = steps_.rbegin(); s != steps_.rend(); ++s) {
    x[s->vertex] = x[s->vertex] * s->inverse + s->share_a * x[s->a] + s->share_b * x[s->b];
  }
  cliques_.backward(x);
}

}  // namespace hypercircle::detail
