// What a saved model holds, as plain data. The lists of fields define the format: a change to any
// of them needs a new version, and a way to read the old one.

#ifndef HYPERCIRCLE_SRC_IO_MODELS_RECORDS_HPP
#define HYPERCIRCLE_SRC_IO_MODELS_RECORDS_HPP

#include <hypercircle/io/graph_file.hpp>

#include "graph/frames.hpp"
#include "io/circuits/matpower_case.hpp"
#include "io/circuits/netlist.hpp"
#include "io/models/archive.hpp"
#include "io/tables/labels.hpp"

namespace hypercircle::detail {

struct cells_record {
  raster_frame frame;
  std::optional<reference_system> system;
  std::vector<std::uint8_t> is_vertex;  ///< a bit for each cell
};

/// What format version 4 adds.
struct later_source {
  case_texts texts;
  std::optional<netlist> cards;
  std::vector<weighted_edge> other_capacitors;
  std::size_t inductive_line = 0;
};

struct source_record {
  std::optional<label_list> labels;
  std::optional<cells_record> cells;
  std::optional<power_case> tables;
  graph_file rest;
  later_source later = {};
};

template <>
inline constexpr auto fields<interval> = [](auto& x) { return std::tie(x.lower, x.upper); };
template <>
inline constexpr auto fields<error_bounds> =
    [](auto& x) { return std::tie(x.lower, x.upper, x.relative_upper); };
template <>
inline constexpr auto fields<weighted_edge> =
    [](auto& x) { return std::tie(x.source, x.target, x.weight); };
template <>
inline constexpr auto fields<point> = [](auto& x) { return std::tie(x.x, x.y); };
template <>
inline constexpr auto fields<adjacency> =
    [](auto& x) { return std::tie(x.offsets, x.targets, x.weights); };
template <>
inline constexpr auto fields<partition> = [](auto& x) { return std::tie(x.of, x.count); };
template <>
inline constexpr auto fields<numbered_boundary> =
    [](auto& x) { return std::tie(x.fixed, x.leaks, x.shorts, x.dirichlet_rows, x.is_negated); };
template <>
inline constexpr auto fields<network_record> =
    [](auto& x) { return std::tie(x.edges, x.weight_rounding, x.may_be_negative, x.conditions); };

template <>
inline constexpr auto fields<response_record> =
    [](auto& x) { return std::tie(x.nodes, x.parents, x.scales, x.factor, x.numbers); };
template <>
inline constexpr auto fields<basis_record> = [](auto& x) { return std::tie(x.columns, x.bounds); };
template <>
inline constexpr auto fields<model_record> = [](auto& x) {
  return std::tie(x.large, x.fixed_values, x.kept, x.space, x.reduced, x.response, x.response_risk,
                  x.measured, x.gap, x.terminal_count, x.format, x.offsets, x.basis, x.result);
};

template <>
inline constexpr auto fields<later_record> = [](auto& x) {
  return std::tie(x.offset_loads, x.relative_mean_error_upper, x.transport, x.monitored,
                  x.monitored_by, x.couplings, x.time, x.inner_vertices);
};
template <>
inline constexpr auto fields<time_report> = [](auto& x) {
  return std::tie(x.time_constant_upper, x.valid_frequency, x.frequency_tolerance, x.capacity_error,
                  x.has_cross_term, x.local, x.obstacle);
};
template <>
inline constexpr auto fields<monitored_edge> =
    [](auto& x) { return std::tie(x.source, x.target, x.weight, x.offset, x.limit, x.line); };
template <>
inline constexpr auto fields<transport_report> = [](auto& x) {
  return std::tie(x.time_of_flight, x.times, x.true_curve, x.reduced_curve, x.tracer_error);
};
template <>
inline constexpr auto fields<interface_transfers> =
    [](auto& x) { return std::tie(x.source, x.target, x.flux); };
template <>
inline constexpr auto fields<fitted_interface> =
    [](auto& x) { return std::tie(x.source, x.target, x.offset, x.error_upper); };
template <>
inline constexpr auto fields<flow_report> = [](auto& x) {
  return std::tie(x.interfaces, x.error_upper, x.relative_error_upper, x.relative_error_estimate,
                  x.compared);
};
template <>
inline constexpr auto fields<basis_report> =
    [](auto& x) { return std::tie(x.error_upper, x.all_loads_error_upper, x.entries); };
template <>
inline constexpr auto fields<label_list> =
    [](auto& x) { return std::tie(x.labels, x.aliases, x.shows_aliases, x.ignores_case); };
template <>
inline constexpr auto fields<reference_system> =
    [](auto& x) { return std::tie(x.keys, x.numbers, x.text, x.well_known_text, x.epsg_code); };
template <>
inline constexpr auto fields<raster_frame> =
    [](auto& x) { return std::tie(x.shape, x.transform, x.cell_size, x.is_generated); };
template <>
inline constexpr auto fields<cells_record> =
    [](auto& x) { return std::tie(x.frame, x.system, x.is_vertex); };
template <>
inline constexpr auto fields<case_table> =
    [](auto& x) { return std::tie(x.width, x.numbers, x.lines); };
template <>
inline constexpr auto fields<power_case> =
    [](auto& x) { return std::tie(x.tables, x.bus_rows, x.generator_buses, x.branch_rows); };
template <>
inline constexpr auto fields<physical_units> =
    [](auto& x) { return std::tie(x.potential, x.flux, x.base_power); };
template <>
inline constexpr auto fields<graph_file> = [](auto& x) {
  return std::tie(x.lines, x.coordinates, x.cell_values, x.load, x.flux_offsets, x.zones, x.units,
                  x.capacities, x.floating_capacitors);
};
template <>
inline constexpr auto fields<netlist_frame> =
    [](auto& x) { return std::tie(x.places, x.block_of, x.held, x.stem, x.has_own_terminals); };
template <>
inline constexpr auto fields<netlist> =
    [](auto& x) { return std::tie(x.text, x.is_signed, x.is_beyond_dc, x.frame); };
template <>
inline constexpr auto fields<later_source> =
    [](auto& x) { return std::tie(x.texts, x.cards, x.other_capacitors, x.inductive_line); };
template <>
inline constexpr auto fields<source_record> =
    [](auto& x) { return std::tie(x.labels, x.cells, x.tables, x.rest); };

/// Without its graph and its notes. The ways back check all that is relied on.
source_record record_of(const graph_file& source, index size);
vertex_names names_of(const source_record& record, index size);
graph_file source_of(source_record record, vertex_names names, const network& stated);

}  // namespace hypercircle::detail

#endif
