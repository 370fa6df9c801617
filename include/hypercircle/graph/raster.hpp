// Numbers on the cells of a map or a scan, and the link between cells and vertices.

#ifndef HYPERCIRCLE_GRAPH_RASTER_HPP
#define HYPERCIRCLE_GRAPH_RASTER_HPP

#include <array>
#include <hypercircle/detail/graph/storage.hpp>
#include <memory>
#include <optional>
#include <string>

namespace hypercircle {
namespace detail {
struct reference_system;
}

/// The cells of a raster, and where they lie. They are numbered from 0, the last axis fastest.
struct raster_frame {
  std::vector<std::size_t> shape;  ///< rows and columns, or layers, rows and columns

  /// As in GDAL: the first corner of a cell lies at x = t[0] + t[1] column + t[2] row and
  /// y = t[3] + t[4] column + t[5] row.
  std::optional<std::array<double, 6>> transform = {};

  /// The coordinate system that a file named, which goes on to the files that are written.
  std::shared_ptr<const detail::reference_system> system = {};

  /// Along each axis of the shape, or one for all. If empty, that of the transform, or else 1.
  std::vector<double> cell_size = {};

  /// Of a generator such as grid:AxB, which counts its axes from the last of the shape.
  bool is_generated = false;
};

struct raster : raster_frame {
  std::vector<double> values;  ///< one for each cell; NaN where there is no data
};

/// Says which cells of a raster are vertices. These are in the order of their cells. Copies share
/// their storage.
class cell_map {
 public:
  /// Every cell is a vertex.
  explicit cell_map(raster_frame frame);
  cell_map(raster_frame frame, const std::vector<bool>& is_vertex);

  const raster_frame& frame() const { return frame_; }
  std::size_t vertex_count() const { return gaps_ ? gaps_->cell.size() : cell_count_; }
  std::size_t cell_count() const { return cell_count_; }

  std::size_t cell_of(std::size_t vertex) const { return gaps_ ? gaps_->cell[vertex] : vertex; }
  std::optional<std::size_t> vertex_at(std::size_t cell) const {
    if (cell >= cell_count_ || (gaps_ && gaps_->vertex[cell] == detail::none)) return {};
    return gaps_ ? gaps_->vertex[cell] : cell;
  }

  /// The value at each vertex. Throws input_error, saying how, if the raster does not line up.
  std::vector<double> gather(const raster& cells) const;

  /// The raster with these values at the vertices, and no data elsewhere.
  raster scatter(const std::vector<double>& at_vertices) const;

 private:
  struct numbers {
    detail::indices cell;
    detail::indices vertex;
  };

  raster_frame frame_;
  std::size_t cell_count_;
  std::shared_ptr<const numbers> gaps_;
};

}  // namespace hypercircle

#endif
