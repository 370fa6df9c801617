#include "reduce/checks.hpp"

namespace hypercircle::detail {

void check_reduction_options(const network& net, const reduction_options& options) {
  const auto demand = [](bool holds, const std::string& rule) {
    if (!holds) throw input_error(rule);
  };
  demand(net.size() > 0, "the graph has no vertices");
  demand(options.response_tolerance > 0,
         "the response's tolerance must be above 0, but is " + to_text(options.response_tolerance));
  demand(options.tolerance.value_or(1) > 0,
         "the tolerance must be above 0, but is " + to_text(options.tolerance.value_or(1)));
  const std::size_t wanted = std::max(options.max_aggregates.value_or(0), options.terminals.size());
  demand(wanted <= most_aggregates_for(net.size()),
         std::to_string(wanted) +
             " aggregates are past the limit of 200,000, or of half the vertices if that is more");
  check_transfers(options, std::min<std::size_t>(wanted, net.size()));
  demand(options.terminals.empty() ||
             (!options.use_zones && options.keep.empty() && options.shares.empty()),
         "terminals go with neither zones, kept vertices nor shares");
  if (options.terminals.empty()) net.require_no_drops("a reduction to aggregates");
  if (net.translates_loads()) net.require_no_drops("the reduction of an assembled matrix");
  const bool fits_flows = options.match == reduction_match::flows;
  demand(!fits_flows || options.terminals.empty(),
         "terminals keep their lines' flows as it is, and take no fit to flows");
  demand(!fits_flows || !options.basis,
         "a graph that is fitted to flows takes the loads' totals, and so no basis");
  demand(options.basis_tolerance.value_or(1) > 0, "the basis's tolerance must be above 0");
  demand(fits_flows || !options.offsets, "offsets belong to a fit to flows");
  demand(!fits_flows || options.max_edges == reduction_options{}.max_edges,
         "a fit to flows has one edge for each interface, and so no limit on edges");
  for (const auto& [from, to, offset] : options.line_offsets) {
    const bool is_line = from < net.size() && to < net.size() &&
                         (from == to || net.rows().find_arc(static_cast<index>(from),
                                                            static_cast<index>(to)) != none);
    demand(offset == 0 || (is_line && std::isfinite(offset)),
           "each line's offset must be finite, and lie on an edge");
  }
}

void check_transfers(const reduction_options& options, std::size_t aggregates) {
  if (!options.transfers || aggregates <= most_reduced_aggregates) return;
  throw input_error("transfer factors take a solve and a column for each of the " +
                    std::to_string(aggregates) + " aggregates, and their limit is 2,000");
}

void check_counts(const network& net, const partition& aggregates, std::size_t limit) {
  if (aggregates.count <= limit) return;
  throw input_error("there must be at least " + std::to_string(aggregates.count) +
                    " aggregates, past the limit of " + std::to_string(limit) +
                    "; each zone, terminal, component and kept vertex needs one" +
                    (net.has_fixed() ? ", and so does each fixed value" : ""));
}

void check_edge_limit(const network& net, const partition& aggregates, std::size_t max_edges) {
  if (max_edges >= aggregates.count) return;
  const network coarse = net.magnitudes().contracted(aggregates, false);
  std::size_t needed = coarse.size();
  for (index c = 0; c < coarse.components().count; ++c) needed -= coarse.floats(c) ? 1U : 0U;
  if (needed <= max_edges) return;
  throw input_error("it takes " + std::to_string(needed) + " edges to connect " +
                    std::to_string(aggregates.count) + " aggregates, but the limit is " +
                    std::to_string(max_edges));
}

}  // namespace hypercircle::detail
