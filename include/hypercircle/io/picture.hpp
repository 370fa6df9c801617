// Pictures of aggregates and of values at vertices, as SVG.

#ifndef HYPERCIRCLE_IO_PICTURE_HPP
#define HYPERCIRCLE_IO_PICTURE_HPP

#include <hypercircle/detail/graph/network.hpp>
#include <hypercircle/io/point.hpp>
#include <hypercircle/io/vertex_names.hpp>
#include <optional>

namespace hypercircle {

/// Each member that is not empty adds to the picture. Values are in the order of vertices(g).
struct picture {
  struct field {
    std::string title;
    std::vector<double> values;
    bool logarithmic = false;
    bool shares_scale = false;  ///< takes the colours of the field before it

    /// Values on edges, as their weights. A graph that is drawn with lines shows these instead.
    std::vector<weighted_edge> on_edges = {};

    bool shows_aggregates = false;  ///< with lines between them
    bool diverging = false;         ///< blue below zero and red above, as suits an eigenvector

    /// Pairs of vertices that are joined by a bold line, such as the ends of bridges.
    std::vector<std::pair<std::size_t, std::size_t>> highlighted = {};
  };
  struct curve {
    std::string title;
    std::vector<point> points;  ///< the number of aggregates, and the relative error
  };
  struct comparison {
    std::string title;
    std::vector<point> points;  ///< a true value, and the reduced graph's
  };
  struct history {
    std::string title;
    std::string time_unit;
    std::vector<curve> curves;  ///< Here a point is a time and a value.
  };

  std::string title;
  std::vector<point> coordinates;  ///< if empty: the map, if the names are of cells, or a layout
  std::vector<std::size_t> aggregates;  ///< the largest std::size_t stands for none
  std::vector<field> fields;
  std::vector<curve> curves;
  vertex_names names;  ///< shown under the pointer, on graphs of up to 2,000 vertices

  /// A graph with one vertex for each aggregate, drawn over them in a panel of its own.
  std::optional<compact_graph> reduced = {};

  std::vector<comparison> comparisons = {};
  std::vector<history> histories = {};
};

namespace detail {
void check_picture_output(const std::string& path);
void draw_picture(const std::string& path, const compact_graph& g, const picture& content);

/// Shorts count as edges in the layout.
void draw_network(const std::string& path, const network& net, const picture& content);
}  // namespace detail

/// A large graph is drawn as a raster of cells, so that the file stays small.
template <class Graph, detail::require<detail::a_graph<Graph>> = 0>
void write_svg(const std::string& path, const Graph& g, const picture& content) {
  detail::draw_picture(
      path, detail::compact_copy(detail::numbering(g), unit_weight{}, symmetrize::max), content);
}

}  // namespace hypercircle

#endif
