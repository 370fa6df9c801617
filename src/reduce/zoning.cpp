#include "reduce/zoning.hpp"

#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/flux/spanning_forest.hpp>
#include <map>

namespace hypercircle::detail {
namespace {

std::vector<char> listed_once(const network& net, const std::vector<std::size_t>& vertices,
                              const std::string& role, bool may_repeat) {
  std::vector<char> is_listed(net.size(), 0);
  for (const std::size_t v : vertices) {
    if (v >= net.size())
      throw input_error("vertex " + std::to_string(v) + " is " + role + ", but not in the graph");
    if (std::exchange(is_listed[v], 1) != 0 && !may_repeat)
      throw input_error("vertex " + net.name(static_cast<index>(v)) + " is " + role + " twice");
  }
  return is_listed;
}

// What holds for one vertex of a group holds for all.
std::vector<char> marked_by_groups(const network& net, std::vector<char> marks) {
  for (index i = 0; i < net.size(); ++i)
    marks[net.leader(i)] = std::max(marks[net.leader(i)], marks[i]);
  for (index i = 0; i < net.size(); ++i) marks[i] = marks[net.leader(i)];
  return marks;
}

// Zones grow from the terminals along heavy edges. Pieces that they do not reach follow.
partition zones_around(const network& net, const std::vector<std::size_t>& terminals,
                       const std::vector<char>& is_terminal) {
  partition zones{indices(net.size(), none), 0};
  forest seeds;
  std::map<index, index> by_group;
  for (const std::size_t v : terminals) {
    const index lead = net.leader(static_cast<index>(v));
    if (const auto [other, is_new] = by_group.emplace(lead, v); !is_new)
      throw input_error("the terminals " + net.name(other->second) + " and " +
                        net.name(static_cast<index>(v)) +
                        " are merged, so no finite weight joins them");
    zones.of[v] = zones.count++;
    seeds.push_back({static_cast<index>(v), none, 0});
  }
  const auto joins = [&](index i, index j) {
    return net.leader(i) == net.leader(j) ||
           (is_terminal[j] == 0 && !(net.is_fixed(i) && is_terminal[i] != 0));
  };
  for (const branch& b : grow_forest(net.skeleton(), joins, seeds)) {
    if (zones.of[b.vertex] == none)
      zones.of[b.vertex] = b.parent == none ? zones.count++ : zones.of[b.parent];
  }
  return zones;
}

// A zone's number stays with its other vertices, or where there are none with the first set apart.
partition set_apart(const network& net, const partition& zones, const std::vector<char>& is_kept) {
  const auto is_ordinary = [&](index i) { return is_kept[i] == 0 && !net.is_fixed(i); };
  std::vector<char> is_taken(zones.count, 0);
  for (index i = 0; i < net.size(); ++i) {
    if (is_ordinary(i)) is_taken[zones.of[i]] = 1;
  }
  std::size_t next = zones.count;
  const auto number_for = [&](index i) -> std::size_t {
    return std::exchange(is_taken[zones.of[i]], 1) == 0 ? zones.of[i] : next++;
  };
  std::vector<std::size_t> labels(zones.of.begin(), zones.of.end());
  std::map<double, std::size_t> by_value;
  for (index i = 0; i < net.size(); ++i) {
    if (is_kept[i] != 0) {
      labels[i] = net.leader(i) == i ? number_for(i) : labels[net.leader(i)];
    } else if (net.is_fixed(i)) {
      const auto [entry, is_new] = by_value.try_emplace(net.fixed_value(i));
      if (is_new) entry->second = number_for(i);
      labels[i] = entry->second;
    }
  }
  return compress_labels(labels);
}

values checked_shares(const network& net, const std::vector<double>& given) {
  values weight(given.begin(), given.end());
  if (weight.empty()) weight.assign(net.size(), 1.0);
  net.check_vector(weight, "the list of shares");
  const auto [least, most] = std::minmax_element(weight.begin(), weight.end());
  if (*least < 0) {
    throw input_error("vertex " + net.name(static_cast<index>(least - weight.begin())) +
                      " has the share " + to_text(*least) + "; shares must not be negative");
  }
  if (*most == 0) throw input_error("all shares are zero");
  return weight;
}

// Fixed vertices of one value act as one, so the first stands for all. An aggregate with no share
// is the user's mistake if the user chose it, and otherwise spreads its load evenly.
void complete_shares(const network& net, zoning& zones, bool is_users) {
  const member_lists members(zones.aggregates);
  for (index a = 0; a < zones.aggregates.count; ++a) {
    const index* const first = members.vertices.data() + members.offsets[a];
    const index* const last = first + members.size(a);
    const bool is_fixed = net.is_fixed(*first);
    if (!is_fixed && std::any_of(first, last, [&](index i) { return zones.weight[i] > 0; }))
      continue;
    if (is_users && !is_fixed && members.size(a) > 1) {
      throw input_error("the shares are all zero in the zone of vertex " + net.name(*first) +
                        ", so its load has nowhere to go");
    }
    for (const index* v = first; v != last; ++v) zones.weight[*v] = !is_fixed || v == first ? 1 : 0;
  }
}

}  // namespace

zoning first_zoning(const network& net, partition zones, const reduction_options& options) {
  std::vector<char> is_kept = marked_by_groups(net, listed_once(net, options.keep, "kept", true));
  values weight = checked_shares(net, options.shares);
  if (!options.terminals.empty()) {
    const std::vector<char> is_terminal = listed_once(net, options.terminals, "a terminal", false);
    is_kept = marked_by_groups(net, is_terminal);
    zones = zones_around(net, options.terminals, is_kept);
    for (index i = 0; i < net.size(); ++i) {
      weight[i] = is_terminal[i];
      is_kept[i] = is_kept[i] != 0 && net.is_fixed(i) ? 1 : 0;
    }
  } else if (options.use_zones) {
    if (zones.of.size() != net.size())
      throw input_error("using the zones in the aggregate map needs one that can be read");
    require_connected(net, zones, true);
    for (const auto& [a, b] : net.shorts()) {
      if (zones.of[a] != zones.of[b] && !net.is_fixed(a))
        throw input_error("vertices " + net.name(a) + " and " + net.name(b) +
                          " are merged, but in different zones");
    }
  } else {
    zones = connected_parts(net.skeleton(), [&](index i, index j) {
      if (net.leader(i) == net.leader(j)) return true;
      return is_kept[i] == 0 && is_kept[j] == 0 && !net.is_fixed(i) && !net.is_fixed(j);
    });
  }
  zoning result{set_apart(net, zones, is_kept), std::move(zones), std::move(weight)};
  complete_shares(net, result, options.use_zones);
  return result;
}

share_matrix::share_matrix(const zoning& zones)
    : share(zones.weight.size()), radius(share.size()), leader(zones.aggregates.count, none) {
  const indices& of = zones.aggregates.of;
  for (index i = 0; i < count_of(of); ++i) {
    if (leader[of[i]] == none || zones.weight[i] > zones.weight[leader[of[i]]]) leader[of[i]] = i;
  }
  balls total(leader.size(), ball{0, 0, 0});
  values holders(leader.size(), 0.0);
  for (index i = 0; i < count_of(of); ++i) {
    share[i] = zones.weight[i] / zones.weight[leader[of[i]]];  // so that no sum overflows
    total[of[i]].add({share[i], 0, 0});
    holders[of[i]] += zones.weight[i] > 0 ? 1 : 0;
  }
  // A share is off by four roundings of itself and one to the grid. The leader takes what is left.
  constexpr float step = 0x1p-53F;
  values rest(leader.size(), 1.0);
  for (index i = 0; i < count_of(of); ++i) {
    share[i] = std::floor(share[i] / total[of[i]].centre() / step) * step;
    radius[i] = zones.weight[i] > 0 ? 8 * step : 0;
    if (i != leader[of[i]]) rest[of[i]] -= share[i];
  }
  for (index a = 0; a < count_of(leader); ++a) {
    share[leader[a]] = rest[a];
    radius[leader[a]] = 8 * step * static_cast<float>(holders[a] - 1);
  }
}

void share_matrix::unit_load(const partition& aggregates, index in, index out, values& load) const {
  for (std::size_t i = 0; i < load.size(); ++i)
    load[i] = (aggregates.of[i] == in ? share[i] : 0) - (aggregates.of[i] == out ? share[i] : 0);
}

balls share_matrix::means_of(const partition& aggregates, const values& x) const {
  balls means = enclosed_sums(aggregates, [&](index i) { return two_product(share[i], x[i]); });
  for (ball& mean : means) mean.radius += DBL_MIN;  // for what all products lose to underflow
  return means;
}

}  // namespace hypercircle::detail
