#include <hypercircle/graph/codes.hpp>

#include <array>

namespace hypercircle {

const char* name_of(error_code code) {
  static constexpr std::array names{
      "failure",
      "bad_input",
      "cannot_read",
      "cannot_write",
      "malformed_file",
      "factor_too_large",
      "bad_weight",
      "negative_weight",
      "bad_vector",
      "unknown_vertex",
      "clashing_options",
      "needs_flows",
      "unbalanced_load",
      "no_load",
      "disconnected_aggregate",
      "needs_positive_weights",
      "needs_no_shorts",
      "singular_matrix",
      "indefinite_response",
      "negative_cell",
      "zero_cell",
      "bad_axis",
      "needs_raster",
      "other_format",
      "matrix_or_edge_list",
      "metis_or_edge_list",
      "matrix_or_raster",
      "unreadable_format",
      "ambiguous_comment",
      "ambiguous_header",
      "ambiguous_decimal_mark",
      "ambiguous_ends",
      "ambiguous_weights",
      "ambiguous_parallel_edges",
      "directions_disagree",
      "asymmetric_matrix",
      "not_a_laplacian",
      "laplacian_of_resistances",
      "no_columns",
      "no_attributes",
      "fixed_meaning",
      "needs_case",
      "needs_no_drops",
      "short_between_zones",
      "needs_supernodes",
      "bad_encoding",
      "ambiguous_meaning",
      "ambiguous_title",
      "normalized_laplacian",
      "unknown_cell_size",
      "not_in_time",
      "needs_capacities",
      "unknown_card",
  };
  static_assert(names.size() == static_cast<std::size_t>(error_code::unknown_card) + 1);
  return names.at(static_cast<std::size_t>(code));
}

const char* name_of(note_code code) {
  static constexpr std::array names{
      "confirmed",         "assumed",
      "dropped",           "merged",
      "rounded",           "floating_component",
      "load_balanced",     "load_replaced",
      "aggregates_split",  "imprecise",
      "information",       "decimal_comma",
      "comment_as_data",   "weight_column",
      "other_attributes",  "loads_ignored",
      "rough_fit",         "flows_not_matched",
      "offsets_left_out",  "rough_basis",
      "many_edges",        "edge_limit",
      "slack_bus",         "useless_bound",
      "means_not_matched", "small_values_lost",
      "more_aggregates",   "positive_limit",
      "response_missed",   "aggregate_limit",
      "no_time_bound",     "frequency_missed",
      "cards_left_out",
  };
  static_assert(names.size() == static_cast<std::size_t>(note_code::cards_left_out) + 1);
  return names.at(static_cast<std::size_t>(code));
}

}  // namespace hypercircle
