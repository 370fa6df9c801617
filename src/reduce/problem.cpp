#include "reduce/problem.hpp"

#include <set>

namespace hypercircle::detail {
namespace {

constexpr std::size_t no_edge_limit = std::numeric_limits<std::size_t>::max();

// By default the edges aim at a response within the first of these. Above the threshold for
// sampling, that grows with the number of aggregates until it is the second.
constexpr double closest_aim = 0.05;
constexpr double widest_aim = 0.25;

// With a frequency the response should be this much closer than the tolerance for time.
constexpr double aims_in_frequency_tolerance = 3;

// A basis is to answer every load well. On a small graph that may take more edges than it has, and
// beside the basis so many cost nothing.
constexpr std::size_t edges_for_a_basis = 10'000;

// For so few terminals that no entry need be omitted.
constexpr double whole_basis_tolerance = 1e-4;

bool adapts_aggregates(const reduction_options& options) {
  return !options.use_zones && options.terminals.empty();
}

bool requires_basis(const reduction_options& options) {
  return options.requires_basis || options.basis_tolerance;
}

void check_values(const network& net, const reduction_options& options) {
  if (net.size() == 0) throw input_error("the graph has no vertices");
  for (const auto& [name, tolerance] : {std::pair("the", options.tolerance),
                                        {"the response's", options.response_tolerance},
                                        {"the basis's", options.basis_tolerance},
                                        {"the frequency's", options.frequency_tolerance}}) {
    if (!(tolerance.value_or(1) > 0))
      throw input_error(name +
                        (" tolerance must be above 0, but is " + to_text(tolerance.value_or(1))));
  }
  const std::size_t wanted = std::max(options.max_aggregates.value_or(0), options.terminals.size());
  if (wanted > most_aggregates_for(net.size()))
    throw input_error(
        std::to_string(wanted) +
        " aggregates are past the limit of 200,000, or of half the vertices if that is more");
  for (const auto& [from, to, offset] : options.line_offsets) {
    const bool is_line = from < net.size() && to < net.size() &&
                         (from == to || net.rows().find_arc(static_cast<index>(from),
                                                            static_cast<index>(to)) != none);
    if (offset != 0 && !(is_line && std::isfinite(offset)))
      throw input_error("each line's offset must be finite, and lie on an edge");
  }
  if (!options.demands.empty())
    net.check_vector({options.demands.begin(), options.demands.end()}, "the list of demands");
  if (!(options.frequency.value_or(1) > 0 && options.frequency.value_or(1) < infinity))
    throw input_error("the frequency must be a number above 0");
  if (!options.capacities.empty())
    net.check_capacities(values(options.capacities.begin(), options.capacities.end()));
  for (const auto& [ends, capacity] : options.couplings) {
    if (std::max(ends.first, ends.second) >= net.size() || !(capacity >= 0 && capacity < infinity))
      throw input_error(
          "each coupling needs two vertices of the graph, and a capacity of 0 or more");
  }
}

std::size_t aggregate_limit(const network& net, const reduction_options& options) {
  if (!adapts_aggregates(options)) return most_aggregates_for(net.size());
  if (!options.tolerance && !options.frequency)
    return options.max_aggregates.value_or(default_aggregates);
  const std::size_t limit = options.max_aggregates.value_or(
      std::max<std::size_t>(most_measured_aggregates, (net.size() + 1) / 2));
  return options.transfers || requires_basis(options) ? std::min(limit, most_measured_aggregates)
                                                      : limit;
}

reduction_options matched_options(const network& stated, reduction_options options) {
  options.match = match_for(stated, options);
  return options;
}

// Checks all, and makes the right-hand sides loads on the network that gets aggregates.
load_map map_loads(const network& stated, std::vector<values>& loads,
                   const reduction_request& request) {
  const reduction_options& options = request.options;
  check_clashes(matched_options(stated, options), request.indicators != nullptr);
  check_values(stated, options);
  if (options.terminals.empty()) stated.require_no_drops("a reduction to aggregates");
  if (stated.translates_loads()) stated.require_no_drops("the reduction of an assembled matrix");
  if (loads.empty() && options.tolerance) stated.require_no_drops("a bound for a load's totals");

  const network plain = stated.translate(loads);
  for (const values& load : loads) plain.check_load(load, options.balance);
  const bool would_not_fit =
      adapts_aggregates(options) && plain.components().count > aggregate_limit(plain, options);
  indices kept;
  if (!options.use_zones && !plain.has_drops() && options.couplings.empty() &&
      (options.drops_idle_components || would_not_fit))
    kept =
        vertices_in_use(plain, loads, options.terminals.empty() ? options.keep : options.terminals);
  load_map large(stated, plain, std::move(kept));
  for (values& load : loads) load = large.restricted(std::move(load));
  return large;
}

// The options for the network without its idle components.
reduction_options restricted_options(reduction_options options, const load_map& large) {
  options.monitor = checked_edges(large.stated(), std::move(options.monitor));
  if (options.monitored_by == monitor_rule::unset && !options.monitor.empty())
    options.monitored_by = monitor_rule::listed;
  if (large.kept().empty()) return options;
  const indices place = large.extended(singletons(large.net().size()).of, none);
  for (std::size_t& v : options.keep) v = place[v];
  for (std::size_t& v : options.terminals) v = place[v];
  for (std::size_t& v : options.keep_if_few) v = v < place.size() ? place[v] : none;
  if (options.shares.size() == place.size()) options.shares = large.restricted(options.shares);
  if (!options.capacities.empty()) options.capacities = large.restricted(options.capacities);
  if (!options.demands.empty()) options.demands = large.restricted(options.demands);
  for (monitored_edge& e : std::exchange(options.monitor, {})) {
    std::tie(e.source, e.target) = std::pair(place[e.source], place[e.target]);
    if (e.source != none && e.target != none) options.monitor.push_back(e);
  }
  std::vector<weighted_edge> lines;
  for (const auto& [from, to, offset] : options.line_offsets) {
    if (offset != 0 && place[from] != none) lines.push_back({place[from], place[to], offset});
  }
  options.line_offsets = std::move(lines);
  return options;
}

// Few is a tenth of the aggregates. Nor may they cut the graph into many pieces.
void keep_if_few(const network& net, std::size_t aggregates, reduction_options& options) {
  constexpr std::size_t aggregates_for_each = 10;
  std::set<std::size_t> kept(options.keep.begin(), options.keep.end());
  for (const std::size_t v : options.keep_if_few) {
    if (v < net.size() && !net.is_fixed(static_cast<index>(v))) kept.insert(v);
  }
  if (options.keep_if_few.empty() || kept.size() * aggregates_for_each > aggregates) return;
  reduction_options with_all;
  with_all.keep.assign(kept.begin(), kept.end());
  if (first_coarse_space(net, {}, with_all).aggregates.count <= aggregates / 2)
    options.keep = with_all.keep;
}

// A well's pressure is not the mean of an aggregate.
void add_wells(const std::vector<values>& loads, std::vector<std::size_t>& vertices) {
  for (std::size_t i = 0; i < loads[0].size(); ++i) {
    if (std::any_of(loads.begin(), loads.end(), [i](const values& load) { return load[i] != 0; }))
      vertices.push_back(i);
  }
}

}  // namespace

void check_clashes(const reduction_options& options, bool wants_indicators) {
  const auto refuse = [](bool clashes, const char* rule) {
    if (clashes) throw input_error(rule, error_code::clashing_options);
  };
  const bool has_terminals = !options.terminals.empty();
  const bool fits_flows = options.fits_flows();
  const bool is_transport = options.match == reduction_match::transport;
  refuse(has_terminals && options.use_zones, "give either zones or terminals");
  refuse(!adapts_aggregates(options) && (options.max_aggregates || options.mark || options.split),
         "zones and terminals are not split, so they take no limit on aggregates and no rule");
  refuse(has_terminals && !(options.keep.empty() && options.shares.empty() && !wants_indicators),
         "terminals go with neither kept vertices, shares nor indicators");
  refuse(fits_flows && has_terminals,
         "terminals keep their lines' flows as it is, and take no fit to flows");
  refuse(fits_flows && (options.basis || requires_basis(options)),
         "a graph that is fitted to flows takes the loads' totals, and so no basis");
  refuse(fits_flows && options.max_edges != no_edge_limit,
         "a fit to flows has one edge for each interface, and so no limit on edges");
  refuse(options.frequency && (fits_flows || options.use_zones),
         "a frequency needs aggregates that may be split, and a fit to the response");
  refuse(options.frequency && has_terminals && options.inner_vertices == false,
         "on terminals, a frequency is reached by keeping inner vertices");
  refuse(is_transport && (options.mark || options.split),
         "aggregates for transport are matched and not split, so they take no rule");
  refuse(is_transport && options.offsets.value_or(false),
         "transport follows the drops of the potential, and so takes no offsets");
  if (!fits_flows && options.match != reduction_match::automatic && options.offsets.value_or(false))
    throw input_error("offsets belong to a fit to flows", error_code::needs_flows);
}

reduction_match match_for(const network& net, const reduction_options& options) {
  if (options.match != reduction_match::automatic) return options.match;
  const bool asks_for_response = !options.terminals.empty() || options.basis ||
                                 requires_basis(options) || options.response_tolerance ||
                                 options.frequency || options.max_edges != no_edge_limit;
  return net.references().empty() || asks_for_response ? reduction_match::response
                                                       : reduction_match::flows;
}

reduction_problem::reduction_problem(const network& stated, std::vector<values> right_hand_sides,
                                     const reduction_request& asked)
    : request(asked),
      are_loads_given(!right_hand_sides.empty()),
      loads(std::move(right_hand_sides)),
      large(map_loads(stated.with_held_drops_fixed(), loads, asked)),
      options(restricted_options(matched_options(stated, asked.options), large)),
      most_aggregates(aggregate_limit(net(), options)),
      solver(std::make_shared<const large_solver>(
          net(), solver_settings{options.threads, options.method})) {
  const bool is_matrix = options.format == reduced_format::laplacian ||
                         options.format == reduced_format::matrix_market;
  options.offsets = options.offsets.value_or(options.match == reduction_match::flows &&
                                             !net().references().empty() && !is_matrix);
  options.basis = options.basis || requires_basis(options);
  options.inner_vertices = options.inner_vertices.value_or(options.frequency.has_value());
  if (!options.capacities.empty() || !options.couplings.empty())
    capacities = capacities_of(net(), options);
  if (capacities && !capacities->couplings.empty() && !options.fits_flows()) {
    const values masses = capacities->masses(2);  // From here on they are only the default shares.
    options.capacities.assign(masses.begin(), masses.end());
  }
  check_frequency(*this);
  // Ward's loads are exact whatever the response, so a tolerance must ask for that too.
  if (!options.terminals.empty() && are_loads_given && options.tolerance)
    options.response_tolerance = edge_goal(count_of(options.terminals)).tolerance;
  if (options.match == reduction_match::transport) {
    net().require_positive("transport");
    if (loads.empty()) loads.emplace_back(net().size(), 0.0);  // Fixed values may drive a flow.
    add_wells(loads, options.keep_if_few);
  }
  if (options.frequency && !loads.empty()) add_wells(loads, options.keep_if_few);
  if (adapts())
    keep_if_few(
        net(),
        options.frequency ? std::min(most_aggregates, most_measured_aggregates) : most_aggregates,
        options);
  if (!loads.empty() ||
      !(adapts() || options.tolerance || options.fits_flows() || request.indicators != nullptr))
    return;
  side_jobs::run(solver->threads(), [this](side_jobs& jobs) {
    jobs.start([this] { loads = probing_loads(net()); });
    first_engine();
  });
}

bool reduction_problem::starts_from_matching() const {
  return adapts() && options.match == reduction_match::response && !options.tolerance &&
         !options.frequency && !options.mark && !options.split;
}

engine reduction_problem::first_engine() const {
  constexpr double usual_tolerance = 1e-4;
  engine first = solver->held();
  const std::size_t count = std::min<std::size_t>(most_aggregates, net().size());
  if (starts_from_matching() && !net().has_fixed() && !responses().is_sampled(count))
    first.inner().factor_for(count, usual_tolerance);
  return first;
}

bool reduction_problem::adapts() const {
  return adapts_aggregates(options);
}

double reduction_problem::response_tolerance(index aggregates) const {
  const bool must_meet_aim = !options.terminals.empty() && !is_large(aggregates);
  return options.response_tolerance.value_or(must_meet_aim ? closest_aim : widest_aim);
}

sparsity_goal reduction_problem::edge_goal(index aggregates) const {
  const double closest =
      options.frequency && !is_large(aggregates)
          ? std::min(closest_aim, options.frequency_tolerance / aims_in_frequency_tolerance)
          : closest_aim;
  const double aim =
      std::clamp(closest * aggregates / most_measured_aggregates, closest, widest_aim);
  const bool is_open =
      options.max_edges == no_edge_limit && !options.tolerance && !options.response_tolerance;
  const bool is_limited = is_open && options.terminals.empty();
  const std::size_t usual_limit =
      std::max<std::size_t>(net().rows().edge_count() + net().conditions().leaks.size(),
                            options.basis && !is_large(aggregates) ? edges_for_a_basis : 0);
  const bool is_ward = !options.terminals.empty() && !net().references().empty();
  return {std::min(options.response_tolerance.value_or(aim), tolerance() / 3),
          is_limited ? usual_limit : options.max_edges, options.positive,
          is_ward && is_open && !options.positive};
}

basis_goal reduction_problem::basis_target(index aggregates) const {
  const bool is_whole = !options.terminals.empty() && aggregates <= usual_basis_entries;
  return {
      options.basis_tolerance.value_or(is_whole ? whole_basis_tolerance : default_basis_tolerance),
      options.basis_tolerance.has_value()};
}

coarse_space reduction_problem::first_space() const {
  coarse_space space = options.terminals.empty() ? first_coarse_space(net(), request.zones, options)
                                                 : terminal_space(net(), options.terminals);
  // In time a dead end lags behind its fixed vertex. That matters for a frequency, and where the
  // vertex is kept so that it can be driven.
  const auto is_fixed = [&](std::size_t v) { return net().is_fixed(static_cast<index>(v)); };
  const bool may_join =
      !options.frequency &&
      !(capacities && std::any_of(options.keep.begin(), options.keep.end(), is_fixed));
  if (adapts() && may_join &&
      (space.aggregates.count > most_aggregates || options.drops_idle_components))
    join_dead_ends(net(), are_loads_given ? loads : std::vector<values>{}, options.keep, space);
  if (space.aggregates.count > most_aggregates && options.terminals.empty())
    throw input_error("there must be at least " + std::to_string(space.aggregates.count) +
                      " aggregates, past the limit of " + std::to_string(most_aggregates) +
                      "; each zone, terminal, component and kept vertex needs one" +
                      (net().has_fixed() ? ", and so does each fixed value" : ""));
  check_count(adapts() ? std::min<std::size_t>(most_aggregates, net().size())
                       : space.aggregates.count);
  return space;
}

// Transfer factors and a basis take a solve and a column for each aggregate.
void reduction_problem::check_count(std::size_t aggregates) const {
  if (!is_large(aggregates) || !(options.transfers || requires_basis(options))) return;
  throw input_error(
      "there would be " + std::to_string(aggregates) + " aggregates, but " +
          (options.transfers
               ? "for transfer factors the limit is 2,000"
               : "a basis is for at most 2,000; with more, a saved model does the same by a solve"),
      error_code::clashing_options);
}

void reduction_problem::check_edge_limit(const partition& aggregates) const {
  const std::size_t max_edges = options.max_edges;
  if (max_edges >= aggregates.count) return;
  const network coarse = net().magnitudes().contracted(aggregates, false);
  std::size_t needed = coarse.size();
  for (index c = 0; c < coarse.components().count; ++c) needed -= coarse.floats(c) ? 1U : 0U;
  if (needed <= max_edges) return;
  throw input_error("it takes " + std::to_string(needed) + " edges to connect " +
                    std::to_string(aggregates.count) + " aggregates, but the limit is " +
                    std::to_string(max_edges));
}

}  // namespace hypercircle::detail
