// The codes of errors and notes. A message says what is wrong in the library's own terms. A program
// that has a flag or a keyword for the remedy finds it by the code.

#ifndef HYPERCIRCLE_GRAPH_CODES_HPP
#define HYPERCIRCLE_GRAPH_CODES_HPP

#include <ostream>
#include <string>
#include <vector>

namespace hypercircle {

enum class error_code {
  failure,    ///< a computation that went wrong, with no more specific code
  bad_input,  ///< input that cannot be used, with no more specific code
  cannot_read,
  cannot_write,
  malformed_file,
  factor_too_large,
  bad_weight,       ///< not finite, or with no finite inverse
  negative_weight,  ///< where none is allowed
  bad_vector,       ///< of the wrong size, or not finite
  unknown_vertex,
  clashing_options,
  needs_flows,  ///< an option for a fit to flows, without one
  unbalanced_load,
  no_load,  ///< and no fixed vertex either
  disconnected_aggregate,
  needs_positive_weights,  ///< this algorithm takes no negative weight
  needs_no_shorts,         ///< this algorithm takes no merged vertices
  singular_matrix,         ///< by its negative weights
  indefinite_response,
  negative_cell,
  zero_cell,  ///< a resistance of 0 in a raster
  bad_axis,
  needs_raster,         ///< an option for rasters, on another graph
  other_format,         ///< the file is not of the format that it was taken for
  matrix_or_edge_list,  ///< a table could be either
  metis_or_edge_list,
  matrix_or_raster,
  unreadable_format,  ///< a known format that is not read
  ambiguous_comment,
  ambiguous_header,
  ambiguous_decimal_mark,
  ambiguous_ends,            ///< it is not clear which columns hold them
  ambiguous_weights,         ///< several columns or attributes could hold them
  ambiguous_parallel_edges,  ///< a pair in both directions may be one edge or two
  directions_disagree,       ///< a pair has another weight in each direction
  asymmetric_matrix,
  not_a_laplacian,  ///< mixed signs, or a diagonal that falls short
  laplacian_of_resistances,
  no_columns,  ///< in a format that has none to choose from
  no_attributes,
  fixed_meaning,   ///< a case or a netlist says itself what its numbers are
  needs_case,      ///< an option for power grids, on another graph
  needs_no_drops,  ///< this algorithm takes no prescribed drop
  short_between_zones,
  needs_supernodes,   ///< CHOLMOD lacks that module
  bad_encoding,       ///< text is not UTF-8, or not in the encoding that was named
  ambiguous_meaning,  ///< the numbers on edges may be conductances or resistances
  ambiguous_title,    ///< a netlist's first line may be an element
  normalized_laplacian,
  unknown_cell_size,
  not_in_time,  ///< a netlist has more than capacitors to ground, so its modes are not found
  needs_capacities,
  unknown_card,  ///< of a netlist; it can only be passed through
};

enum class note_code {
  confirmed,  ///< the input was taken as it stands
  assumed,    ///< one of several readings was chosen
  dropped,
  merged,  ///< repeats were added, or vertices joined
  rounded,
  floating_component,
  load_balanced,  ///< its mean was removed
  load_replaced,  ///< a file's own load was not used
  aggregates_split,
  imprecise,    ///< a result is less exact than usual
  information,  ///< what was done, or where to find it
  decimal_comma,
  comment_as_data,
  weight_column,     ///< which one was taken, and as what
  other_attributes,  ///< there is no weight, but other numbers are on the edges
  loads_ignored,
  rough_fit,          ///< flows were fitted to one load, or to none
  flows_not_matched,  ///< a written case's branches do not carry the interfaces' flows
  offsets_left_out,   ///< a file does not hold the constant flows that go with its edges
  rough_basis,        ///< it has a larger error than usual
  many_edges,         ///< a reduced graph has more than the large one
  edge_limit,         ///< a reduced graph needs more than the large one has
  slack_bus,          ///< which bus of a case takes up the imbalance
  useless_bound,      ///< a relative error may be 1 or more
  means_not_matched,  ///< the same, for the means of a graph that was fitted to flows
  small_values_lost,  ///< potentials that cannot be zero are below the error
  more_aggregates,    ///< than were asked for
  positive_limit,     ///< positive weights cannot meet a tolerance
  response_missed,    ///< more edges did not bring the response within its tolerance
  aggregate_limit,    ///< a load's tolerance needs more aggregates
  no_time_bound,      ///< there are capacities, but nothing is proved in time
  frequency_missed,
  cards_left_out,  ///< a netlist was written as its circuit at DC
};

/// Something that was assumed, dropped or changed.
struct note {
  note_code code = note_code::information;
  std::string text;

  /// A note serves wherever its text would.
  operator const std::string&() const { return text; }
  friend std::ostream& operator<<(std::ostream& out, const note& told) { return out << told.text; }
};

/// The enumerator's name, which stays the same in later versions.
const char* name_of(error_code code);
const char* name_of(note_code code);

namespace detail {

using notes = std::vector<note>;

}  // namespace detail

}  // namespace hypercircle

#endif
