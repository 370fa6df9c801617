#include "reduce/aggregates/indicator_table.hpp"

#include <hypercircle/aggregation/galerkin.hpp>
#include <numeric>

#include "graph/subnetwork.hpp"

namespace hypercircle::detail {

// Some aggregates as a problem of their own, with the fixed ones, which take up flux.
struct indicator_table::patch {
  patch(const network& whole, const coarse_space& all, const std::vector<char>& is_chosen) {
    indices number(all.aggregates.count, none);
    for (index a = 0; a < all.aggregates.count; ++a) {
      if (is_chosen[a] == 0) continue;
      number[a] = count_of(aggregates);
      aggregates.push_back(a);
    }
    for (index i = 0; i < whole.size(); ++i) {
      if (is_chosen[all.aggregates.of[i]] == 0) continue;
      vertices.push_back(i);
      space.aggregates.of.push_back(number[all.aggregates.of[i]]);
    }
    space.aggregates.count = count_of(aggregates);
    space.regions = {restricted(all.regions.of), all.regions.count};
    space.weight = restricted(all.weight);
    net.emplace(vertices.size() == whole.size() ? whole : subnetwork(whole, vertices));
  }

  template <class Array>
  Array restricted(const Array& x) const {
    Array part(vertices.size());
    for (std::size_t k = 0; k < part.size(); ++k) part[k] = x[vertices[k]];
    return part;
  }

  indices aggregates;  // their numbers in the whole
  indices vertices;
  coarse_space space;
  std::optional<network> net;
};

void indicator_table::add_oscillation(const values& load, const load_solution& solved,
                                      double weight) {
  if (!(solved.norm > 0)) return;
  terms_.push_back({&load, false, wide{weight} / solved.norm,
                    balanced_load(solver_.net(), load).negated_means()});
}

void indicator_table::add_variation(const values& load, const load_solution& solved) {
  const wide spread = spread_of(solved.potential);
  if (spread > 0 && spread < infinity)
    terms_.push_back({&solved.potential, true, std::sqrt(variation_weight(load)) / spread});
}

// Cuts along the potential's own level sets would leave thin strips, which need many edges. The
// deviations, taken as a load, raise a local potential that is rounder. That is found only if this
// term is somewhere the largest.
load_parts indicator_table::variation_on(const patch& changed, const local_fluxes& local,
                                         const term& one, const values& largest) const {
  values off = deviations(changed.restricted(*one.field), local.aggregates(), local.shares());
  const auto scale = static_cast<double>(std::min(one.scale, wide{1e300}));
  values squares(local.aggregates().count, 0.0);
  for (std::size_t i = 0; i < off.size(); ++i) {
    off[i] *= scale;
    squares[local.aggregates().of[i]] += off[i] * off[i];
  }
  const bool leads =
      !std::equal(squares.begin(), squares.end(), largest.begin(), std::less_equal<>());
  load_parts parts = leads ? local.locate(balanced_load(*changed.net, off), false) : load_parts{};
  parts.squares = std::move(squares);
  return parts;
}

load_parts indicator_table::oscillation_on(const patch& changed, const local_fluxes& local,
                                           const term& one) const {
  const network& net = *changed.net;
  const values field = changed.restricted(*one.field);
  balls negated_means(net.components().count);
  for (index i = 0; i < net.size(); ++i)
    negated_means[net.components().of[i]] =
        one.negated_means[solver_.net().components().of[changed.vertices[i]]];
  load_parts parts = local.locate(balanced_load(net, field, std::move(negated_means)), is_bounded_);
  const double ratio = std::min(static_cast<double>(parts.oscillation_norm * one.scale), 1e100);
  const double whole = std::accumulate(parts.squares.begin(), parts.squares.end(), 0.0);
  for (double& square : parts.squares)
    square = (whole > 0 && whole < infinity ? square / whole : 1.0 / count_of(parts.squares)) *
             ratio * ratio;
  return parts;
}

void indicator_table::update() {
  const partition& all = space_.aggregates;
  const values before = std::exchange(sizes_, aggregate_sizes(all));
  if (before.size() == all.count) return;
  std::vector<char> is_chosen(all.count, 1);
  for (index a = 0; a < count_of(before); ++a) is_chosen[a] = before[a] != sizes_[a] ? 1 : 0;
  for (const auto& fixed : fixed_aggregates(solver_.net(), all)) is_chosen[fixed.first] = 1;
  const patch changed(solver_.net(), space_, is_chosen);
  const local_fluxes local(*changed.net, changed.space, solver_.threads());
  values largest(changed.aggregates.size(), 0.0);
  const auto threads = static_cast<std::size_t>(solver_.threads());
  std::vector<load_parts> found(threads);
  for (std::size_t first = 0; first < terms_.size(); first += threads) {
    const std::size_t count = std::min(threads, terms_.size() - first);
    for_tasks(solver_.threads(), count, [&](std::size_t k) {
      const term& one = terms_[first + k];
      found[k] = one.is_variation ? variation_on(changed, local, one, largest)
                                  : oscillation_on(changed, local, one);
    });
    for (std::size_t k = 0; k < count; ++k) {
      const load_parts& parts = found[k];
      for (std::size_t i = 0; i < changed.vertices.size(); ++i) {
        const index a = changed.space.aggregates.of[i];
        if (parts.squares[a] > largest[a]) guide_[changed.vertices[i]] = parts.potential[i];
      }
      values& squares = terms_[first + k].squares;
      squares.resize(all.count, 0.0);
      for (std::size_t a = 0; a < largest.size(); ++a) {
        squares[changed.aggregates[a]] = parts.squares[a];
        largest[a] = std::max(largest[a], parts.squares[a]);
      }
    }
  }
}

void indicator_table::update_all() {
  sizes_.clear();
  update();
}

double indicator_table::worst_of(std::size_t count) const {
  double worst = 0;
  for (std::size_t k = 0; k < count; ++k)
    worst =
        std::max(worst, std::accumulate(terms_[k].squares.begin(), terms_[k].squares.end(), 0.0));
  return std::sqrt(worst);
}

values indicator_table::indicators() const {
  values sums(sizes_.size(), 0.0);
  for (const term& one : terms_) {
    for (std::size_t a = 0; a < sums.size(); ++a) sums[a] += one.squares[a];
  }
  return sums;
}

}  // namespace hypercircle::detail
