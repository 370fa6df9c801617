#include "cli/hints.hpp"

#include <map>

namespace hypercircle::cli {
namespace {

template <class Code>
std::string hinted(const std::string& text, Code code, const std::map<Code, const char*>& hints) {
  const auto found = hints.find(code);
  if (found == hints.end()) return text;
  return text + (found->second[0] == '(' ? " " : "; ") + found->second;
}

}  // namespace

std::string with_hint(const std::exception& failure) {
  static const std::map<error_code, const char*> hints{
      {error_code::bad_weight, "(--weights unit ignores weights)"},
      {error_code::negative_weight,
       "(--signed accepts negative weights, and --weights unit ignores weights)"},
      {error_code::unbalanced_load, "(--balance removes each component's mean)"},
      {error_code::no_load, "--rhs or --fixed is needed"},
      {error_code::disconnected_aggregate, "(--split-disconnected makes each piece an aggregate)"},
      {error_code::needs_flows, "--match flows asks for one"},
      {error_code::negative_cell, "if it stands for no data, give --nodata"},
      {error_code::zero_cell,
       "give --nodata 0 if it stands for no data, or short cells with --merge"},
      {error_code::bad_axis, "see --across"},
      {error_code::needs_raster,
       "--across, --along, --neighbours, --average, --cell-size, --nodata and --class are for "
       "rasters"},
      {error_code::other_format, "if this is another format, name it with --format"},
      {error_code::matrix_or_edge_list, "choose with --format dense or --format edge-list"},
      {error_code::metis_or_edge_list, "choose with --format metis or --format edge-list"},
      {error_code::matrix_or_raster, "if it is a map, say so with --format npy"},
      {error_code::unreadable_format, "if it is an edge list, say so with --format edge-list"},
      {error_code::ambiguous_comment, "say which with --comments yes or --comments no"},
      {error_code::ambiguous_header, "say which with --header yes or --header no"},
      {error_code::ambiguous_decimal_mark,
       "give the decimal mark with --decimal point or --decimal comma"},
      {error_code::ambiguous_ends, "name the ends with --source-column and --target-column"},
      {error_code::ambiguous_weights,
       "choose with --weight-attribute, say what the numbers are with --weights, or use --weights "
       "unit"},
      {error_code::ambiguous_parallel_edges,
       "--symmetrize max takes one, and --symmetrize sum two"},
      {error_code::directions_disagree,
       "say how to combine them with --symmetrize sum, mean or max"},
      {error_code::asymmetric_matrix, "--symmetrize mean, max or sum makes it symmetric"},
      {error_code::not_a_laplacian,
       "(--signed accepts negative weights, and --weights unit reads only the pattern)"},
      {error_code::laplacian_of_resistances,
       "leave out --weights resistance, or add --signed to read negative resistances"},
      {error_code::no_columns, "leave out --source-column and --target-column"},
      {error_code::no_attributes, "leave out --weight-attribute"},
      {error_code::fixed_meaning, "it takes neither --weights nor --symmetrize"},
      {error_code::needs_no_drops, "solve, certify and reduce --terminals -o take such sources"},
      {error_code::factor_too_large,
       "--method multilevel needs no factor; for resistances it takes a solve for each, so name "
       "those that matter with --pairs"},
      {error_code::needs_supernodes, "--method multilevel does without it"},
      {error_code::short_between_zones,
       "give --aggregates a file with such zones, or use --max-aggregates"},
      {error_code::bad_encoding,
       "name the file's encoding with --encoding, such as windows-1252 or utf-16"},
      {error_code::ambiguous_meaning,
       "say which with --weights resistance or --weights conductance, or use --weights unit"},
      {error_code::ambiguous_title,
       "--header yes takes it as the title, and --header no as an element"},
      {error_code::normalized_laplacian,
       "give the adjacency matrix instead, and to spectrum --normalized"},
      {error_code::unknown_cell_size, "or state it with --cell-size"},
      {error_code::not_in_time,
       "--capacities or --normalized gives the modes of the resistors with other masses"},
      {error_code::needs_capacities, "give them with --capacities"},
      {error_code::unknown_card, "only reduce takes such cards, which it passes through"},
      {error_code::needs_case, "give other graphs their loads with --rhs"},
  };
  const auto* const own = dynamic_cast<const error*>(&failure);
  return own == nullptr ? failure.what() : hinted(own->what(), own->code(), hints);
}

std::string with_hint(const note& told) {
  static const std::map<note_code, const char*> hints{
      {note_code::decimal_comma, "see --decimal"},
      {note_code::comment_as_data, "see --comments"},
      {note_code::weight_column, "see --weights and --weight-attribute"},
      {note_code::other_attributes, "--weight-attribute can choose among them"},
      {note_code::loads_ignored, "give loads with --rhs"},
      {note_code::rough_fit, "give several with --rhs, or for a case with --dispatch"},
      {note_code::flows_not_matched, "--match flows fits those"},
      {note_code::offsets_left_out, "--offsets writes them"},
      {note_code::cards_left_out,
       "to keep them, give no loads or conditions, and ask for no model"},
      {note_code::rough_basis, "--basis-tol takes as many entries as it needs"},
      {note_code::many_edges, "--max-edges or a wider --response-tol gives fewer"},
      {note_code::slack_bus, "--slack chooses another"},
      {note_code::useless_bound,
       "see --max-aggregates, --keep, --save, --basis-tol and --max-edges"},
      {note_code::means_not_matched, "--match response fits them"},
      {note_code::small_values_lost, "--method direct takes one at any cost"},
      {note_code::edge_limit, "--max-edges allows more"},
      {note_code::positive_limit, "leave out --positive, or give a wider --response-tol"},
      {note_code::response_missed,
       "a wider --response-tol accepts it, and a lower --max-aggregates may do better"},
      {note_code::frequency_missed, "see --frequency-tol, --response-tol and --max-edges"},
      {note_code::aggregate_limit, "a higher --max-aggregates allows more"},
  };
  return hinted(told.text, told.code, hints);
}

}  // namespace hypercircle::cli
