// The headings and attribute names that say what a column holds.

#ifndef HYPERCIRCLE_SRC_IO_TABLES_COLUMN_NAMES_HPP
#define HYPERCIRCLE_SRC_IO_TABLES_COLUMN_NAMES_HPP

#include "io/text/headings.hpp"

namespace hypercircle::detail {

/// In lower case, without signs, blanks and a unit in brackets.
std::string plain_heading(std::string_view heading);

/// The columns of an edge's two ends. Short names count only with `loosely`, as they could be
/// vertices.
std::optional<std::pair<std::size_t, std::size_t>> named_ends(const table_row& headings,
                                                              bool loosely);

/// The column of vertices, from `first` on. With `loosely` it may be called id, name or label.
std::optional<std::size_t> named_vertices(const table_row& headings, bool loosely,
                                          std::size_t first = 0);

bool heads_weights(std::string_view heading);  ///< weight, conductance or resistance
bool heads_resistances(std::string_view heading);

/// Lengths, reactances and the like. They resist, but may not be all of a resistance.
bool heads_lengths(std::string_view heading);

bool heads_status(std::string_view heading);  ///< of being in service
bool heads_edge_ids(std::string_view heading);
bool heads_ids(std::string_view heading);  ///< of edges, or of anything else

/// Ids, times, types and the like, which are never weights.
bool heads_other_data(std::string_view heading);

}  // namespace hypercircle::detail

#endif
