#include <set>

#include "arithmetic/floating_point.hpp"
#include "io/circuits/netlist.hpp"
#include "io/circuits/reduced_circuit.hpp"

namespace hypercircle {
namespace detail {
namespace {

void note_offsets(const std::string& path, const reduction& found, notes& remarks) {
  const auto has_offset = [](const fitted_interface& e) { return e.offset != 0; };
  if (found.flows &&
      std::any_of(found.flows->interfaces.begin(), found.flows->interfaces.end(), has_offset))
    remarks.push_back({note_code::offsets_left_out,
                       path + ": each edge's flow is its weight times its drop plus an offset, "
                              "which this format does not hold"});
}

// For a netlist that is written from its graph alone.
void note_lost_cards(const std::string& path, const reduction& found, const graph_file& source,
                     notes& remarks) {
  if (source.netlist && source.netlist->is_beyond_dc)
    remarks.push_back({note_code::cards_left_out,
                       path + ": it is the circuit at DC with its capacitors, and has none of the "
                              "original's ports, inductors or waveforms"});
  if (source.floating_capacitors > 0 && found.couplings.empty() && !found.time)
    remarks.push_back({note_code::dropped, path + ": left out " +
                                               counted(source.floating_capacitors, "capacitor") +
                                               " between two nodes, or of a negative value"});
}

// Whether nothing was added to the file's own problem, or changed in it.
bool is_own_problem(const reduced_network& model, const graph_file& source,
                    const write_options& options) {
  const network own =
      make_network(numbering(source.graph), source.weight(), signs::any).with_held_drops_fixed();
  const network& large = large_network(*model.answers);
  const numbered_boundary mine = own.conditions();
  const numbered_boundary theirs = large.conditions();
  return (options.load.empty() || options.load == source.load) &&
         own.rows().weights == large.rows().weights && mine.fixed == theirs.fixed &&
         mine.leaks == theirs.leaks && mine.shorts == theirs.shorts;
}

// A model of the circuit at DC has taken inductors for shorts, and sources for their values. So the
// passive part is reduced for the same terminals.
notes write_from_passive_part(const std::string& path, const reduction& found,
                              const graph_file& source) {
  const graph_file part = passive_part(source);
  reduction_options options;
  options.format = reduced_format::circuit;
  if (found.response_tolerance > 0) options.response_tolerance = found.response_tolerance;
  for (std::size_t a = 0; a < found.terminal_count + found.inner_vertices; ++a) {
    if (const auto vertex = part.names.find(source.names[found.representatives[a]]))
      options.terminals.push_back(*vertex);
  }
  use_netlist(part, options);
  std::vector<std::size_t> aggregate(part.names.size());
  const reduced_network model = model_access::open(
      hypercircle::reduce(part.graph, part.weight(), part.load.data(), aggregate.data(), options));
  notes remarks;
  write_into_netlist(path, circuit_of(model, part, {}, false, remarks));
  return remarks;
}

}  // namespace

void check_source(const graph_file& source, std::size_t size) {
  if (source.names.size() == 0 || source.names.size() == size) return;
  throw input_error("the source has " + counted(source.names.size(), "vertex", "vertices") +
                    ", but the graph that was reduced had " + std::to_string(size));
}

std::vector<std::string> aggregate_names(const reduction& result, const graph_file& source,
                                         const write_options& options) {
  const std::size_t terminals = result.terminal_count;
  const std::size_t count = result.representatives.size();
  if (terminals == 0 && options.keep_names)
    throw input_error("only terminals can keep their names, and this reduction has none");
  if (!options.terminal_names.empty() && options.terminal_names.size() != terminals &&
      options.terminal_names.size() != count)
    throw input_error("each terminal needs one name");
  std::vector<std::string> names;
  for (std::size_t a = 0; terminals > 0 && a < count; ++a) {
    const std::size_t vertex = result.representatives[a];
    names.push_back(a < options.terminal_names.size() ? options.terminal_names[a]
                    : source.names.size() > 0         ? source.names[vertex]
                                                      : std::to_string(vertex + 1));
  }
  std::set<std::string> seen;
  for (const std::string& name : names) {
    if (options.keep_names && !seen.insert(name).second)
      throw input_error("two vertices of the reduced graph would be named " + quote(name));
  }
  return names;
}

notes write_reduced_network(const std::string& path, const reduced_network& model,
                            const graph_file& source, const write_options& options) {
  const default_rounding guard;
  const reduction& found = model.result;
  check_source(source, model.aggregates.of.size());
  notes remarks;
  if (names_case(path)) {
    check_case_output(path, !found.conditions.leaks.empty());
    write_matpower(path, circuit_of(model, source, options, true, remarks), remarks);
    if (!found.flows && found.terminal_count == 0)
      remarks.push_back({note_code::flows_not_matched,
                         path + ": the case has the zones' angles, but its branch flows are not "
                                "those of the interfaces"});
    return remarks;
  }
  if (names_netlist(path)) {
    if (is_passive_part(source)) {
      write_into_netlist(path, circuit_of(model, source, options, false, remarks));
    } else if (source.netlist && found.terminal_count > 0 &&
               is_own_problem(model, source, options)) {
      return write_from_passive_part(path, found, source);
    } else {
      write_spice(path, circuit_of(model, source, options, false, remarks));
      note_lost_cards(path, found, source, remarks);
    }
  } else {
    write_network(
        path, make_network(numbering(found.graph), found.weight(), signs::any),
        options.keep_names ? aggregate_names(found, source, options) : std::vector<std::string>{});
  }
  note_offsets(path, found, remarks);
  return remarks;
}

}  // namespace detail

reduced_format reduced_format_of(const std::string& path) {
  if (detail::names_case(path) || detail::names_netlist(path)) return reduced_format::circuit;
  return detail::names_matrix(path) ? reduced_format::matrix_market : reduced_format::graph;
}

std::vector<weighted_edge> line_offsets(const graph_file& source) {
  std::vector<weighted_edge> shifted;
  for (std::size_t k = 0; k < source.flux_offsets.size(); ++k) {
    const weighted_edge& line = source.lines[k];
    if (source.flux_offsets[k] != 0)
      shifted.push_back({line.source, line.target, source.flux_offsets[k]});
  }
  return shifted;
}

std::vector<double> dispatch_load(const graph_file& source, const std::vector<double>& megawatts) {
  const detail::default_rounding guard;
  if (source.units.base_power == 0)
    throw input_error("a dispatch needs a MATPOWER case", error_code::needs_case);
  if (megawatts.size() != source.names.size())
    throw input_error("a dispatch needs one injection for each bus", error_code::bad_vector);
  std::vector<double> load = megawatts;
  for (double& x : load) x /= source.units.base_power;
  for (const auto& [from, to, offset] : line_offsets(source)) {
    load[from] -= offset;
    load[to] += offset;
  }
  return load;
}

}  // namespace hypercircle
