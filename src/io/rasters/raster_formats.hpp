// What the readers and writers of rasters share.

#ifndef HYPERCIRCLE_SRC_IO_RASTERS_RASTER_FORMATS_HPP
#define HYPERCIRCLE_SRC_IO_RASTERS_RASTER_FORMATS_HPP

#include <hypercircle/io/graph_file.hpp>

#include "graph/frames.hpp"
#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

struct raster_declarations;

/// Rasters on one frame, as a file holds them.
struct raster_bands : raster_frame {
  std::vector<std::vector<double>> bands;
  notes remarks = {};      ///< on its reading
  std::string doubt = {};  ///< if any: why its cells may have another shape than the frame says
};

/// By the file's content; `detect` if it is no raster. Nothing is taken from `lines`.
graph_format raster_format_of(line_reader& lines);

/// These throw input_error with the file's name. A NumPy array with one axis more than `axes`
/// holds a band at each place along its first.
raster_bands read_bands(line_reader& lines, graph_format format, notes& remarks,
                        std::size_t axes = 3);
raster only_band(raster_bands file, const line_reader& lines);

/// As read_raster.
raster read_noted_raster(const std::string& path, notes& remarks);

/// Whether the extension is that of a raster.
bool names_raster(const std::string& path);

/// Throws input_error if the format cannot hold so many bands on this frame.
void check_raster_output(const std::string& path, const raster_frame& frame, std::size_t bands);
void write_bands(const std::string& path, const raster_bands& file);

/// Applies the mark of no data, the classes and unit weights. Returns the cells of other classes.
std::size_t interpret_cells(const read_options& options, std::vector<double>& cells);

/// The axis of the shape that a number or a letter means.
std::size_t axis_named(const std::string& word, const raster_frame& frame);

/// The marks of no data that programs print miss the numbers in their cells by a rounding.
void mark_no_data(std::vector<double>& cells, double mark);

inline std::shared_ptr<const reference_system> system_of_text(const std::string& well_known_text) {
  return std::make_shared<const reference_system>(reference_system{{}, {}, {}, well_known_text});
}

/// One number of a binary file.
struct sample_type {
  enum class family { whole, signed_whole, real, truth };
  family kind = family::whole;
  std::size_t bytes = 1;
  bool is_big_endian = false;

  bool is_readable() const;
  double read(const char* place) const;
};
inline constexpr bool host_is_big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

bool starts_as_esri_ascii(std::string_view text);
raster_bands read_esri_ascii(line_reader& lines, raster_declarations declared);
void write_esri_ascii(const std::string& path, const raster_bands& file);

/// The binary readers throw without the file's name.
inline constexpr std::string_view npy_magic = "\x93NUMPY";
struct npy_header {
  std::vector<std::size_t> shape;
  sample_type type;
  bool is_fortran = false;  ///< the first axis runs fastest
};

/// Leaves in `bytes` what it has read past the header.
npy_header read_npy_header(line_reader& lines, std::string& bytes);
std::string npy_header_for(const std::vector<std::size_t>& shape, std::size_t bands);
raster_bands read_npy(line_reader& lines, std::size_t axes);
void write_npy(const std::string& path, const raster_bands& file);

raster_bands read_tiff(line_reader& lines, raster_declarations declared);
void write_tiff(const std::string& path, const raster_bands& file);

}  // namespace hypercircle::detail

#endif
