// Formats that are told by their name or their first bytes, so that a refusal can say what to do.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_KNOWN_FORMATS_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_KNOWN_FORMATS_HPP

#include <initializer_list>
#include <string>
#include <string_view>

namespace hypercircle::detail {

inline constexpr std::string_view model_banner = "hypercircle model ";

/// A format that is not read.
struct refused_format {
  std::string_view start;
  std::string_view extension;
  const char* name;
  const char* hint;
};
inline constexpr const char* use_mmwrite = "write it as Matrix Market, with scipy.io.mmwrite";
inline constexpr const char* use_gdal = "convert it to GeoTIFF, with gdal_translate";
inline constexpr const char* save_as_stack = "save its cells as a TIFF stack or as npy";

/// Throws input_error, without a position, if these are the first bytes of such a format.
void refuse_known_binary(std::string_view head, const std::string& path);

/// Throws input_error if the extension is of a known format other than those in `writable`. `what`
/// says what was to be written.
void check_extension(const std::string& path, std::initializer_list<std::string_view> writable,
                     const std::string& what);

}  // namespace hypercircle::detail

#endif
