// What a netlist says about its reduction.

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/io/reduction_file.hpp>
#include <set>

#include "io/circuits/circuits.hpp"
#include "io/circuits/netlist.hpp"

namespace hypercircle {
namespace detail {
namespace {

void take_capacitors(const graph_file& source, const network& net, reduction_options& options) {
  // The fixed nodes of a passive part may be driven, and so are no ground.
  const netlist_capacitors found =
      is_passive_part(source) ? netlist_capacitors{source.capacities, source.other_capacitors}
                              : capacitors_under(net, source);
  options.capacities = found.to_ground;
  options.is_first_order = options.is_first_order && source.inductive_line == 0;
  for (const auto& [from, to, farads] : found.others) {
    if (farads > 0) options.couplings[std::minmax(from, to)] += farads;
    options.is_first_order = options.is_first_order && farads > 0;
  }
}

// Of several nodes that shorts join, the first stands for all.
void keep_held_nodes(const netlist_frame& frame, const network& net, reduction_options& options) {
  const bool needs_aggregates = options.tolerance || options.use_zones || options.fits_flows() ||
                                !options.keep.empty() || !options.shares.empty();
  const bool names_nodes = frame.held.size() > 1 && (frame.has_own_terminals || options.frequency);
  // Where they leave no room for aggregates, the equivalent on them alone is smaller and closer.
  const bool suffice =
      options.max_aggregates ? frame.held.size() > *options.max_aggregates : names_nodes;
  const bool are_terminals = !options.terminals.empty() || (suffice && !needs_aggregates);
  if (are_terminals && options.terminals.empty()) options.max_aggregates.reset();
  std::vector<std::size_t>& kept = are_terminals ? options.terminals : options.keep;
  std::vector<std::size_t> all = std::exchange(kept, {});
  all.insert(all.end(), frame.held.begin(), frame.held.end());
  std::set<std::size_t> groups;
  for (const std::size_t v : all) {
    if (v >= net.size() || groups.insert(net.leader(static_cast<index>(v))).second)
      kept.push_back(v);
  }
  if (are_terminals || options.use_zones || options.tolerance || options.frequency) return;
  // The limit grows by the kept nodes, and by the pieces into which they cut the rest.
  const auto is_free = [&](index i, index j) { return !net.is_fixed(i) && !net.is_fixed(j); };
  const std::size_t added = connected_parts(net.skeleton(), is_free).count - 1;
  options.max_aggregates = std::min(options.max_aggregates.value_or(default_aggregates) + added,
                                    most_aggregates_for(net.size()));
}

}  // namespace

void use_netlist(const graph_file& source, const network& net, reduction_options& options) {
  if (source.units.potential != "V") return;
  options.inner_vertices = options.inner_vertices.value_or(true);
  if (source.netlist && source.netlist->frame)
    keep_held_nodes(*source.netlist->frame, net, options);
  if (!options.capacities.empty() || !options.couplings.empty()) return;
  take_capacitors(source, net, options);
  if (options.capacities.empty() && options.couplings.empty()) return;
  // For loads they are the shares only if every free node has one, as an aggregate with none cannot
  // split off.
  bool are_everywhere = !options.capacities.empty();
  for (index i = 0; i < net.size(); ++i)
    are_everywhere = are_everywhere && (net.is_fixed(i) || options.capacities[i] > 0);
  if (!are_everywhere && !options.frequency && options.terminals.empty() && options.shares.empty())
    options.shares.assign(net.size(), 1.0);
}

}  // namespace detail

void use_netlist(const graph_file& source, reduction_options& options) {
  use_netlist(source,
              make_network(detail::numbering(source.graph), source.weight(), detail::signs::any),
              options);
}

}  // namespace hypercircle
