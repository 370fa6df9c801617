// The colours of aggregates and of fields.

#ifndef HYPERCIRCLE_SRC_IO_PICTURES_COLOURS_HPP
#define HYPERCIRCLE_SRC_IO_PICTURES_COLOURS_HPP

#include "io/pictures/svg.hpp"

namespace hypercircle::detail {

/// Refers to the aggregates. The last may stand for the vertices that have none.
colouring aggregate_colours(const graph_data& graph, const partition& aggregates,
                            bool is_last_none);

/// In the colours that suit `scale`, and with a key below.
void paint_field(output_file& out, const graph_painter& painter, const picture::field& field,
                 const picture::field& scale, const std::vector<std::size_t>& aggregates);

}  // namespace hypercircle::detail

#endif
