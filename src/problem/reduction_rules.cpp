#include "problem/reduction_rules.hpp"
#include "io/circuits/matpower_case.hpp"
#include "io/circuits/reduced_circuit.hpp"
#include "reduce/basis/prolongation.hpp"
#include "reduce/flows/interfaces.hpp"

namespace hypercircle::detail {
namespace {

// Kron equivalents share a limit among their pieces, and so may end somewhat short of it.
constexpr double near_the_limit = 0.75;

// Stagnant places would take most of the colours.
constexpr double longest_time_drawn = 10;

std::size_t edges_in(const reduction& result) {
  return num_edges(result.graph) + result.conditions.leaks.size();
}

void note_edge_count(const reduced_network& model, const reduction_options& options,
                     notes& remarks) {
  const network& large = large_network(*model.answers);
  const std::size_t before = large.rows().edge_count() + large.conditions().leaks.size();
  if (options.max_edges == reduction_options{}.max_edges && edges_in(model.result) > before)
    remarks.push_back(
        {note_code::many_edges, "the reduced graph has " + counted(edges_in(model.result), "edge") +
                                    ", and the large one only " + std::to_string(before)});
}

// What kept the response from its aim.
void note_response(const reduction& result, const reduction_options& options, notes& remarks) {
  const double distance = distance_from_one(result.response);
  const std::size_t edges = edges_in(result);
  const std::string missed =
      (distance < 1 ? "the response is only within " + to_text(distance, 2) + " of 1"
                    : std::string("the response is far from 1")) +
      ", since ";
  if (edges > result.max_edges) {
    remarks.push_back({note_code::edge_limit, "it takes " + counted(edges, "edge") +
                                                  " to keep the terminals connected as they are"});
    return;
  }
  if (distance <= result.response_tolerance) return;
  if (static_cast<double>(edges) > near_the_limit * static_cast<double>(result.max_edges)) {
    remarks.push_back({note_code::edge_limit, missed + "the reduced graph was kept to " +
                                                  counted(result.max_edges, "edge")});
  } else if (options.positive) {
    remarks.push_back({note_code::positive_limit, missed + "no weight may be negative"});
  } else if (result.format_rounding < distance / 2) {
    remarks.push_back(
        {note_code::response_missed,
         missed + (result.response_risk > 0
                       ? "more edges did not help the weights that were fitted to samples"
                       : "rounding hides the rest: the weights span too many decades for that")});
  }
}

void note_load_errors(const reduced_network& model, const reduction_options& options,
                      notes& remarks) {
  const reduction& result = model.result;
  double worst = result.flows ? result.flows->relative_error_upper : 0;
  for (std::size_t k = 0; !result.flows && k < result.loads.size(); ++k)
    worst = std::max(worst, result.loads[k].relative_upper);
  const bool may_split = options.use_zones || result.stopped_by == stop_reason::max_aggregates;
  if (may_split && worst > options.tolerance.value_or(infinity))
    remarks.push_back(
        {note_code::aggregate_limit, "the loads miss their tolerance with only " +
                                         counted(model.aggregates.count, "aggregate")});
}

void note_time(const reduced_network& model, const reduction_options& options, notes& remarks) {
  const std::optional<time_report>& time = model.result.time;
  if (time && !time->obstacle.empty()) {
    remarks.push_back(
        {note_code::no_time_bound, "no bound in time is proved, since " + time->obstacle});
  } else if (time && time->valid_frequency < options.frequency.value_or(0)) {
    const bool is_full = model.result.stopped_by == stop_reason::max_aggregates;
    remarks.push_back({is_full ? note_code::aggregate_limit : note_code::frequency_missed,
                       "the reduced graph holds only up to a frequency of " +
                           to_text(time->valid_frequency, 3) + ", with " +
                           counted(model.aggregates.count, "vertex", "vertices")});
  }
}

// Whether the potential is constant on each component, and so has no energy to be relative to.
bool is_at_rest(const network& net, const values& load) {
  std::vector<std::optional<double>> level(net.components().count);
  for (index i = 0; i < net.size(); ++i) {
    std::optional<double>& own = level[net.components().of[i]];
    const auto differs = [&](double value) {
      return std::exchange(own, value).value_or(value) != value;
    };
    if ((net.is_fixed(i) ? differs(net.fixed_value(i)) : load[i] != 0) ||
        (net.leak(i) != 0 && differs(0)))
      return false;
  }
  return !net.has_drops();
}

std::string remedy_for(const reduction& found) {
  if (found.flows)
    return "the graph was fitted to flows, and has a close bound only for the loads of that fit";
  if (!(distance_from_one(found.response) < 0.5))
    return "the response is far from the true one, so reduce again with more edges";
  if (!found.basis)
    return "reduce again with more aggregates, with the vertices of point loads kept, or with a "
           "basis";
  return "the basis is too rough, so reduce again with a tolerance for it";
}

void add_transport(picture& content, const transport_report& transport) {
  picture::field times{"Aggregates over the time of flight, in pore volumes",
                       transport.time_of_flight, true};
  for (double& t : times.values) t = std::min(t, longest_time_drawn);
  times.shows_aggregates = true;
  content.fields.push_back(std::move(times));
  picture::history tracer{"Breakthrough of a tracer",
                          "pore volumes injected",
                          {{"large graph", {{0, 0}}}, {"reduced graph", {{0, 0}}}}};
  for (std::size_t k = 0; k < transport.times.size(); ++k) {
    tracer.curves[0].points.push_back({transport.times[k], transport.true_curve[k]});
    tracer.curves[1].points.push_back({transport.times[k], transport.reduced_curve[k]});
  }
  content.histories.push_back(std::move(tracer));
}

}  // namespace

reduced_network reduce_stated(const network& net, const std::vector<values>& loads, partition zones,
                              const reduction_options& options, values* indicators,
                              const reduction_visitor& visitor) {
  std::vector<const double*> maps;
  for (const values& load : loads) {
    net.check_vector(load, "the load");
    maps.push_back(load.data());
  }
  zones.of.resize(net.size());
  const auto reduce_into = [&](auto indicator) {
    return model_access::open(hypercircle::reduce(net.graph(), network_weights(net), maps,
                                                  zones.of.data(), indicator, options, visitor));
  };
  if (indicators == nullptr) return reduce_into(discard{});
  indicators->resize(net.size());
  return reduce_into(indicators->data());
}

void take_from_source(const graph_file& source, const network& net, bool has_shifts,
                      reduction_options& options) {
  options.match = match_for(net, options);
  if (has_shifts) options.line_offsets = line_offsets(source);
  // Alone in its zone, the end of a DC line has its own transfer factors.
  for (std::size_t row = 0; source.power_case && row < source.power_case->rows_of("dcline");
       ++row) {
    for (const case_column& end : {dc_from, dc_to})
      options.keep_if_few.push_back(dc_terminal(source, row, end));
  }
  options.drops_idle_components = source.names.cells() != nullptr && options.terminals.empty();
  use_netlist(source, net, options);
}

void note_reduction(const reduced_network& model, const reduction_options& options,
                    const std::vector<values>& loads, notes& remarks) {
  const std::size_t load_count = loads.size();
  if (!model.result.flows) {
    note_useless_bounds(model, model.result.loads, loads, remarks);
    note_edge_count(model, options, remarks);
    note_response(model.result, options, remarks);
  }
  note_load_errors(model, options, remarks);
  note_time(model, options, remarks);
  if (model.result.transfer_error_upper > transfer_tolerance)
    remarks.push_back({note_code::imprecise, "the transfer factors are known only to within " +
                                                 to_text(model.result.transfer_error_upper, 2)});
  for (const equivalent_loads& ward : model.result.injections) {
    if (ward.converged) continue;
    remarks.push_back({note_code::imprecise, ward_miss_text(ward)});
    break;
  }
  const indices& of = model.aggregates.of;
  if (const auto idle = static_cast<std::size_t>(std::count(of.begin(), of.end(), none)); idle > 0)
    remarks.push_back({note_code::dropped, "gave no aggregate to " +
                                               counted(idle, "vertex", "vertices") +
                                               " in floating components with no load"});
  if (const auto& basis = model.result.basis; basis && basis->error_upper > default_basis_tolerance)
    remarks.push_back(
        {note_code::rough_basis, "with " + std::to_string(basis->entries / of.size()) +
                                     " entries a vertex, the basis has an error of up to " +
                                     to_text(basis->error_upper, 2)});
  if (options.basis && model.result.response_risk > 0 && !model.result.basis)
    remarks.push_back({note_code::dropped,
                       "with over 2,000 aggregates there is no basis, and a solve on the large "
                       "graph takes its place"});
  if (const auto& flows = model.result.flows;
      flows && flows->relative_error_upper >= 1 && flows->relative_error_upper < infinity)
    remarks.push_back({note_code::useless_bound,
                       "the flows may be off by 100% or more, and are of no use as they stand: "
                       "reduce again with more aggregates"});
  if (const auto& flows = model.result.flows;
      flows && flows->relative_mean_error_upper >= 1 && flows->relative_mean_error_upper < infinity)
    remarks.push_back({note_code::useless_bound,
                       "the mean potentials may be off by 100% or more, and are of no use as they "
                       "stand: reduce again with more aggregates"});
  if (model.result.flows && load_count <= 1)
    remarks.push_back({note_code::rough_fit,
                       std::string(load_count == 0 ? "with no loads" : "with only one load") +
                           " the fit to flows is rough, and other loads may miss by 10% or more"});
}

bool note_useless_bounds(const reduced_network& model, const std::vector<error_bounds>& errors,
                         const std::vector<values>& loads, notes& remarks) {
  for (std::size_t k = 0; k < errors.size(); ++k) {
    if (errors[k].relative_upper < 1 ||
        (k < loads.size() && is_at_rest(large_network(*model.answers), loads[k])))
      continue;
    remarks.push_back(
        {model.result.flows ? note_code::means_not_matched : note_code::useless_bound,
         "the mean potentials may be off by 100% or more, and are of no use as they stand: " +
             remedy_for(model.result)});
    return true;
  }
  return false;
}

void add_reduction(picture& content, const reduced_network& model, const physical_units& units) {
  content.aggregates.clear();
  for (const index a : model.aggregates.of)
    content.aggregates.push_back(a == none ? no_aggregate : a);
  content.reduced = model.result.graph;
  if (model.result.transport) return add_transport(content, *model.result.transport);
  if (!model.result.flows) return;
  const double unit = units.base_power > 0 ? units.base_power : 1;
  picture::comparison& flows = content.comparisons.emplace_back();
  flows.title = std::string("Interface flows") + (units.base_power > 0 ? ", in MW" : "");
  for (const auto& [exact, reduced] : model.result.flows->compared)
    flows.points.push_back({exact * unit, reduced * unit});
}

}  // namespace hypercircle::detail
