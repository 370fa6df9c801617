// The files beside a raster that belong to it.

#ifndef HYPERCIRCLE_SRC_IO_RASTERS_SIDECARS_HPP
#define HYPERCIRCLE_SRC_IO_RASTERS_SIDECARS_HPP

#include <hypercircle/graph/raster.hpp>
#include <optional>
#include <string>
#include <vector>

namespace hypercircle::detail {

enum class sidecar_kind {
  auxiliary,   ///< map.tif.aux.xml
  mask,        ///< map.tif.msk
  overviews,   ///< map.tif.ovr
  projection,  ///< map.prj
  world,       ///< map.tfw
  erdas,       ///< map.aux
  placing      ///< MapInfo's map.tab
};

inline constexpr std::size_t longest_sidecar = 60'000;  // that a GeoTIFF key can hold

/// The names that it may have, the usual one first.
std::vector<std::string> sidecar_names(const std::string& path, sidecar_kind kind);
std::optional<std::string> find_sidecar(const std::string& path, sidecar_kind kind);

/// The text of a projection or a world file, if there is one.
std::optional<std::string> read_sidecar(const std::string& path, sidecar_kind kind);

/// Whether a .prj beside the path already names the frame's coordinate system.
bool has_projection_of(const std::string& path, const raster_frame& frame);

/// Those of a raster that is read, whether they exist or not; none for other files.
std::vector<std::string> sidecars_of_input(const std::string& path);

/// Those that would be taken to describe a raster that is written, whether they exist or not.
std::vector<std::string> sidecars_of_output(const std::string& path);

/// Of those, the ones that go when it is written, since they describe the file that it replaces.
/// dem.prj may also be that of dem.flt, and map.wld that of map.png. Such a one stays if it does no
/// harm, and else this throws input_error.
std::vector<std::string> outdated_sidecars(const std::string& path, const raster_frame& frame);

}  // namespace hypercircle::detail

#endif
