// Which columns of an edge list hold the ends and the weight.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_EDGE_COLUMNS_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_EDGE_COLUMNS_HPP

#include "io/graphs/graph_builder.hpp"
#include "io/text/table.hpp"

namespace hypercircle::detail {

struct edge_columns {
  std::size_t source = 0;
  std::size_t target = 1;
  std::size_t weight = no_column;
  bool has_dictionaries = false;  ///< NetworkX's attributes, in the weight's column
};

/// Also tells the builder what the headings declare. Throws where two readings are plausible.
edge_columns find_edge_columns(const table& rows, graph_builder& builder);

}  // namespace hypercircle::detail

#endif
