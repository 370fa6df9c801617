// Prescribed drops, which are voltage sources. Each vertex of a group lies a known offset above the
// group's root: its Dirichlet vertex, or else its leader. So errors and corrections are constant on
// the group, as they are with plain shorts.

#include <hypercircle/detail/graph/network.hpp>

#include "arithmetic/sums.hpp"
#include "graph/source_chains.hpp"

namespace hypercircle::detail {
namespace {

// Two doubles hold it exactly, or else the first is NaN.
exact_pair offset_beyond(const exact_pair& offset, double drop) {
  deep_sum sum({offset.high, offset.low, 0});
  sum.add(-drop);
  const ball exact = sum.rounded();
  return exact.radius == 0 ? two_sum(exact.high, exact.low) : exact_pair{std::nan(""), 0};
}

}  // namespace

void network::find_offsets(const numbered_boundary& conditions) {
  arc_list sources;
  for (const auto& [from, to] : conditions.shorts) sources.push_back({from, to, 0});
  sources.insert(sources.end(), conditions.drops.begin(), conditions.drops.end());
  source_chains chains(std::move(sources));
  values& high = offsets_[0] = values(size(), 0.0);
  values& low = offsets_[1] = high;
  std::vector<char> is_reached(size(), 0);
  const auto take = [&](index /*k*/, const arc& step) {
    const exact_pair offset = offset_beyond({high[step.from], low[step.from]}, step.weight);
    const auto ends = [&] { return name_(step.from) + " and " + name_(step.to); };
    if (!std::isfinite(offset.high))
      throw input_error("doubles cannot hold the sum of the prescribed drops up to " + ends());
    if (std::exchange(is_reached[step.to], 1) == 0) {
      high[step.to] = offset.high;
      low[step.to] = offset.low;
    } else if (high[step.to] != offset.high || low[step.to] != offset.low) {
      throw input_error("prescribed drops, or voltage sources, close a loop between " + ends() +
                        " and do not sum to zero around it");
    }
  };
  const auto grow_from = [&](index root) {
    if (std::exchange(is_reached[root], 1) == 0) chains.walk(root, take);
  };
  for (const vertex_values* listed : {&conditions.fixed, &conditions.dirichlet_rows}) {
    for (const auto& fixed : *listed) {
      grow_from(fixed.first);
      if (high[fixed.first] != 0)
        throw input_error("vertex " + name_(fixed.first) +
                          " is fixed, but a prescribed drop, or voltage source, also ties it to "
                          "another fixed vertex");
    }
  }
  for (const vertex_pair& ends : shorts_) grow_from(leader_[ends.first]);
}

bool network::is_level(index i, index j) const {
  return leader(i) == leader(j) &&
         (!has_drops() || (offsets_[0][i] == offsets_[0][j] && offsets_[1][i] == offsets_[1][j]));
}

std::array<values, 2> network::drop_corrections(const values& potential) const {
  values rounding(size());
  for (index i = 0; i < size(); ++i)
    rounding[i] = two_sum(root_value(potential, i, 1), offsets_[0][i]).low;
  return {std::move(rounding), offsets_[1]};
}

numbered_boundary network::conditions_with_drops() const {
  numbered_boundary all = conditions();
  all.shorts.resize(shorts_.size() - drops_.size());
  all.drops = drops_;
  return all;
}

network network::with_held_drops_fixed() const {
  const default_rounding guard;
  if (!has_drops() || translates_loads()) return *this;
  numbered_boundary all = conditions_with_drops();
  for (const arc& drop : std::exchange(all.drops, {})) {
    if (!is_fixed(drop.from)) all.drops.push_back(drop);
    for (const index end : {drop.from, drop.to}) {
      if (is_fixed(end) && !is_dirichlet(end))
        all.fixed.emplace_back(end, imposed_value({}, end, 1));
    }
  }
  return with(graph_, all);
}

void network::require_no_drops(const std::string& task) const {
  if (!has_drops()) return;
  throw input_error(task + " cannot take a prescribed drop, or voltage source, such as that from " +
                        name_(drops_[0].from) + " to " + name_(drops_[0].to),
                    error_code::needs_no_drops);
}

}  // namespace hypercircle::detail
