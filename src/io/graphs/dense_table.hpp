// A square table of numbers as a matrix, with the vertices' names as headings or without.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_DENSE_TABLE_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_DENSE_TABLE_HPP

#include "io/graphs/graph_builder.hpp"
#include "io/text/table.hpp"

namespace hypercircle::detail {

/// Throws if the table could be a matrix or an edge list.
bool is_dense_table(const table& rows, const read_options& options);

graph_file read_dense_table(table& rows, graph_builder& builder);

}  // namespace hypercircle::detail

#endif
