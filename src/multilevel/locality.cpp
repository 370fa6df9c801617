#include "multilevel/locality.hpp"

#include "graph/scatter.hpp"

namespace hypercircle::detail {
namespace {

// The vectors of a smaller graph fit in a core's own cache.
constexpr index least_size = 30'000;

}  // namespace

indices local_order(const adjacency& rows) {
  if (rows.size() < least_size || !has_far_neighbours(rows)) return {};
  indices order(std::size_t{rows.size()} + 1);
  array<std::uint8_t> is_new(rows.size(), 1);
  index end = 0;
  for (index next = 0, root = 0; next < rows.size(); ++next) {
    if (next == end) {
      while (is_new[root] == 0) ++root;
      is_new[order[end++] = root] = 0;
    }
    if (end - next > rows.size() / far_share) return {};
    if (next + 16 < end) rows.prefetch(order[next + 16], order[next + 8]);
    rows.neighbours(order[next], [&](index j, double /*weight*/) {
      order[end] = j;
      end += std::exchange(is_new[j], 0);
    });
  }
  order.pop_back();
  return order;
}

grounded_rows renumbered(const grounded_rows& system, const indices& order) {
  const adjacency& rows = *system.rows;
  indices place(rows.size());
  for (index k = 0; k < rows.size(); ++k) place[order[k]] = k;
  adjacency moved{indices(rows.offsets.size()), indices(rows.targets.size()),
                  values(rows.targets.size())};
  values leak(rows.size());
  index end = moved.offsets[0] = 0;
  for (index k = 0; k < rows.size(); ++k) {
    if (k + 16 < rows.size()) rows.prefetch(order[k + 16], order[k + 8]);
    rows.neighbours(order[k], [&](index j, double weight) {
      moved.targets[end] = place[j];
      moved.weights[end++] = weight;
    });
    moved.offsets[k + 1] = end;
    leak[k] = system.leak[order[k]];
  }
  return {std::make_shared<const adjacency>(std::move(moved)), std::move(leak)};
}

}  // namespace hypercircle::detail
