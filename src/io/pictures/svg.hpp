// The pieces of a picture: text, panels that show a graph in colours, and charts.

#ifndef HYPERCIRCLE_SRC_IO_PICTURES_SVG_HPP
#define HYPERCIRCLE_SRC_IO_PICTURES_SVG_HPP

#include <array>
#include <hypercircle/io/picture.hpp>

#include "io/pictures/map_view.hpp"
#include "io/text/output_file.hpp"

namespace hypercircle::detail {

inline constexpr int panel_width = 560;

/// Up to so many, a panel has room between the dots.
inline constexpr index most_separate_vertices = 6000;

void write_label(output_file& out, double x, double y, const std::string& text,
                 std::string_view style = {});

/// A colour for each vertex, from a short palette.
struct colouring {
  std::vector<std::string> palette;
  indices of;
  const indices* group = nullptr;  ///< if set, edges between groups are drawn in black
  std::vector<std::array<index, 3>> of_edges =
      {};  ///< two ends and a colour; then no dots are drawn
};

/// Draws one graph in any number of colourings. Refers to the graph.
class graph_painter {
 public:
  graph_painter(const graph_data& graph, const std::vector<point>& coordinates);
  graph_painter(const graph_data& graph, const cell_map& cells);

  std::string caption() const { return map_ ? map_->caption : ""; }
  bool draws_lines() const {
    return !map_ && graph_.size() <= 30'000 && graph_.edge_count() <= 70'000;
  }
  int height() const { return height_; }
  void paint(output_file& out, const colouring& colours) const;

  /// Draws a graph on the aggregates, with each edge as bold as its part of its ends' weights.
  void paint_over(output_file& out, const partition& aggregates, const graph_data& reduced) const;

  /// Draws a stroke across each edge between two aggregates, and on a map their outlines.
  void paint_borders(output_file& out, const std::vector<std::size_t>& aggregates) const;

  void highlight(output_file& out,
                 const std::vector<std::pair<std::size_t, std::size_t>>& pairs) const;

  /// Unseen discs that show a vertex's name under the pointer.
  void add_names(output_file& out, const vertex_names& names) const;

 private:
  struct pixel {
    long x;
    long y;
  };
  double usual_distance() const;
  std::vector<pixel> centres_of(const partition& aggregates) const;
  void paint_lines(output_file& out, const colouring& colours) const;
  void paint_cells(output_file& out, const colouring& colours) const;
  void paint_map(output_file& out, const colouring& colours) const;
  pixel place_of(index vertex) const;

  const graph_data& graph_;
  std::vector<pixel> at_;  // in tenths of a unit; empty for a map
  std::optional<map_view> map_;
  int height_ = 0;
  long dot_ = 0;
};

/// Both axes are logarithmic.
void write_chart(output_file& out, const std::vector<picture::curve>& curves, int height);

/// Both axes are linear.
void write_history(output_file& out, const picture::history& history, int height);

/// Points against the line on which both of their coordinates are equal.
void write_comparison(output_file& out, const std::vector<point>& points, int height);

}  // namespace hypercircle::detail

#endif
