#include "reduce/aggregates/coarse_space.hpp"

#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/flux/spanning_forest.hpp>
#include <map>
#include <set>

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

// Fixed vertices act as one if they have the same key: their value, and the group of a reference.
class fixed_keys {
 public:
  using key = std::pair<double, index>;

  explicit fixed_keys(const network& net) : net_(net) {
    for (const index i : net.references()) reference_groups_.insert(net.leader(i));
  }

  key of(index i) const {
    const index group = net_.leader(i);
    return {net_.fixed_value(i), reference_groups_.count(group) > 0 ? group : none};
  }

 private:
  const network& net_;
  std::set<index> reference_groups_;
};

// The terminals come first, and then the other fixed vertices of each value. Zones grow from all of
// these along heavy edges. Components that have none follow.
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
  const fixed_keys keys(net);
  std::map<fixed_keys::key, index> by_value;
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (!net.is_fixed(i) || is_terminal[i] != 0) continue;
    const auto [entry, is_new] = by_value.emplace(keys.of(i), zones.count);
    zones.count += is_new ? 1 : 0;
    zones.of[i] = entry->second;
    seeds.push_back({i, none, 0});
  }
  const auto joins = [&](index i, index j) {
    return net.leader(i) == net.leader(j) || (is_terminal[j] == 0 && !net.is_fixed(j));
  };
  for (const branch& b : grow_forest(net.skeleton(), joins, seeds)) {
    if (zones.of[b.vertex] == none)
      zones.of[b.vertex] = b.parent == none ? zones.count++ : zones.of[b.parent];
  }
  return zones;
}

// No flow joins two components, so a zone that lies in several is split. Its number stays with the
// first piece.
partition within_components(const network& net, const partition& zones) {
  partition result = zones;
  std::map<vertex_pair, index> numbers;
  std::vector<char> is_taken(zones.count, 0);
  for (index i = 0; net.components().count > 1 && i < net.size(); ++i) {
    const index zone = zones.of[i];
    const auto [entry, is_new] = numbers.try_emplace({zone, net.components().of[i]}, zone);
    if (is_new && std::exchange(is_taken[zone], 1) != 0) entry->second = result.count++;
    result.of[i] = entry->second;
  }
  return result;
}

// Marks the fixed vertices of each zone whose fixed vertices all have one value.
std::vector<char> fixed_within_zones(const network& net, const partition& zones) {
  std::vector<std::optional<double>> value(zones.count);
  std::vector<char> is_mixed(zones.count, 0);
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    std::optional<double>& seen = value[zones.of[i]];
    if (!net.is_fixed(i)) continue;
    if (seen && *seen != net.fixed_value(i)) is_mixed[zones.of[i]] = 1;
    seen = net.fixed_value(i);
  }
  std::vector<char> stays(net.size(), 0);
  for (index i = 0; i < net.size(); ++i)
    stays[i] = net.is_fixed(i) && is_mixed[zones.of[i]] == 0 ? 1 : 0;
  return stays;
}

// A zone's number stays with its other vertices, or where there are none with the first set apart.
// Fixed vertices are set apart unless `stays`, which may be empty, marks them.
partition set_apart(const network& net, const partition& zones, const std::vector<char>& is_kept,
                    const std::vector<char>& stays) {
  const auto is_ordinary = [&](index i) {
    return is_kept[i] == 0 && (!net.is_fixed(i) || (!stays.empty() && stays[i] != 0));
  };
  std::vector<char> is_taken(zones.count, 0);
  for (index i = 0; i < net.size(); ++i) {
    if (is_ordinary(i)) is_taken[zones.of[i]] = 1;
  }
  std::size_t next = zones.count;
  const auto number_for = [&](index i) -> std::size_t {
    return std::exchange(is_taken[zones.of[i]], 1) == 0 ? zones.of[i] : next++;
  };
  std::vector<std::size_t> labels(zones.of.begin(), zones.of.end());
  const fixed_keys keys(net);
  std::map<fixed_keys::key, std::size_t> by_value;
  for (index i = 0; i < net.size(); ++i) {
    if (is_kept[i] != 0) {
      labels[i] = net.leader(i) == i ? number_for(i) : labels[net.leader(i)];
    } else if (!is_ordinary(i)) {
      const auto [entry, is_new] = by_value.try_emplace(keys.of(i));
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

// Fixed vertices of one value act as one, so the first stands for its whole aggregate. An aggregate
// with no share is the user's mistake if the user chose it, and otherwise spreads its load evenly.
void complete_shares(const network& net, coarse_space& space, bool is_users) {
  const member_lists members(space.aggregates);
  for (index a = 0; a < space.aggregates.count; ++a) {
    const index* const first = members.vertices.data() + members.offsets[a];
    const index* const last = first + members.size(a);
    const index* const fixed = std::find_if(first, last, [&](index i) { return net.is_fixed(i); });
    const bool is_fixed = fixed != last;
    if (!is_fixed && std::any_of(first, last, [&](index i) { return space.weight[i] > 0; }))
      continue;
    if (is_users && !is_fixed && members.size(a) > 1) {
      throw input_error("the shares are all zero in the zone of vertex " + net.name(*first) +
                        ", so its load has nowhere to go");
    }
    for (const index* v = first; v != last; ++v) space.weight[*v] = !is_fixed || v == fixed ? 1 : 0;
  }
}

// Fixed vertices leave their zones, unless those are for flows.
void check_zones(const network& net, const partition& zones, bool are_for_flows) {
  if (zones.of.size() != net.size())
    throw input_error("using the zones in the aggregate map needs one that can be read");
  for (const auto& [a, b] : net.shorts()) {
    if (zones.of[a] != zones.of[b] && (are_for_flows || !net.is_fixed(a)))
      throw input_error("vertices " + net.name(a) + " and " + net.name(b) +
                            " are merged by a short, but in different zones; no finite weight can "
                            "stand for it, so put both in one zone",
                        error_code::short_between_zones);
  }
}

}  // namespace

vertex_values fixed_aggregates(const network& net, const partition& aggregates) {
  vertex_values fixed;
  std::vector<char> is_listed(aggregates.count, 0);
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (net.is_fixed(i) && std::exchange(is_listed[aggregates.of[i]], 1) == 0)
      fixed.emplace_back(aggregates.of[i], net.fixed_value(i));
  }
  return fixed;
}

grounded_graph summed_graph(const network& net, const partition& aggregates) {
  const vertex_values fixed = fixed_aggregates(net, aggregates);
  std::vector<std::optional<double>> value(aggregates.count);
  for (const auto& [a, its_value] : fixed) value[a] = its_value;
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    if (value[aggregates.of[i]] &&
        !(net.is_fixed(i) && value[aggregates.of[i]] == net.fixed_value(i)))
      throw input_error(
          "an aggregate mixes fixed vertices with free ones, or different fixed values");
  }
  const network summed = net.contracted(aggregates, false);
  const vertex_values leaks = summed.conditions().leaks;
  return {summed.graph(), {{fixed.begin(), fixed.end()}, {leaks.begin(), leaks.end()}}};
}

void join_dead_ends(const network& net, const std::vector<values>& loads,
                    const std::vector<std::size_t>& keep, coarse_space& space) {
  const indices& of = space.aggregates.of;
  std::vector<char> stays(space.aggregates.count, 0);
  indices host(space.aggregates.count, none);
  for (const std::size_t v : keep) stays[of[v]] = 1;
  for (index i = 0; i < net.size(); ++i) {
    const index a = of[i];
    const auto is_loaded = [i](const values& load) { return load[i] != 0; };
    if (net.is_fixed(i) || net.leak(i) != 0 || std::any_of(loads.begin(), loads.end(), is_loaded))
      stays[a] = 1;
    net.rows().neighbours(i, [&](index j, double /*weight*/) {
      if (of[j] == a) return;
      if (!net.is_fixed(j) || (host[a] != none && host[a] != of[j])) stays[a] = 1;
      host[a] = of[j];
    });
  }
  std::vector<std::size_t> labels(of.begin(), of.end());
  for (index i = 0; i < net.size(); ++i) {
    if (stays[of[i]] != 0 || host[of[i]] == none) continue;
    labels[i] = host[of[i]];
    space.weight[i] = 0;
  }
  space.regions = space.aggregates = compress_labels(labels);
}

coarse_space terminal_space(const network& net, const std::vector<std::size_t>& terminals) {
  const std::vector<char> is_terminal = listed_once(net, terminals, "a terminal", false);
  partition zones = zones_around(net, terminals, marked_by_groups(net, is_terminal));
  coarse_space result{zones, std::move(zones), values(is_terminal.begin(), is_terminal.end())};
  complete_shares(net, result, false);
  // A terminal stands for its aggregate, also where a fixed vertex is shorted to it.
  for (index i = 0; i < net.size(); ++i) {
    if (result.aggregates.of[i] < terminals.size()) result.weight[i] = is_terminal[i];
  }
  return result;
}

coarse_space first_coarse_space(const network& net, partition zones,
                                const reduction_options& options) {
  const std::vector<char> is_kept =
      marked_by_groups(net, listed_once(net, options.keep, "kept", true));
  values weight = checked_shares(net, options.shares.empty() ? options.capacities : options.shares);
  std::vector<char> stays;
  std::optional<partition> regions;
  if (options.use_zones) {
    check_zones(net, zones, options.fits_flows());
    if (options.fits_flows()) {
      zones = within_components(net, zones);
      stays = fixed_within_zones(net, zones);
      if (parts_within(net.skeleton(), zones).count > zones.count) regions = net.components();
    } else {
      require_connected(net, zones, true);
    }
  } else {
    zones = connected_parts(net.skeleton(), [&](index i, index j) {
      if (net.leader(i) == net.leader(j)) return true;
      return is_kept[i] == 0 && is_kept[j] == 0 && !net.is_fixed(i) && !net.is_fixed(j);
    });
  }
  coarse_space result{set_apart(net, zones, is_kept, stays),
                      regions ? std::move(*regions) : std::move(zones), std::move(weight)};
  complete_shares(net, result, options.use_zones && !options.shares.empty());
  return result;
}

}  // namespace hypercircle::detail
