#include "reduce/basis/carried_loads.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

namespace hypercircle::detail {
namespace {

// With more loaded vertices their fluxes overlap, and a sweep of the forest is worth its time.
constexpr index few_points = 64;

}  // namespace

struct load_carrier::sums {
  balls totals;
  values sizes;    // the load's 1-norm on each aggregate
  values columns;  // its product with each column of each block
  double flux = 0;
  index points = 0;
  index heaviest = none;  // of the vertices that are alone
};

load_carrier::load_carrier(const network& net, const prolongation& basis, const local_fluxes& local)
    : net_(net),
      basis_(basis),
      local_(local),
      first_column_(1, 0),
      point_flux_(local.point_flux_bounds()),
      aggregate_flux_(restrict_sums(basis.aggregates, point_flux_)),
      is_alone_(net.size()) {
  for (index i = 0; i < net.size(); ++i) is_alone_[i] = net.is_fixed(i) ? 0 : 1;
  for (const auto& [i, j] : net.shorts()) is_alone_[i] = is_alone_[j] = 0;
  for (const indices& nodes : basis.columns)
    first_column_.push_back(first_column_.back() + count_of(nodes));
  column_sums_ = gather(values(net.size(), 1.0)).columns;
}

load_carrier::sums load_carrier::gather(const values& load) const {
  const index count = basis_.aggregates.count;
  sums gathered{balls(count, ball{0, 0, 0}), values(count, 0.0), values(first_column_.back(), 0.0)};
  double heaviest = 0;
  const auto take = [&](index i) {
    const double f = load[i];
    const index a = basis_.aggregates.of[i];
    gathered.sizes[a] += std::abs(f);
    if (net_.is_fixed(i)) return;
    ball& total = gathered.totals[a];
    const exact_pair sum = two_sum(total.high, f);
    total = {sum.high, total.low + sum.low, total.radius + std::abs(sum.low)};
    const double* const row = basis_.row_of(i);
    double* const out = gathered.columns.data() + first_column_[a];
    for (index k = 0, width = basis_.width(a); k < width; ++k) out[k] += f * row[k];
    gathered.flux += std::abs(f) * point_flux_[i];
    ++gathered.points;
    if (std::abs(f) > heaviest && is_alone_[i] != 0)
      heaviest = std::abs(load[gathered.heaviest = i]);
  };
  // Whole runs of zeros are passed over at the speed of memory.
  constexpr index run = 32;
  const auto scan = [&](index begin, index end) {
    for (index first = begin; first < end; first += run) {
      const index last = std::min(end, first + run);
      std::int64_t any = 0;
      for (index i = first; i < last; ++i) any |= load[i] != 0 ? 1 : 0;
      for (index i = first; any != 0 && i < last; ++i) {
        if (load[i] != 0) take(i);
      }
    }
  };
  run_chunk(scan, 0, net_.size());
  for (index a = 0; a < count; ++a)
    gathered.totals[a].radius *= rounding_of(basis_.members.size(a));
  return gathered;
}

balls load_carrier::negated_means(const sums& gathered, bool& is_balanced) const {
  const partition& components = net_.components();
  balls means(components.count, ball{0, 0, 0});
  values sizes(components.count, 0.0);
  for (index a = 0; a < basis_.aggregates.count; ++a) {
    const index c = components.of[local_.shares().leader[a]];
    is_balanced = is_balanced && gathered.sizes[a] < infinity;
    if (!net_.floats(c)) continue;
    means[c].add(gathered.totals[a]);
    sizes[c] += gathered.sizes[a];
  }
  for (index c = 0; c < components.count; ++c) {
    is_balanced = is_balanced && std::abs(means[c].centre()) <= rounding_excess / 2 * sizes[c];
    if (sizes[c] > 0) means[c] = mean_of(means[c], net_.component_size(c)).negated();
  }
  return means;
}

carried_load load_carrier::carry(const values& load) const {
  const sums gathered = gather(load);
  carried_load carried{gathered.totals};
  const balls shifts = negated_means(gathered, carried.is_plainly_valid);
  balls totals = gathered.totals;
  wide oscillation = gathered.flux + gathered.points * DBL_TRUE_MIN;
  for (index a = 0; a < basis_.aggregates.count; ++a) {
    const ball& shift = shifts[net_.components().of[local_.shares().leader[a]]];
    const double members = basis_.members.size(a);
    const double moved = std::abs(shift.centre()) + shift.error_bound();
    if (gathered.sizes[a] + moved == 0) continue;
    const exact_pair spread = two_product(shift.centre(), members);
    if (moved > 0) {
      const ball shifted{spread.high, spread.low,
                         (2 * shift.error_bound() + DBL_TRUE_MIN) * members};
      totals[a].add(shifted);
      carried.loads[a].add(shifted);
    }
    for (index k = 1; k < basis_.width(a); ++k) {
      const index at = first_column_[a] + k;
      const double passed = gathered.columns[at] + shift.centre() * column_sums_[at];
      carried.loads[a].add({-passed, 0, 0});
      if (basis_.columns[a][k] < basis_.aggregates.count)
        carried.loads[basis_.columns[a][k]].add({passed, 0, 0});
    }
    // An entry is 0 or at least 2^-44, so the last term covers underflow.
    const wide blur =
        rounding_of(basis_.members.size(a)) * (gathered.sizes[a] + wide{moved} * members) +
        (shift.error_bound() + 1e-305) * wide{members};
    if (basis_.width(a) > 1) carried.rounding += blur * basis_.bounds.path_sums[a];
    oscillation += wide{moved} * aggregate_flux_[a];
  }
  carried.oscillation = widen(safety_factor * oscillation);
  if (gathered.points > few_points && carried.is_plainly_valid)
    carried.oscillation = std::min(carried.oscillation,
                                   local_.forest_bound(balanced_load(net_, load, shifts), totals));

  // The load at a vertex is the product of A u with its indicator.
  if (const index i = gathered.heaviest; i != none) {
    const ball& shift = shifts[net_.components().of[i]];
    wide degree = std::abs(net_.leak(i));
    net_.rows().neighbours(i, [&](index /*j*/, double weight) { degree += std::abs(weight); });
    const wide entry = magnitude(wide{load[i]} + shift.centre()) - shift.error_bound();
    if (degree > 0) carried.least_norm = narrow(0.999 * entry / root(degree));
  }
  return carried;
}

}  // namespace hypercircle::detail
