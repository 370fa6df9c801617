// Rasters from and to files. doc/rasters.md has the rules for each format.

#ifndef HYPERCIRCLE_IO_RASTER_FILE_HPP
#define HYPERCIRCLE_IO_RASTER_FILE_HPP

#include <hypercircle/graph/raster.hpp>

namespace hypercircle {

/// Reads ESRI ASCII, TIFF or NumPy's .npy, compressed or not. The file must have one band.
raster read_raster(const std::string& path);

/// Writes what the extension says: .asc, .tif, .tiff or .npy. Every double reads back unchanged.
void write_raster(const std::string& path, const raster& cells);

}  // namespace hypercircle

#endif
