// What a saved model holds, as plain data. The lists of fields define the format: a change to any
// of them needs a new version, and a way to read the old one.

#ifndef HYPERCIRCLE_SRC_IO_MODELS_RECORDS_HPP
#define HYPERCIRCLE_SRC_IO_MODELS_RECORDS_HPP

#include <hypercircle/io/graph_file.hpp>

#include "graph/frames.hpp"
#include "io/circuits/matpower_case.hpp"
#include "io/models/archive.hpp"
#include "io/tables/labels.hpp"
#include "reduce/reduced_model.hpp"

namespace hypercircle::detail {

/// Each edge is in the row of its lower end.
struct network_record {
  adjacency edges;
  double weight_rounding = 0;
  bool may_be_negative = false;
  numbered_boundary conditions;
};

struct response_record {
  indices nodes;
  indices parents;
  values scales;
  values factor;  ///< its lower triangle, by columns
  measured_response numbers;
};

struct basis_record {
  std::vector<indices> columns;
  basis_bounds bounds;
};

struct model_record {
  network_record large;
  values fixed_values;  ///< of all the vertices that are fixed, in their order
  indices kept;
  zoning zones;
  network_record reduced;
  interval response;
  double response_risk = 0;
  std::optional<response_record> measured;
  double gap = 1;
  index terminal_count = 0;
  reduced_format format = reduced_format::graph;
  std::optional<values> offsets;
  std::optional<basis_record> basis;  ///< Its entries come after all the records.
};

struct cells_record {
  raster_frame frame;
  std::optional<reference_system> system;
  std::vector<std::uint8_t> is_vertex;  ///< a bit for each cell
};

struct source_record {
  std::optional<label_list> labels;
  std::optional<cells_record> cells;
  std::optional<power_case> tables;
  graph_file rest;
};

template <>
inline constexpr auto fields<interval> = std::tuple(&interval::lower, &interval::upper);
template <>
inline constexpr auto fields<error_bounds> = std::tuple(&error_bounds::lower, &error_bounds::upper,
                                                        &error_bounds::relative_upper);
template <>
inline constexpr auto fields<weighted_edge> = std::tuple(&weighted_edge::source,
                                                         &weighted_edge::target,
                                                         &weighted_edge::weight);
template <>
inline constexpr auto fields<point> = std::tuple(&point::x, &point::y);
template <>
inline constexpr auto fields<adjacency> = std::tuple(&adjacency::offsets, &adjacency::targets,
                                                     &adjacency::weights);
template <>
inline constexpr auto fields<partition> = std::tuple(&partition::of, &partition::count);
template <>
inline constexpr auto fields<numbered_boundary> = std::tuple(&numbered_boundary::fixed,
                                                             &numbered_boundary::leaks,
                                                             &numbered_boundary::shorts,
                                                             &numbered_boundary::dirichlet_rows,
                                                             &numbered_boundary::is_negated);
template <>
inline constexpr auto fields<network_record> = std::tuple(&network_record::edges,
                                                          &network_record::weight_rounding,
                                                          &network_record::may_be_negative,
                                                          &network_record::conditions);

template <>
inline constexpr auto fields<zoning> = std::tuple(&zoning::aggregates, &zoning::regions,
                                                  &zoning::weight);
template <>
inline constexpr auto fields<measured_response> = std::tuple(&measured_response::radius,
                                                             &measured_response::inverse_norm,
                                                             &measured_response::rest_factor,
                                                             &measured_response::norm_factor,
                                                             &measured_response::is_indefinite);
template <>
inline constexpr auto fields<response_record> = std::tuple(&response_record::nodes,
                                                           &response_record::parents,
                                                           &response_record::scales,
                                                           &response_record::factor,
                                                           &response_record::numbers);
template <>
inline constexpr auto fields<basis_bounds> = std::tuple(
    &basis_bounds::error, &basis_bounds::mean_error, &basis_bounds::of_rest,
    &basis_bounds::norm_factor, &basis_bounds::has_definite_matrix, &basis_bounds::reach);
template <>
inline constexpr auto fields<basis_record> = std::tuple(&basis_record::columns,
                                                        &basis_record::bounds);
template <>
inline constexpr auto fields<model_record> = std::tuple(
    &model_record::large, &model_record::fixed_values, &model_record::kept, &model_record::zones,
    &model_record::reduced, &model_record::response, &model_record::response_risk,
    &model_record::measured, &model_record::gap, &model_record::terminal_count,
    &model_record::format, &model_record::offsets, &model_record::basis);

template <>
inline constexpr auto fields<transfer_factors> = std::tuple(&transfer_factors::source,
                                                            &transfer_factors::target,
                                                            &transfer_factors::flux);
template <>
inline constexpr auto fields<fitted_interface> = std::tuple(&fitted_interface::source,
                                                            &fitted_interface::target,
                                                            &fitted_interface::offset,
                                                            &fitted_interface::error_upper);
template <>
inline constexpr auto fields<flow_report> = std::tuple(&flow_report::interfaces,
                                                       &flow_report::error_upper,
                                                       &flow_report::relative_error_upper,
                                                       &flow_report::relative_error_estimate,
                                                       &flow_report::compared);
template <>
inline constexpr auto fields<basis_report> = std::tuple(&basis_report::error_upper,
                                                        &basis_report::all_loads_error_upper,
                                                        &basis_report::entries);
template <>
inline constexpr auto fields<reduction> = std::tuple(
    &reduction::response, &reduction::loads, &reduction::converged, &reduction::stopped_by,
    &reduction::shares, &reduction::transfers, &reduction::format_rounding,
    &reduction::transfer_error_upper, &reduction::flows, &reduction::equivalent_edges,
    &reduction::variations, &reduction::basis, &reduction::capacities, &reduction::response_risk);

template <>
inline constexpr auto fields<label_list> = std::tuple(&label_list::labels, &label_list::aliases,
                                                      &label_list::shows_aliases,
                                                      &label_list::ignores_case);
template <>
inline constexpr auto fields<reference_system> = std::tuple(&reference_system::keys,
                                                            &reference_system::numbers,
                                                            &reference_system::text,
                                                            &reference_system::well_known_text,
                                                            &reference_system::epsg_code);
template <>
inline constexpr auto fields<raster_frame> = std::tuple(&raster_frame::shape,
                                                        &raster_frame::transform,
                                                        &raster_frame::cell_size,
                                                        &raster_frame::is_generated);
template <>
inline constexpr auto fields<cells_record> = std::tuple(&cells_record::frame, &cells_record::system,
                                                        &cells_record::is_vertex);
template <>
inline constexpr auto fields<case_table> = std::tuple(&case_table::width, &case_table::numbers,
                                                      &case_table::lines);
template <>
inline constexpr auto fields<power_case> = std::tuple(&power_case::tables, &power_case::bus_rows,
                                                      &power_case::generator_buses,
                                                      &power_case::branch_rows);
template <>
inline constexpr auto fields<physical_units> = std::tuple(&physical_units::potential,
                                                          &physical_units::flux,
                                                          &physical_units::base_power);
template <>
inline constexpr auto fields<graph_file> = std::tuple(&graph_file::lines, &graph_file::coordinates,
                                                      &graph_file::cell_values, &graph_file::load,
                                                      &graph_file::flux_offsets, &graph_file::zones,
                                                      &graph_file::units, &graph_file::capacities,
                                                      &graph_file::floating_capacitors);
template <>
inline constexpr auto fields<source_record> = std::tuple(&source_record::labels,
                                                         &source_record::cells,
                                                         &source_record::tables,
                                                         &source_record::rest);

/// The ways back check all that the code which uses them relies on, and throw input_error.
model_record record_of(const model_parts& parts, const network& stated);
model_parts parts_of(model_record record, values basis_entries, const vertex_namer& name);

/// Gives the result its graph.
void complete_result(reduction& found, const model_parts& parts);

/// Without its graph and its notes.
source_record record_of(const graph_file& source, index size);
vertex_names names_of(const source_record& record, index size);
graph_file source_of(source_record record, vertex_names names, const network& stated);

}  // namespace hypercircle::detail

#endif
